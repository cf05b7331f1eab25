/** Forced and prefix decoding of random models, against an enumeration of all their derivations. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { bruteForce, loadPlainModel, plainModel, plainSentence } from "../support/random_model.ts";

type Entry = { text: string; score: number };

const wordsOf = (text: string) => text.split(" ").filter(Boolean);
const anyText = fc.array(fc.constantFrom("u", "v", "w", "rare", "a", "never"), {
  minLength: 1,
  maxLength: 6,
}).map((words) => words.join(" "));

function assertSameScores(found: Entry[], expected: Entry[]) {
  assert.equal(found.length, expected.length);
  found.forEach(({ score }, i) => assert.ok(Math.abs(score - expected[i].score) < 1e-3));
}

Deno.test("a reference has the derivations of brute force, at any pop limit", async () => {
  const seen = { reached: 0, ambiguous: 0, partly: 0 };
  const property = fc.asyncProperty(
    plainModel,
    plainSentence,
    fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
    anyText,
    async (plain, tokens, picks, other) => {
      const all: Entry[] = bruteForce(plain, tokens) ?? [], source = tokens.join(" ");
      fc.pre(all.length > 0);
      const model = await loadPlainModel(plain), own = new Decoder(model).translate(source);
      const decoder = new Decoder(model, { force: "reference", popLimit: 1, nBest: 2000 });
      const picked = picks.map((pick) => all[pick % all.length].text);
      for (const reference of [own.text, ...picked, other, `${picked[0]} ${other}`]) {
        if (reference === "") continue;
        const { nBest, reach, score } = decoder.translate(`${source} ||| ${reference}`);
        const expected: Entry[] = all.filter(({ text }) => text === reference),
          words = wordsOf(reference);
        assertSameScores(nBest, expected);
        assert.ok(nBest.every(({ text }) => text === reference));
        if (reference === own.text) assert.ok(score > own.score - 1e-3);
        const begins = (count: number) =>
          all.some(({ text }) => `${text} `.startsWith(`${words.slice(0, count).join(" ")} `));
        const given = new Set(all.flatMap(({ text }) => wordsOf(text)));
        const reached = words.findLastIndex((_, last) => begins(last + 1)) + 1;
        assert.deepEqual(reach, {
          isReached: expected.length > 0,
          words,
          reached,
          missing: words.filter((word) => !given.has(word)),
          isExhaustive: true,
        });
        seen.reached += Number(expected.length > 0);
        seen.ambiguous += Number(expected.length > 1);
        seen.partly += Number(reached > 0 && reached < words.length);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
  assert.ok(Object.values(seen).every((count) => count > 25), JSON.stringify(seen));
});

Deno.test("a prefix has the completions of brute force, and any other has some", async () => {
  const seen = { exact: 0, unfinished: 0, edited: 0 };
  const property = fc.asyncProperty(
    plainModel,
    plainSentence,
    fc.nat(),
    anyText,
    async (plain, tokens, pick, other) => {
      const all: Entry[] = bruteForce(plain, tokens) ?? [];
      fc.pre(all.length > 0);
      const options = { force: "prefix", popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 20 } as const;
      const decoder = new Decoder(await loadPlainModel(plain), options);
      const { text } = all[pick % all.length];
      for (const typed of [other, ...Array.from(text, (_, end) => text.slice(0, end + 1))]) {
        const { nBest, warnings } = decoder.translate(`${tokens.join(" ")} ||| ${typed}`);
        const expected: Entry[] = all.filter(({ text }) => `${text} `.startsWith(typed)).slice(
          0,
          20,
        );
        assert.ok(nBest.length > 0 && nBest.every(({ text }) => text.startsWith(typed)));
        assert.equal(warnings.length > 0, expected.length === 0);
        seen[expected.length === 0 ? "edited" : /r$|ra$/.test(typed) ? "unfinished" : "exact"]++;
        if (expected.length === 0) continue;
        assertSameScores(nBest, expected);
        for (const { text, tokens } of nBest) assert.equal(text.trim(), tokens.join(" "));
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 40 });
  assert.ok(Object.values(seen).every((count) => count > 20), JSON.stringify(seen));
});
