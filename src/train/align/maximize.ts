import type { Text } from "./text.ts";

/** The Dirichlet prior on translation probabilities. It keeps rare words from collecting links. */
export const ALPHA = 0.01;
/** Keeps every word a choice, within the range of 32-bit floats. */
export const LEAST_PROBABILITY = 1e-37;
/** A lower count gives about that probability. */
export const NEGLIGIBLE_COUNT = 0.0015;
const TENSION = { least: 0.1, most: 14, steps: 8, rate: 20 };

/** What variational Bayes makes of a count: the exponential of its digamma, to five digits. */
export function shrink(count: number): number {
  let shift = 0;
  for (; count < 3; count++) shift -= 1 / count;
  const x = count - 0.5, square = 1 / (x * x);
  const series = x * (1 + square * (1 / 24 - square * (37 / 5760 - square * 10313 / 2903040)));
  return shift === 0 ? series : series * Math.exp(shift);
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
  picking: Text,
  given: Text,
): number {
  const shapes = new Map<string, { pick: number; given: number; count: number }>();
  const sentences = picking.starts.length - 1;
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
