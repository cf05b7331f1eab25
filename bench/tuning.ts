// Times one round of each optimiser on synthetic lists: deno run bench/tuning.ts [CANDIDATES]
import { BLEU, REFERENCE_LENGTH } from "../src/measure/eval/bleu.ts";
import { seededRandom } from "../src/random.ts";
import { MergedLists } from "../src/train/tune/merged_lists.ts";
import { mert } from "../src/train/tune/mert.ts";
import { mira } from "../src/train/tune/mira.ts";

const SENTENCES = 1000, WEIGHTS = 9, LENGTH = 14;
const perSentence = Number(Deno.args[0] ?? 400);
const random = seededRandom(1);
const free = Array.from({ length: WEIGHTS }, (_, d) => d);

/** A candidate whose quality follows its features, under much noise. */
function candidate(): { features: number[]; statistics: number[] } {
  const features = free.map(() => 10 * (random() - random()));
  const quality = 0.6 + 0.002 * features.reduce((sum, x) => sum + x) + 0.4 * (random() - 0.5);
  const ngrams = [0, 1, 2, 3].map((n) => LENGTH - n);
  const matches = ngrams.map((count, n) => Math.round(count * quality ** (n + 1)));
  return { features, statistics: [...matches, ...ngrams, LENGTH] };
}

const lists = new MergedLists(SENTENCES, WEIGHTS, BLEU);
for (let s = 0; s < SENTENCES; s++) lists.add(s, Array.from({ length: perSentence }, candidate));
const start = Float64Array.from(free, () => random() / WEIGHTS);
const gain = (totals: Float64Array) => BLEU.score(totals) / 100 * totals[REFERENCE_LENGTH];
for (const optimise of [mert, mira]) {
  const started = performance.now();
  const { score } = optimise(lists.pack(), start, { free, random, restarts: 8, gain });
  const seconds = ((performance.now() - started) / 1000).toFixed(2);
  console.log(
    `${optimise.name}: ${seconds} s, ${lists.count} candidates, BLEU ${score.toFixed(2)}`,
  );
}
