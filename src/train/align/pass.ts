/**
 * One direction of IBM Model 2 with a prior that favours the diagonal (Dyer, Chahuneau and Smith
 * 2013): each word of one side picks a word of the other, the given side.
 *
 * A pass goes word by word, not sentence by sentence. All occurrences of one picking word need only
 * its own row of the translation table, which is a dense array in the cache. The rows wait on disk.
 */
import { intList, type List } from "../../arrays.ts";
import { bytesOf, ownName, ScratchFile } from "../scratch/scratch_file.ts";
import type { Range, Work } from "../shards/work.ts";
import { areAlike, type Spellings } from "./cognates.ts";
import { ALPHA, LEAST_PROBABILITY, NEGLIGIBLE_COUNT, shrink } from "./maximize.ts";
import { firstOccurrences, NULL_WORD, type Text } from "./text.ts";

const NULL_PROBABILITY = 0.08;
/** Words that are spelt alike count as seen together this often. */
const COGNATE_COUNT = 1;

export interface Direction {
  /** How strongly links are drawn to the diagonal. */
  tension: number;
  /** For each given word, what divides its counts. Absent before the first pass. */
  normalizers?: Float64Array;
}

interface Pass {
  /** The source and the target. Direction `d` lets the words of side `d` pick. */
  texts: Text[];
  directions: Direction[];
  /** For the first pass. */
  spellings?: Spellings[];
  folder: string;
  learnsTension: boolean;
  /** The last pass chooses, and the others count. */
  isLast: boolean;
}

/** A range of picking words. */
export interface Shard extends Range {
  direction: number;
  /** Its rows from the pass before. */
  rows?: { path: string; length: number };
}

export interface Counted {
  rows: Shard["rows"];
  /** For each given word, the sum of its counts and of their prior. */
  totals: Float64Array;
  /** The expected sum of the links' distances from the diagonal. */
  distance: number;
}

/** The last pass gives each occurrence's choice, from 0, or -1 for the empty word. */
export const work: Work<Pass, Shard, Counted | Int16Array> = {
  module: import.meta.url,
  open: (pass) => (shard) => {
    const rows = new Rows(pass, shard);
    return pass.isLast ? rows.choose() : rows.count();
  },
};

/**
 * Integers for each occurrence: where its given sentence starts, and both lengths and its place.
 */
const OCCURRENCE_SIZE = 2, LENGTH_BITS = 10, LENGTH_MASK = (1 << LENGTH_BITS) - 1;

/** A stored row is pairs of given word and count. A cognate's number is complemented. */
const ROW_END = 2 ** 30;

/** Where the values for sentences of one length start, in a table of all lengths. */
const triangle = (length: number): number => length * (length + 1) >> 1;

class Rows {
  readonly #given: Int32Array;
  readonly #firsts: Int32Array;
  readonly #occurrences: Int32Array;
  /** exp(tension * position / length), from which the prior follows without more exponentials. */
  readonly #rising: Float64Array;
  readonly #falling: Float64Array;
  /** The row at hand: by given word, the probability of the picking word. */
  readonly #probabilities: Float32Array;
  readonly #weights = new Float64Array(LENGTH_MASK + 1);
  readonly #stored: Int32Array;
  readonly #storedCounts: Float32Array;
  #rowStart = 0;
  #rowEnd = -1;

