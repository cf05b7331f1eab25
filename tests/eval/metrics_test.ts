import assert from "node:assert/strict";
import * as fc from "fast-check";
import { pairedBootstrap } from "../../src/measure/eval/bootstrap.ts";
import { EditDistance } from "../../src/measure/eval/edit_distance.ts";
import { NgramMatcher } from "../../src/measure/eval/ngram_matcher.ts";
import { evaluate } from "../../src/measure/eval/scores.ts";
import { tokenizerWarnings } from "../../src/measure/eval/warnings.ts";
import { seededRandom } from "../../src/random.ts";
// Random strings of awkward tokens, with the scores that sacreBLEU 2.6.0 gives them.
import cases from "../fixtures/eval/sacrebleu.json" with { type: "json" };
// The same under its other options. The last lines reach each limit of TER's search.
import withOptions from "../fixtures/eval/sacrebleu_options.json" with { type: "json" };

const DEFAULTS = { tokenize: "13a", samples: 100, seed: 1 };

Deno.test("BLEU and chrF equal sacreBLEU's on awkward text and several references", () => {
  for (const { lowercase, bleu, chrf, ...texts } of cases) {
    for (const tokenize of ["13a", "none", "intl", "zh", "char"] as const) {
      const result = evaluate(texts, { tokenize, lowercase, samples: 100, seed: 1 });
      assert.ok(Math.abs(result.bleu - bleu[tokenize]) < 1e-6, JSON.stringify(texts));
      assert.ok(Math.abs(result.chrf - chrf) < 1e-6, JSON.stringify(texts));
    }
  }
});

Deno.test("chrF++, TER, sentence scores and signatures equal sacreBLEU's", () => {
  const assertClose = (ours: number, theirs: number, what: string) =>
    assert.ok(Math.abs(ours - theirs) < 1e-6, `${what}: ${ours} is not ${theirs}`);
  for (const { hypotheses, references, options, scores, signatures, sentences } of withOptions) {
    const result = evaluate(
      { hypotheses, references: references.map((lines) => lines.map((line) => line ?? undefined)) },
      { ...DEFAULTS, ...options, metrics: ["ter"], sentenceLevel: true },
    );
    ["bleu", "chrf", "ter"].forEach((key, column) => {
      hypotheses.forEach((line, i) =>
        assertClose(result.sentenceScores[i][key], sentences[i][column], `${key} of ${line}`)
      );
      assertClose(result[key], scores[key], key);
      assert.equal(result.signatures[key].split("|version:chartloom-")[0], signatures[key]);
    });
  }
});

Deno.test("the edit distance of short lines equals a search by brute force", () => {
  const line = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 6 });
  const least = (a: string[], b: string[]): number =>
    !a.length || !b.length ? a.length + b.length : Math.min(
      least(a.slice(1), b.slice(1)) + Number(a[0] !== b[0]),
      least(a.slice(1), b) + 1,
      least(a, b.slice(1)) + 1,
    );
  fc.assert(
    fc.property(line, line, (a, b) => new EditDistance(b, a.length).of(a) === least(a, b)),
    { seed: 1 },
  );
});

Deno.test("a tokeniser that does not suit the script draws a warning, which names one that does", () => {
  const warnings = (line: string, options = {}) =>
    [...tokenizerWarnings([line], { ...DEFAULTS, ...options })].join();
  const chinese = "我们今天下午去学校看老师。", thai = "วันนี้เราไปโรงเรียนกับเพื่อน";
  for (
    const [line, tokenize] of [
      [chinese, "zh"],
      ["わたしは今日ともだちと学校へ行きます。", "char"],
      [thai, "char"],
      ["ꦲꦏꦸꦲꦉꦥ꧀ꦭꦸꦔꦩꦼꦚꦁꦥꦱꦂꦏꦫꦺꦴꦏꦚ꧀ꦕꦏꦸ", "char"],
      ["कुत्ता बगीचे में सो रहा है।", "intl"],
      ["أين كتابي؟", "intl"],
      ["ውሻው፡ተኝቷል።", "intl"],
      ["ང་སློབ་གྲྭར་འགྲོ་གི་ཡིན།", "intl"],
    ]
  ) {
    assert.ok(warnings(line).endsWith(`use --tokenize ${tokenize}`), line);
    assert.equal(warnings(line, { tokenize }), "");
  }
  assert.match(warnings(thai, { tokenize: "zh" }), /use --tokenize char$/);
  for (
    const line of [
      "„Wo ist’s?“ – «Ici…»",
      "Где моя книга?",
      "개가 정원에서 잔다.",
      "我们 去 学校 。",
    ]
  ) {
    assert.equal(warnings(line, { metrics: ["bleu", "chrf", "ter"], chrfWordOrder: 2 }), "");
  }
  assert.match(warnings(chinese, { metrics: ["chrf"], chrfWordOrder: 2 }), /^[^,]*, so chrF/);
  assert.match(
    warnings(chinese, { metrics: ["ter"] }),
    /add --ter-normalized --ter-asian-support$/,
  );
  assert.equal(
    warnings(chinese, { metrics: ["ter"], terNormalized: true, terAsianSupport: true }),
    "",
  );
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
