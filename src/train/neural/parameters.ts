/**
 * The network in floats while it is trained: where each weight lies, how it starts, and its
 * integers.
 */
import { sharedInts } from "../../arrays.ts";
import {
  POWER_BITS,
  SCORE_BITS,
  Shape,
  UNIT_BITS,
  WEIGHT_BITS,
} from "../../features/neural/network.ts";
import type { Reach } from "../../features/neural/queries.ts";
import type { Random } from "../../random.ts";

export interface Sizes extends Reach {
  embedding: number;
  hidden: number;
  sourceWords: number;
  /** By class, its first word; then the number of target words. */
  firstWords: number[];
}

/** Hands out addresses, each at the start of a cache line. */
export class Addresses {
  constructor(public end: number = 0) {}

  take(cells: number): number {
    return (this.end += 16 * Math.ceil(cells / 16)) - 16 * Math.ceil(cells / 16);
  }
}

/**
 * Addresses count floats. The weights into and out of the hidden layer have a row for each of its
 * units.
 */
export class Parameters {
  readonly classes: number;
  readonly classOf: number[];
  /** The source's, then the target's. */
  readonly embeddings: number;
  readonly windowWeights: number;
  /** By joint head. */
  readonly historyWeights: number[];
  readonly classOutputs: number;
  /** By class. One of a single word has none. */
  readonly wordOutputs: { address: number; words: number; width: number }[];
  readonly size: number;

  constructor(readonly sizes: Sizes) {
    const { window, history, embedding, hidden, sourceWords, firstWords } = sizes,
      addresses = new Addresses();
    const counts = firstWords.slice(1).map((end, i) => end - firstWords[i]);
    this.classes = counts.length;
    this.classOf = counts.flatMap((count, i) => new Array<number>(count).fill(i));
    this.embeddings = addresses.take((sourceWords + this.classOf.length) * embedding);
    this.windowWeights = addresses.take(hidden * window * embedding);
    this.historyWeights = [0, 1].map(() => addresses.take(hidden * history * embedding));
    this.classOutputs = addresses.take(hidden * this.classes);
    this.wordOutputs = counts.map((words) => {
      const width = words > 1 ? 16 * Math.ceil(words / 16) : 0;
      return { address: addresses.take(hidden * width), words, width };
    });
    this.size = addresses.end;
  }

  initial(random: Random): Float32Array {
    const { window, history, embedding, hidden } = this.sizes;
    const [ofInputs, ofOutputs] = [(window + history) * embedding, hidden].map((count) =>
      Math.sqrt(3 / count)
    );
    const spreadAt = (at: number): number =>
      at < this.windowWeights ? 0.1 : at < this.classOutputs ? ofInputs : ofOutputs / 2;
    return new Float32Array(this.size).map((_, at) => spreadAt(at) * (2 * random() - 1));
  }

  /** The cells of a `Network`. */
  quantise(values: Float32Array): Int32Array {
    const { window, history, embedding, hidden, sourceWords, firstWords } = this.sizes;
    const { classes, classOf } = this,
      addresses = new Addresses(Shape.Size),
      steps = 2 ** SCORE_BITS;
    const shape = [window, history, embedding, hidden, classes];
    shape[Shape.SourceEmbeddings] = addresses.take((sourceWords + classOf.length) * embedding / 2);
    shape[Shape.TargetEmbeddings] = shape[Shape.SourceEmbeddings] + sourceWords * embedding / 2;
    shape[Shape.WindowWeights] = addresses.take((window + 2 * history) * embedding * hidden / 2);
    shape[Shape.HistoryWeights] = shape[Shape.WindowWeights] + window * embedding * hidden / 2;
    shape[Shape.Outputs] = addresses.take(1 + classes);
    const outputs = [{ address: this.classOutputs, width: classes }, ...this.wordOutputs];
    const places = outputs.map(({ width }) => addresses.take(hidden * width / 2));
    shape[Shape.ClassOf] = addresses.take(classOf.length);
    shape[Shape.FirstWord] = addresses.take(firstWords.length);
    shape[Shape.Powers] = addresses.take(steps);

    const cells = sharedInts(addresses.end), halves = new Int16Array(cells.buffer);
    const copy = (to: number, from: number, count: number, scale: number): void => {
      for (let i = 0; i < count; i++) {
        halves[to + i] = Math.min(
          Math.max(Math.round(values[from + i] * scale), -32767),
          32767,
        );
      }
    };
    cells.set(shape);
    copy(2 * shape[Shape.SourceEmbeddings], this.embeddings, this.windowWeights, 2 ** UNIT_BITS);
    const inputWeights = this.classOutputs - this.windowWeights;
    copy(2 * shape[Shape.WindowWeights], this.windowWeights, inputWeights, 2 ** WEIGHT_BITS);
    outputs.forEach(({ address, width }, at) =>
      copy(2 * places[at], address, hidden * width, Math.LOG2E * 2 ** WEIGHT_BITS)
    );
    cells.set(places, shape[Shape.Outputs]);
    cells.set(classOf, shape[Shape.ClassOf]);
    cells.set(firstWords, shape[Shape.FirstWord]);
    for (let step = 0; step < steps; step++) {
      cells[shape[Shape.Powers] + step] = Math.round(2 ** (POWER_BITS - step / steps));
    }
    return cells;
  }
}
