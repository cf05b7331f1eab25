import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel, translate } from "../../mod.ts";
import { readLines } from "../../src/text/lines.ts";
import { ROOT } from "../support/environment.ts";

/** By the definition, as Moses has it. */
function bleu(words: string[], reference: string[]): number {
  const ngrams = (of: string[], n: number) =>
    of.slice(n - 1).map((_, at) => of.slice(at, at + n).join(" "));
  let log = 0;
  for (const n of [1, 2, 3, 4]) {
    const left = ngrams(reference, n), own = ngrams(words, n), smoothing = Number(n > 1);
    const matches = own.filter((each) => left.includes(each) && left.splice(left.indexOf(each), 1));
    log += Math.log((matches.length + smoothing) / (own.length + smoothing)) / 4;
  }
  return Math.exp(log + Math.min(1 - reference.length / words.length, 0)) || 0;
}

const model = await loadModel(), lines = await readLines(`${ROOT}examples/corpus/dev.de`);

Deno.test("minimum Bayes risk chooses what brute force does", () => {
  let changed = 0;
  const line = fc.array(fc.constantFrom(...lines), { minLength: 1, maxLength: 2 }).map((parts) =>
    parts.join(" ")
  );
  fc.assert(
    fc.property(
      line,
      fc.integer({ min: 1, max: 25 }),
      fc.constantFrom(0, 0.1, 1),
      (text, mbrSize, mbrScale) => {
        const options = { nBest: mbrSize, distinct: true, derivations: true };
        const { nBest } = translate(model, text, options);
        const odds = nBest.map(({ score }) => Math.exp(mbrScale * (score - nBest[0].score)));
        const risks = new Map(nBest.map(({ tokens }) => [
          `${tokens}`,
          nBest.reduce((sum, other, j) => sum + odds[j] * (1 - bleu(tokens!, other.tokens!)), 0),
        ]));
        const chosen = translate(model, text, { ...options, mbr: true, mbrSize, mbrScale }).nBest;
        const expected = [...risks.values()].sort((a, b) => a - b);
        chosen.forEach(({ tokens }, rank) =>
          assert.ok(Math.abs(risks.get(`${tokens}`)! - expected[rank]) < 1e-9)
        );
        changed += Number(chosen[0].text !== nBest[0].text);
      },
    ),
    { seed: 32, numRuns: 40 },
  );
  assert.ok(changed > 0);
});

Deno.test("its choice leads the list of a line with a layout too", () => {
  const options = { mbr: true, mbrSize: 20, mbrScale: 0 };
  const line = lines.map((each) => `  ${each}`)
    .find((each) => translate(model, each, options).text !== translate(model, each).text)!;
  assert.equal(
    translate(model, line, { ...options, nBest: 20 }).text,
    translate(model, line, options).text,
  );
});
