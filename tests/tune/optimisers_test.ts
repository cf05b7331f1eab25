import assert from "node:assert/strict";
import * as fc from "fast-check";
import { seededRandom } from "../../src/random.ts";
import { LineSearch } from "../../src/train/tune/line_search.ts";
import { type LoopOptions, tune } from "../../src/train/tune/loop.ts";
import { MergedLists } from "../../src/train/tune/merged_lists.ts";
import { mert } from "../../src/train/tune/mert.ts";
import { mira } from "../../src/train/tune/mira.ts";
import { minimumRiskNear } from "../../src/train/tune/risk.ts";
import { freeWeights } from "../../src/train/tune/tune_model.ts";

/** Statistics are true positives, guesses and positives. */
const F1 = { size: 3, score: (t: ArrayLike<number>) => 2 * t[0] / (t[1] + t[2]) };

Deno.test("the line search finds the optimum that trying every crossing finds", async () => {
  // Small whole numbers make parallel, equal and concurrent lines common.
  const small = fc.integer({ min: -4, max: 4 });
  const entry = fc.record({
    features: fc.tuple(small, small),
    statistics: fc.tuple(fc.nat(5), fc.integer({ min: 5, max: 9 }), fc.constant(5)),
  });
  const list = fc.array(entry, { minLength: 1, maxLength: 25, size: "max" });
  const corpus = fc.array(list, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.property(corpus, fc.constantFrom(0.5, 2, 20), (sentences, reach) => {
      const lists = new MergedLists(sentences.length, 2, F1);
      sentences.forEach((entries, s) => lists.add(s, entries));
      const candidates = lists.pack();
      const at = (step: number) => candidates.score(Float64Array.of(1, step));
      const crossings = sentences.flatMap((entries) =>
        entries.flatMap(({ features: a }) =>
          entries.map(({ features: b }) => (a[0] - b[0]) / (b[1] - a[1]))
        )
      ).filter((step) => Math.abs(step) < reach);
      const edges = [...new Set([-reach, reach, ...crossings])].sort((a, b) => a - b);
      const expected = Math.max(...edges.slice(1).map((edge, i) => at((edge + edges[i]) / 2)));

      const search = new LineSearch(candidates);
      const heights = candidates.project(Float64Array.of(1, 0), new Float64Array(candidates.count));
      const slopes = candidates.project(Float64Array.of(0, 1), new Float32Array(candidates.count));
      assert.equal(search.run(heights, slopes, reach), expected);
      assert.equal(at(search.step), expected);
    }),
    { seed: 1, numRuns: 1500 },
  );
});

Deno.test("merged lists keep a candidate once for each sentence", () => {
  const lists = new MergedLists(2, 1, F1);
  const entry = (feature: number, hits: number) => ({
    features: [feature],
    statistics: [hits, 2, 2],
  });
  lists.add(1, [entry(1, 1)]);
  lists.add(0, [entry(1, 1), entry(1, 1), entry(1, 2)]);
  lists.add(0, [entry(1, 2), entry(2, 2)]);
  assert.deepEqual([...lists.pack().starts], [0, 3, 4]);
});

const HIDDEN = [0.4, -0.3, 0.2, 0.1, 0];
const dot = (a: ArrayLike<number>, b: number[]) => b.reduce((sum, x, i) => sum + x * a[i], 0);

/** Each sentence has 60 translations, the better the more `HIDDEN` likes them. The last feature is idle. */
function hiddenWeightsProblem(free: number[]) {
  const random = seededRandom(7);
  const space = Array.from({ length: 80 }, () =>
    Array.from({ length: 60 }, () => ({
      features: HIDDEN.map((weight) => weight && 10 * random() - 5),
    })));
  return {
    sentences: space.length,
    weights: Float64Array.of(-0.2, 0.3, 0.2, 0.1, 0.2),
    free,
    objective: { size: 1, score: (totals: ArrayLike<number>) => totals[0] / space.length },
    measure: (_: number, entry: { features: number[] }) => [dot(HIDDEN, entry.features)],
    decode(weights: Float64Array, deliver: (s: number, list: { features: number[] }[]) => void) {
      space.forEach((all, s) =>
        deliver(
          s,
          all.toSorted((a, b) => dot(weights, b.features) - dot(weights, a.features)).slice(0, 8),
        )
      );
      return Promise.resolve();
    },
  };
}

for (const method of ["risk", "mert", "mira"]) {
  const run = (free: number[], seed: number) => {
    const options = {
      free,
      random: seededRandom(seed),
      restarts: 4,
      gain: (t: Float64Array) => t[0],
    };
    const optimise: LoopOptions["optimise"] = (candidates, start, radius) =>
      method === "risk"
        ? minimumRiskNear(candidates, start, radius, free)
        : (method === "mert" ? mert : mira)(candidates, start, options);
    return tune(hiddenWeightsProblem(free), { iterations: 10, optimise });
  };

  Deno.test(`${method} recovers hidden weights in the scale of a held one, the same for the same seed`, async () => {
    const { weights } = await run([0, 1, 3], 1);
    HIDDEN.slice(0, 4).forEach((w, d) => assert.ok(Math.abs(weights[d] - w) < 0.1, `${weights}`));
    assert.deepEqual((await run([0, 1, 3], 1)).weights, weights);
    const isSame = `${(await run([0, 1, 3], 2)).weights}` === `${weights}`;
    assert.equal(isSame, method === "risk");
  });

  Deno.test(`${method} leaves fixed weights exactly as they were`, async () => {
    const { weights, score, history } = await run([0, 1], 1);
    assert.deepEqual([...weights.slice(2)], [0.2, 0.1, 0.2]);
    assert.ok(history[0].score < 0 && score > 2.5, `${score}`);
  });
}

Deno.test("the starting weights are kept when nothing decodes better", async () => {
  const problem = { ...hiddenWeightsProblem([0, 1, 2, 3]), weights: Float64Array.from(HIDDEN) };
  const optimise = () => ({ weights: Float64Array.of(1, 1, 1, 1, 0), score: 9 });
  assert.deepEqual((await tune(problem, { iterations: 3, optimise })).weights, problem.weights);
});

Deno.test("an optimiser that leaps is held near the good point", async () => {
  const problem = { ...hiddenWeightsProblem([0, 1, 3]), weights: Float64Array.from(HIDDEN) };
  const optimise = () => ({ weights: Float64Array.of(-40, 30, 0.2, -10, 0), score: 9 });
  const { history } = await tune(problem, { iterations: 6, optimise });
  assert.ok(history.length > 1);
  for (const { score, weights } of history) {
    assert.ok(score > 0.9 * history[0].score, `${score} at ${weights}`);
  }
});

Deno.test("weights are fixed by feature or by position, and wrong names are refused", () => {
  const features = [
    { name: "LM0", offset: 0, size: 1, tuneable: true },
    { name: "TM0", offset: 1, size: 3, tuneable: true },
    { name: "Unknown", offset: 4, size: 1, tuneable: false },
  ];
  assert.deepEqual(freeWeights(features, ["LM0", "TM0:2"]), [1, 3]);
  assert.throws(() => freeWeights(features, ["TM0:4"]), /TM0 \(:1 to :3\)/);
  assert.throws(() => freeWeights(features, ["LM0", "TM0"]), /nothing to tune/);
});
