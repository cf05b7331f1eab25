import assert from "node:assert/strict";
import * as fc from "fast-check";
import { NgramMatcher } from "../../src/measure/eval/ngram_matcher.ts";
import { evaluate, pairedBootstrap } from "../../src/measure/eval/run.ts";
import { seededRandom } from "../../src/random.ts";
import cases from "../fixtures/eval/sacrebleu.json" with { type: "json" };
// Random strings of awkward tokens, with the scores that sacreBLEU 2.6.0 gives them.

Deno.test("BLEU and chrF equal sacreBLEU's on awkward text and several references", () => {
  for (const { lowercase, bleu, chrf, ...texts } of cases) {
    for (const tokenize of ["13a", "none", "intl", "zh", "char"] as const) {
      const result = evaluate(texts, { tokenize, lowercase, samples: 100, seed: 1 });
      assert.ok(Math.abs(result.bleu - bleu[tokenize]) < 1e-6, JSON.stringify(texts));
      assert.ok(Math.abs(result.chrf - chrf) < 1e-6, JSON.stringify(texts));
    }
  }
});

Deno.test("clipped matches equal a count by brute force", async () => {
  const line = fc.array(fc.constantFrom("a", "b", "__proto__"), { maxLength: 9 });
  const grams = (words: string[], n: number) =>
    words.slice(n - 1).map((_, i) => words.slice(i, i + n).join(" "));
  await fc.assert(
    fc.property(line, fc.array(line, { minLength: 1, maxLength: 3 }), (words, references) => {
      const expected = [1, 2, 3].map((n) => {
        const count = (of: string[], gram: string) => grams(of, n).filter((g) => g === gram).length;
        return [...new Set(grams(words, n))].reduce(
          (sum, gram) =>
            sum + Math.min(count(words, gram), Math.max(...references.map((r) => count(r, gram)))),
          0,
        );
      });
      assert.deepEqual(new NgramMatcher(references, 3).count(words), expected);
    }),
    { seed: 1 },
  );
});

const MEAN = { size: 2, score: (totals: ArrayLike<number>) => totals[0] / totals[1] };

Deno.test("the bootstrap of a mean agrees with the normal approximation", () => {
  // Differences of 0.1 ± 1 over 400 sentences: a standard error of 0.05, so z = 2 and p = 0.046.
  const system = Array.from({ length: 400 }, (_, i) => [i % 2 ? 1.1 : -0.9, 1]);
  const { p, interval } = pairedBootstrap(MEAN, system, system.map(() => [0, 1]), {
    samples: 3000,
    seed: 1,
  });
  assert.ok(Math.abs(p - 0.046) < 0.015, `${p}`);
  assert.ok(Math.abs(interval[0] - 0.002) < 0.01 && Math.abs(interval[1] - 0.198) < 0.01);
});

Deno.test("a system does not differ from itself", () => {
  const random = seededRandom(1);
  const rows = Array.from({ length: 50 }, () => [random(), 1]);
  const { p, interval } = pairedBootstrap(MEAN, rows, rows, { samples: 100, seed: 1 });
  assert.deepEqual([p, interval], [1, [0, 0]]);
});
