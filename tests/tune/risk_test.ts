import assert from "node:assert/strict";
import { seededRandom } from "../../src/random.ts";
import { type Featured, tied, withTie } from "../../src/train/tune/loop.ts";
import { MergedLists } from "../../src/train/tune/merged_lists.ts";
import { minimumRisk } from "../../src/train/tune/risk.ts";

const objective = { size: 1, score: (totals: ArrayLike<number>) => totals[0] };

/** The last feature deserves no weight. As a length, it explains part of two others. */
function weightsFound(isLength: boolean) {
  const random = seededRandom(1), lists = new MergedLists(400, 4, objective);
  for (let sentence = 0; sentence < 400; sentence++) {
    lists.add(
      sentence,
      Array.from({ length: 20 }, () => {
        const features = [random(), 10 * random(), random(), random()];
        if (isLength) features[3] += (features[0] - features[2]) / 2;
        return { features, statistics: [3 + features[0] + 0.1 * features[1] - 0.5 * features[2]] };
      }),
    );
  }
  const start = Float64Array.of(2, 5, 5, 5);
  return minimumRisk(lists.pack(), start, [1, 2, 3], isLength ? 3 : undefined).weights;
}

Deno.test("minimum risk finds the weights that made the gains, in the scale of the fixed one", () => {
  for (const weights of [false, true].map(weightsFound)) {
    [2, 0.2, -1, 0].forEach((expected, d) =>
      assert.ok(Math.abs(weights[d] - expected) <= 0.05 + 0.3 * Math.abs(expected), `${weights}`)
    );
  }
});

Deno.test("tied features score under any weights as the decoder scored them", async () => {
  const start = Float64Array.of(0.25, 0.25, 1, -2),
    tie = { leaders: [0, 1], followers: [3] },
    features = [-3, -4, 5, 6];
  const dot = (a: ArrayLike<number>, b: Float64Array) => b.reduce((sum, x, d) => sum + x * a[d], 0);
  let decoded = NaN;
  const problem = withTie<Featured>({
    sentences: 1,
    weights: start,
    free: [0, 1, 2],
    objective,
    measure: () => [0],
    decode(weights, deliver) {
      decoded = dot(features, weights);
      return Promise.resolve(deliver(0, [{ features }]));
    },
  }, tie);
  const weights = Float64Array.of(0.5, 1, 3, -2);
  assert.deepEqual([...tied(weights, start, tie)], [0.5, 1, 3, -6]);
  let seen: Featured[] = [];
  await problem.decode(weights, (_, nBest) => seen = nBest);
  assert.equal(dot(seen[0].features, weights), decoded);
});
