import { type NumberedText, sentenceCount } from "../numbered_text.ts";

/** The Dirichlet prior on translation probabilities. It keeps rare words from collecting links. */
const ALPHA = 0.01;
/** Keeps every word a choice, within the range of 32-bit floats. */
const LEAST_PROBABILITY = 1e-37;
const TENSION = { least: 0.1, most: 14, steps: 8, rate: 20 };

export function digamma(x: number): number {
  let shift = 0;
  for (; x < 7; x++) shift -= 1 / x;
  const square = 1 / (x * x);
  return shift + Math.log(x) - 0.5 / x - square * (1 / 12 - square * (1 / 120 - square / 252));
}

/** The variational Bayes update of one direction's translation probabilities. */
export function updateProbabilities(
  probabilities: Float32Array,
  counts: Float64Array,
  givenWord: (pair: number) => number,
  givenVocabularySize: number,
): void {
  const totals = new Float64Array(givenVocabularySize);
  for (let pair = 0; pair < counts.length; pair++) totals[givenWord(pair)] += counts[pair] + ALPHA;
  const normalizers = totals.map(digamma);
  for (let pair = 0; pair < counts.length; pair++) {
    const probability = Math.exp(digamma(counts[pair] + ALPHA) - normalizers[givenWord(pair)]);
    probabilities[pair] = Math.max(probability, LEAST_PROBABILITY);
  }
}

/** The sum over a sentence's words of the distance from the diagonal that the prior expects. */
function priorDistance(pickLength: number, givenLength: number, tension: number): number {
  let total = 0;
  for (let pick = 1; pick <= pickLength; pick++) {
    let [weighted, sum] = [0, 0];
    for (let given = 1; given <= givenLength; given++) {
      const distance = Math.abs(given / givenLength - pick / pickLength);
      const prior = Math.exp(-tension * distance);
      weighted += prior * distance;
      sum += prior;
    }
    total += weighted / sum;
  }
  return total;
}

/** Moves the tension, by gradient steps, to where the prior expects the distance that was found. */
export function updateTension(
  tension: number,
  foundDistance: number,
  picking: NumberedText,
  given: NumberedText,
): number {
  const shapes = new Map<string, { pick: number; given: number; count: number }>();
  const sentences = sentenceCount(picking);
  for (let at = 0; at < sentences; at++) {
    const lengths = [picking, given].map(({ starts }) => starts[at + 1] - starts[at]);
    const shape = shapes.get(lengths.join()) ?? { pick: lengths[0], given: lengths[1], count: 0 };
    shape.count++;
    shapes.set(lengths.join(), shape);
  }
  for (let step = 0; step < TENSION.steps; step++) {
    let expected = 0;
    for (const { pick, given, count } of shapes.values()) {
      if (given > 0) expected += count * priorDistance(pick, given, tension);
    }
    tension += TENSION.rate * (expected - foundDistance) / picking.starts[sentences];
    tension = Math.min(Math.max(tension, TENSION.least), TENSION.most);
  }
  return tension;
}