  constructor(readonly pass: Pass, readonly shard: Shard) {
    const picking = pass.texts[shard.direction], given = pass.texts[1 - shard.direction];
    this.#given = given.words;
    this.#firsts = firstOccurrences(picking.counts, shard);
    this.#occurrences = new Int32Array(OCCURRENCE_SIZE * this.#firsts.at(-1)!);
    const longest = this.#findOccurrences(picking, given);
    this.#rising = new Float64Array(triangle(longest + 1));
    for (let length = 1; length <= longest; length++) {
      for (let at = 0; at < length; at++) {
        this.#rising[triangle(length) + at] = Math.exp(
          pass.directions[shard.direction].tension * (at + 1) / length,
        );
      }
    }
    this.#falling = this.#rising.map((value) => 1 / value);
    this.#probabilities = new Float32Array(given.counts.length)
      .fill(shard.rows ? LEAST_PROBABILITY : 1);
    const bytes = new Uint8Array(shard.rows?.length ?? 0);
    using file = shard.rows && new ScratchFile(shard.rows.path, "read");
    file?.read(0, bytes);
    this.#stored = new Int32Array(bytes.buffer);
    this.#storedCounts = new Float32Array(bytes.buffer);
  }

  /** Returns the length of the longest sentence. */
  #findOccurrences({ words, starts }: Text, given: Text): number {
    const { from, to } = this.shard, next = this.#firsts.slice(), occurrences = this.#occurrences;
    let longest = 0;
    for (let sentence = 0; sentence + 1 < starts.length; sentence++) {
      const start = starts[sentence], length = starts[sentence + 1] - start;
      const givenStart = given.starts[sentence],
        givenLength = given.starts[sentence + 1] - givenStart;
      const lengths = (givenLength << LENGTH_BITS | length) << LENGTH_BITS;
      longest = Math.max(longest, length, givenLength);
      for (let place = 0; place < length; place++) {
        const word = words[start + place] - from;
        if (word >>> 0 >= to - from) continue;
        const at = OCCURRENCE_SIZE * next[word]++;
        occurrences[at] = givenStart;
        occurrences[at + 1] = lengths | place;
      }
    }
    return longest;
  }

  #loadNextRow(): void {
    const { normalizers } = this.pass.directions[this.shard.direction];
    if (!normalizers) return;
    const stored = this.#stored, probabilities = this.#probabilities;
    for (let at = this.#rowStart; at < this.#rowEnd; at += 2) {
      probabilities[stored[at] ^ stored[at] >> 31] = LEAST_PROBABILITY;
    }
    let at = this.#rowStart = this.#rowEnd + 1;
    for (; stored[at] !== ROW_END; at += 2) {
      const given = stored[at] ^ stored[at] >> 31;
      const probability = shrink(this.#storedCounts[at + 1] + ALPHA) / normalizers[given];
      probabilities[given] = Math.max(probability, LEAST_PROBABILITY);
    }
    this.#rowEnd = at;
  }

  /** Fills `#weights` for one occurrence, with the empty word's last, and returns their sum. */
  #weigh(start: number, shape: number): number {
    const given = this.#given, probabilities = this.#probabilities, weights = this.#weights;
    const rising = this.#rising, falling = this.#falling;
    const length = shape >> 2 * LENGTH_BITS, pickLength = shape >> LENGTH_BITS & LENGTH_MASK;
    const place = shape & LENGTH_MASK, row = triangle(length), own = triangle(pickLength) + place;
    const diagonal = (place + 1) * length / pickLength | 0;
    let priorSum = 0, sum = 0, at = 0;
    for (const factor = falling[own]; at < diagonal; at++) {
      const prior = rising[row + at] * factor;
      priorSum += prior;
      sum += weights[at] = prior * probabilities[given[start + at]];
    }
    for (const factor = rising[own]; at < length; at++) {
      const prior = falling[row + at] * factor;
      priorSum += prior;
      sum += weights[at] = prior * probabilities[given[start + at]];
    }
    weights[length] = priorSum * NULL_PROBABILITY / (1 - NULL_PROBABILITY) *
      probabilities[NULL_WORD];
    return sum + weights[length];
  }

  choose(): Int16Array {
    const firsts = this.#firsts, occurrences = this.#occurrences, weights = this.#weights;
    const choices = new Int16Array(firsts.at(-1)!);
    for (let word = 0, i = 0; word + 1 < firsts.length; word++) {
      for (this.#loadNextRow(); i < firsts[word + 1]; i++) {
        const shape = occurrences[OCCURRENCE_SIZE * i + 1], length = shape >> 2 * LENGTH_BITS;
        this.#weigh(occurrences[OCCURRENCE_SIZE * i], shape);
        let best = length;
        for (let at = 0; at < length; at++) if (weights[at] > weights[best]) best = at;
        choices[i] = best === length ? -1 : best;
      }
    }
    return choices;
  }

  count(): Counted {
    const { from, to } = this.shard, size = this.#probabilities.length;
    const counts = new Float64Array(size),
      totals = new Float64Array(size),
      met = new Int32Array(size);
    const rows = intList(), tally = { counts, met, metCount: 0, distance: 0 };
    for (let word = from; word < to; word++) {
      this.#loadNextRow();
      this.#expect(word - from, tally);
      this.#storeRow(word, tally, totals, rows);
    }
    const path = ownName(`${this.pass.folder}/rows`);
    using file = new ScratchFile(path, "write");
    file.append(bytesOf(rows.view()));
    return { rows: { path, length: file.length }, totals, distance: tally.distance };
  }

  #expect(word: number, tally: Tally): void {
    const given = this.#given, occurrences = this.#occurrences, weights = this.#weights;
    const { counts, met } = tally, first = this.#firsts[word], end = this.#firsts[word + 1];
    let metCount = 0;
    if (first < end) met[metCount++] = NULL_WORD;
    for (let i = first; i < end; i++) {
      const start = occurrences[OCCURRENCE_SIZE * i], shape = occurrences[OCCURRENCE_SIZE * i + 1];
      const length = shape >> 2 * LENGTH_BITS, scale = 1 / this.#weigh(start, shape);
      for (let at = 0; at < length; at++) {
        const other = given[start + at], count = counts[other];
        if (count === 0) met[metCount++] = other;
        counts[other] = count + weights[at] * scale;
      }
      counts[NULL_WORD] += weights[length] * scale;
      if (this.pass.learnsTension) tally.distance += scale * this.#distance(shape);
    }
    tally.metCount = metCount;
  }

  #distance(shape: number): number {
    const length = shape >> 2 * LENGTH_BITS;
    const here = ((shape & LENGTH_MASK) + 1) / (shape >> LENGTH_BITS & LENGTH_MASK);
    let sum = 0;
    for (let at = 0; at < length; at++) {
      sum += this.#weights[at] * Math.abs((at + 1) / length - here);
    }
    return sum;
  }

  /** Moves the counts of a word to the totals and, unless they are negligible, to its row. */
  #storeRow(
    word: number,
    { counts, met, metCount }: Tally,
    totals: Float64Array,
    rows: List<Int32Array>,
  ): void {
    const { pass: { spellings }, shard: { direction } } = this;
    // The sign marks the cognates that an earlier pass found.
    for (let at = this.#rowStart; at < this.#rowEnd; at += 2) {
      if (this.#stored[at] < 0) counts[~this.#stored[at]] *= -1;
    }
    for (let i = 0; i < metCount; i++) {
      const given = met[i];
      const isCognate = spellings
        ? areAlike(spellings[direction], word, spellings[1 - direction], given)
        : counts[given] < 0;
      const count = Math.abs(counts[given]) + (isCognate ? COGNATE_COUNT : 0);
      counts[given] = 0;
      totals[given] += count + ALPHA;
      if (count < NEGLIGIBLE_COUNT) continue;
      rows.push(isCognate ? ~given : given);
      asFloat[0] = count;
      rows.push(asBits[0]);
    }
    rows.push(ROW_END);
  }
}

/** The counts of the row at hand by given word, and a list of the words that have one. */
interface Tally {
  counts: Float64Array;
  met: Int32Array;
  metCount: number;
  distance: number;
}

const asFloat = new Float32Array(1), asBits = new Int32Array(asFloat.buffer);
