import type { Direction } from "./model.ts";

const NULL_PROBABILITY = 0.08;

/** Sums of multiples of 1/GRID are exact, so they do not depend on how the work was shared out. */
const GRID = 2 ** 26;
const onGrid = (value: number): number => Math.round(value * GRID) / GRID;

/** What one worker expects of one direction. */
export interface Expectations {
  /** The expected number of links for each pair of words. */
  counts: Float64Array;
  /** The expected sum of the links' distances from the diagonal. */
  distance: number;
}

/**
 * The word pairs of one sentence pair as seen from one direction. Position 0 is the empty word, and
 * the pair of picking position `p` and given position `g` is `cells[p * pickStep + g * givenStep]`.
 */
export interface Grid {
  cells: Int32Array;
  pickLength: number;
  pickStep: number;
  givenLength: number;
  givenStep: number;
}

/** Weighs the choices of each word of a sentence, in one direction. */
export class Posteriors {
  readonly #direction: Direction;
  readonly #weights: Float64Array;
  /** exp(tension * position / length), from which the prior follows without more exponentials. */
  readonly #rising: Float64Array;

  constructor(direction: Direction, longestSentence: number) {
    this.#direction = direction;
    this.#weights = new Float64Array(longestSentence + 1);
    this.#rising = new Float64Array(longestSentence + 1);
  }

  expect(grid: Grid, into: Expectations): void {
    const { cells, pickLength, pickStep, givenLength, givenStep } = grid;
    const weights = this.#weights;
    this.#prepare(givenLength);
    let distance = 0;
    for (let pick = 1; pick <= pickLength; pick++) {
      const scale = 1 / this.#weigh(grid, pick);
      for (let given = 0; given <= givenLength; given++) {
        const posterior = weights[given] * scale;
        into.counts[cells[pick * pickStep + given * givenStep]] += onGrid(posterior);
        if (given > 0) distance += posterior * Math.abs(given / givenLength - pick / pickLength);
      }
    }
    into.distance += onGrid(distance);
  }

  /** Each word's likeliest choice, counted from 0, or -1 for the empty word. */
  best(grid: Grid): Int32Array {
    this.#prepare(grid.givenLength);
    return new Int32Array(grid.pickLength).map((_, at) => {
      this.#weigh(grid, at + 1);
      let best = 0;
      for (let given = 1; given <= grid.givenLength; given++) {
        if (this.#weights[given] > this.#weights[best]) best = given;
      }
      return best - 1;
    });
  }

  #prepare(givenLength: number): void {
    const step = Math.exp(this.#direction.tension / givenLength);
    this.#rising[0] = 1;
    for (let at = 1; at <= givenLength; at++) this.#rising[at] = this.#rising[at - 1] * step;
  }

  /** Fills `#weights` for one word and returns their sum. */
  #weigh({ cells, pickLength, pickStep, givenLength, givenStep }: Grid, pick: number): number {
    const { probabilities, tension } = this.#direction;
    const weights = this.#weights;
    const here = Math.exp(tension * pick / pickLength);
    let priorSum = 0;
    let sum = 0;
    for (let given = 1; given <= givenLength; given++) {
      const there = this.#rising[given];
      const prior = there < here ? there / here : here / there;
      priorSum += prior;
      sum += weights[given] = prior * probabilities[cells[pick * pickStep + given * givenStep]];
    }
    const nullPrior = priorSum * NULL_PROBABILITY / (1 - NULL_PROBABILITY);
    weights[0] = nullPrior * probabilities[cells[pick * pickStep]];
    return sum + weights[0];
  }
}
