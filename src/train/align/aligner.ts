import { sharedDoubles } from "../../arrays.ts";
import { readNumberedText, sentenceCount } from "../numbered_text.ts";
import { PairIndex } from "../pair_index.ts";
import { WorkerFunction } from "../worker_function.ts";
import { cognatePairs } from "./cognates.ts";
import { updateProbabilities, updateTension } from "./maximize.ts";
import { type AlignmentModel, uniformModel } from "./model.ts";
import { type Pass, type PassResult, runPass } from "./pass.ts";

const TRAINING_PASSES = 4;
/** Words that are spelt alike count as seen together this often. */
const COGNATE_COUNT = 1;
/** Below this a worker costs more to start than it saves. */
const LEAST_SENTENCES_PER_WORKER = 1000;

export interface AlignOptions {
  threads: number;
  /** Bytes that the workers' counts may take together. */
  memory: number;
  /** The pull to the diagonal. It is learnt if absent. */
  tension?: number;
  progress?: (message: string) => void;
  signal?: AbortSignal;
}

type Counts = [Float64Array, Float64Array];

/**
 * Aligns two tokenised files of equal length, in which a pair has words on both sides or on neither.
 * Returns a line of links for each pair, the same for any number of threads.
 */
export async function alignCorpus(
  sourcePath: string,
  targetPath: string,
  { threads, memory, tension, progress, signal }: AlignOptions,
): Promise<string[]> {
  const source = await readNumberedText(sourcePath, [""]),
    target = await readNumberedText(targetPath, [""]);
  const model = uniformModel(source.text, target.text, tension);
  const cognates = cognatePairs(new PairIndex(model.pairs), source.vocabulary, target.vocabulary);
  const sentences = sentenceCount(model.source);
  const affordable = memory / (2 * Float64Array.BYTES_PER_ELEMENT * model.pairs.size);
  const useful = sentences / LEAST_SENTENCES_PER_WORKER;
  const shares = Math.max(1, Math.floor(Math.min(threads, affordable, useful)));

  using workers = new DisposableStack();
  const runners = Array.from({ length: shares }, () => {
    if (shares === 1) return { call: runPass };
    return workers.use(
      new WorkerFunction<Pass, PassResult>(new URL("./worker.ts", import.meta.url), signal),
    );
  });
  const boundary = (share: number) => Math.floor(sentences * share / shares);
  const pass = (counts?: Counts[]) =>
    Promise.all(runners.map(async (runner, share) => {
      const [from, to] = [boundary(share), boundary(share + 1)];
      return await runner.call({ model, from, to, counts: counts?.[share] });
    }));

  const { size } = model.pairs;
  const counts = runners.map((): Counts => [sharedDoubles(size), sharedDoubles(size)]);
  for (let round = 1; round <= TRAINING_PASSES; round++) {
    progress?.(`pass ${round} of ${TRAINING_PASSES + 1}`);
    const results = await pass(counts);
    for (const sums of counts[0]) for (const pair of cognates) sums[pair] += COGNATE_COUNT;
    learnTranslations(model, counts);
    // The first pass knows no translations, so its links only echo the prior.
    if (round > 1 && tension === undefined) learnTensions(model, results);
  }
  progress?.(`pass ${TRAINING_PASSES + 1} of ${TRAINING_PASSES + 1}`);
  return (await pass()).flatMap(({ alignments }) => alignments);
}

/** Sums the workers' counts, updates the model from them, and clears them. */
function learnTranslations(model: AlignmentModel, counts: Counts[]): void {
  const [total, ...others] = counts;
  for (const other of others) {
    total.forEach((sums, direction) => {
      for (let pair = 0; pair < sums.length; pair++) sums[pair] += other[direction][pair];
    });
  }
  const { forward, backward, source, target } = model;
  const pairs = new PairIndex(model.pairs);
  updateProbabilities(
    forward.probabilities,
    total[0],
    (p) => pairs.first(p),
    source.vocabularySize,
  );
  updateProbabilities(
    backward.probabilities,
    total[1],
    (p) => pairs.second(p),
    target.vocabularySize,
  );
  for (const sums of counts.flat()) sums.fill(0);
}

function learnTensions(model: AlignmentModel, results: PassResult[]): void {
  const { forward, backward, source, target } = model;
  const found = (direction: number) => results.reduce((sum, r) => sum + r.distances[direction], 0);
  forward.tension = updateTension(forward.tension, found(0), target, source);
  backward.tension = updateTension(backward.tension, found(1), source, target);
}
