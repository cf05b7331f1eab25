// Batch k-best MIRA (Cherry and Foster 2012).
import { type Random, shuffle } from "../../random.ts";
import { type Candidates, type Scored, withFree } from "./candidates.ts";

const EPOCHS = 30;
/** The paper's C: the largest step of one update. */
const LARGEST_STEP = 0.01;
const BACKGROUND_DECAY = 0.999;

interface MiraOptions {
  free: number[];
  random: Random;
  /** The objective on summed statistics, scaled so that one sentence's share does not shrink. */
  gain(totals: Float64Array): number;
}

class Learner {
  readonly weights: Float64Array;
  /** Decayed statistics of recent sentences, in whose company a candidate is judged. */
  readonly #background: Float64Array;
  readonly #totals: Float64Array;

  constructor(readonly candidates: Candidates, start: Float64Array, readonly options: MiraOptions) {
    this.weights = start.slice();
    this.#background = new Float64Array(candidates.objective.size).fill(1);
    this.#totals = new Float64Array(candidates.objective.size);
  }

  learn(sentence: number): void {
    const { candidates, weights } = this;
    let hope = 0, fear = 0, hopeTop = -Infinity, fearTop = -Infinity;
    for (let c = candidates.starts[sentence]; c < candidates.starts[sentence + 1]; c++) {
      const score = candidates.dot(c, weights), gain = this.#gain(c);
      if (score + gain > hopeTop) hopeTop = score + gain, hope = c;
      if (score - gain > fearTop) fearTop = score - gain, fear = c;
    }
    this.#separate(hope, fear);
    for (let i = 0; i < this.#background.length; i++) this.#background[i] *= BACKGROUND_DECAY;
    candidates.addStatistics(this.#background, hope, 1);
  }

  #gain(candidate: number): number {
    const totals = this.#totals;
    for (let i = 0; i < totals.length; i++) totals[i] = this.#background[i];
    this.candidates.addStatistics(totals, candidate, 1);
    return this.options.gain(totals);
  }

  /** Moves towards weights that put `hope` ahead of `fear` by the difference of their gains. */
  #separate(hope: number, fear: number): void {
    const { candidates, weights, options: { free } } = this;
    const margin = candidates.dot(hope, weights) - candidates.dot(fear, weights);
    const loss = this.#gain(hope) - this.#gain(fear) - margin;
    const difference = (d: number) => candidates.feature(hope, d) - candidates.feature(fear, d);
    const squaredNorm = free.reduce((sum, d) => sum + difference(d) ** 2, 0);
    if (loss <= 0 || squaredNorm === 0) return;
    const step = Math.min(LARGEST_STEP, loss / squaredNorm);
    for (const d of free) weights[d] += step * difference(d);
  }
}

/** The averaged weights of the epoch that scores best on the candidates. */
export function mira(candidates: Candidates, start: Float64Array, options: MiraOptions): Scored {
  const { free, random } = options;
  const learner = new Learner(candidates, start, options);
  const order = Array.from({ length: candidates.sentences }, (_, sentence) => sentence);
  const sum = new Float64Array(start.length);
  let best = { weights: start, score: -Infinity };
  for (let epoch = 1; epoch <= EPOCHS; epoch++) {
    for (const sentence of shuffle(order, random)) {
      learner.learn(sentence);
      for (const d of free) sum[d] += learner.weights[d];
    }
    const weights = withFree(start, free, (d) => sum[d] / (epoch * order.length));
    const score = candidates.score(weights);
    if (score > best.score) best = { weights, score };
  }
  return best;
}
