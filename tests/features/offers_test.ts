import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Offer } from "../../src/features/feature.ts";
import { asRule, dividedOffer, withOffers } from "../../src/features/offers.ts";
import type { Model } from "../../src/model/model.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { scratch } from "../support/environment.ts";
import { bruteForce, loadPlainModel, plainModel, type PlainRule } from "../support/random_model.ts";
import { writeToy } from "../support/toy_model.ts";

function translateWith(model: Model, offer: Offer, line: string, options: DecoderOptions) {
  const decoder = new Decoder(model, options), { search } = decoder;
  const sentenceOf = search.sentenceOf.bind(search);
  search.sentenceOf = (source) => sentenceOf({ ...source, offers: [offer] });
  return decoder.translate(line).nBest;
}

Deno.test("an offer with gaps gives what brute force gives for the same rule", async () => {
  const word = fc.constantFrom("a", "b", "c"), labels = ["X", "Y", "Z"];
  const target = fc.shuffledSubarray<string | number>(["u", "w", 0, 1], { minLength: 4 });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(plainModel, word, word, target, async (plain, first, second, target) => {
      // Only this rule has `p`, so it applies where the offer does, and its gaps are single words.
      const tokens = [first, "p", second];
      const rules = labels.flatMap((a) =>
        labels.map((b): PlainRule => (
          { label: "X", source: [{ label: a }, "p", { label: b }], target, probability: 0.5 }
        ))
      );
      const expected = bruteForce({ ...plain, rules: [...plain.rules, ...rules] }, tokens);
      if (!expected) return;
      const isWord = (symbol: string | number) => typeof symbol === "string";
      const offer: Offer = {
        start: 0,
        end: 3,
        words: target.filter(isWord),
        gaps: target.flatMap((child, i) =>
          isWord(child)
            ? []
            : { start: 2 * child, end: 2 * child + 1, at: target.slice(0, i).filter(isWord).length }
        ),
        probability: 0.5 ** plain.weights.table,
        isExclusive: false,
      };
      const options = { nBest: 1000, popLimit: 100_000 };
      const found = translateWith(await loadPlainModel(plain), offer, tokens.join(" "), options);
      assert.equal(found.length, expected.length);
      found.forEach(({ score }, i) => assert.ok(Math.abs(score - expected[i].score) < 1e-3));
      compared++;
    }),
    { seed: 31, numRuns: 25 },
  );
  assert.ok(compared > 10);
});

const OFFER: Offer = {
  start: 1,
  end: 6,
  words: ["of", "his"],
  gaps: [{ start: 4, end: 5, at: 0 }, { start: 0, end: 2, at: 2 }],
  links: [[2, 1], [3, 0]],
  probability: 1,
  isExclusive: false,
};
const LINE = "das das mann seines vom haus";

Deno.test("it is shown as one rule, and several nodes may fill a gap", async () => {
  using folder = scratch();
  const model = await loadModel(writeToy(folder));
  for (const parser of ["cyk+", "scope3"] as const) {
    const [best] = translateWith(model, OFFER, LINE, { nBest: 1, derivations: true, parser });
    assert.equal(best.text, "the house of his the man");
    assert.deepEqual(best.alignment, [[0, 0], [1, 4], [2, 5], [3, 3], [4, 2], [5, 1]]);
    const { rule, children } = best.derivation!.children[0].children[1];
    assert.deepEqual(rule, {
      source: ["[X,1]", "[X,2]", "seines", "vom", "[X,3]"],
      target: ["[X,3]", "of", "his", "[X,1]", "[X,2]"],
    });
    assert.deepEqual(children.map(({ target }) => target), [[[4, 5]], [[5, 6]], [[1, 2]]]);
    const total = best.features.reduce((sum, value, at) => sum + value * model.weights[at], 0);
    assert.ok(Math.abs(total - best.score) < 1e-3);
  }
});

Deno.test("features see its own words, and subwords keep its gaps and links", () => {
  const { source, target, sourceWords, alignment } = asRule(OFFER, LINE.split(" "));
  assert.deepEqual(source, ["[<piece>,1]", "seines", "vom", "[<piece>,2]"]);
  assert.deepEqual(target, ["[<piece>,2]", "of", "his", "[<piece>,1]"]);
  assert.deepEqual(sourceWords, ["seines", "vom"]);
  assert.deepEqual(alignment, [[1, 2], [2, 1]]);
  const split = (word: string) => word === "of" ? ["o", "f"] : [word];
  assert.deepEqual(dividedOffer(OFFER, [0, 2, 3, 5, 7, 8, 9], split), {
    ...OFFER,
    start: 2,
    end: 9,
    words: ["o", "f", "his"],
    gaps: [{ start: 6, end: 7, at: 0 }, { start: 0, end: 3, at: 3 }],
    links: [[3, 2], [4, 2], [5, 0], [5, 1]],
  });
});

Deno.test("an exclusive offer of the input may lie in a gap, but not under its own words", () => {
  const at = (start: number) => ({
    start,
    end: start + 1,
    words: [],
    probability: 1,
    isExclusive: true,
  });
  assert.deepEqual(withOffers([at(2)], [OFFER]), [at(2), OFFER]);
  assert.deepEqual(withOffers([at(3)], [OFFER]), [at(3)]);
});
