/** Word edit distance within a band about the diagonal, as sacreBLEU's TER bounds it. */

const BAND = 25;

export interface Alignment {
  distance: number;
  /** For each word of either side, whether it matches none of the other. */
  isWrong: boolean[];
  isMissed: boolean[];
  /** For each reference word, how many of the hypothesis's words come up to and with it. */
  ends: number[];
}

/** Compares hypotheses of one length with one reference. */
export class EditDistance {
  /** A row for each prefix of the hypothesis, from the column `#starts[i]` on. */
  readonly #rows: Float32Array[] = [];
  readonly #starts: number[] = [];

  constructor(readonly reference: readonly string[], length: number) {
    const slope = length > 0 ? reference.length / length : 1, columns = reference.length + 1;
    // Rows must overlap, however steep the diagonal.
    const band = slope / 2 > BAND ? Math.ceil(slope / 2 + BAND) : BAND;
    for (let i = 0; i <= length; i++) {
      const diagonal = Math.floor(i * slope), start = Math.max(0, diagonal - band);
      const end = i === 0 || i === length ? columns : Math.min(columns, diagonal + band);
      this.#starts.push(start);
      this.#rows.push(new Float32Array(end - start));
    }
    this.#rows[0].set([...this.#rows[0].keys()]);
  }

  of(words: readonly string[]): number {
    for (let i = 1; i <= words.length; i++) {
      const row = this.#rows[i];
      for (let k = 0, j = this.#starts[i], left = Infinity; k < row.length; k++, j++) {
        row[k] = left = Math.min(this.#paired(words, i, j), this.#cost(i - 1, j) + 1, left + 1);
      }
    }
    return this.#cost(words.length, this.reference.length);
  }

  /** Of equally good paths it takes TERCOM's: it pairs words if it can, or else drops one. */
  align(words: readonly string[]): Alignment {
    const { reference } = this, distance = this.of(words), ends = reference.map(() => 0);
    const isWrong = words.map(() => true), isMissed = reference.map(() => true);
    for (let i = words.length, j = reference.length; i > 0 && j > 0;) {
      const cost = this.#cost(i, j);
      ends[j - 1] = i;
      if (cost === this.#paired(words, i, j)) {
        i--;
        j--;
        isWrong[i] = isMissed[j] = words[i] !== reference[j];
      } else if (cost === this.#cost(i - 1, j) + 1) ends[j - 1] = --i;
      else j--;
    }
    return { distance, isWrong, isMissed, ends };
  }

  #cost(i: number, j: number): number {
    const row = this.#rows[i], k = j - this.#starts[i];
    return k >= 0 && k < row.length ? row[k] : Infinity;
  }

  /** The cost of two prefixes if their last words are paired. */
  #paired(words: readonly string[], i: number, j: number): number {
    if (j === 0) return Infinity;
    return this.#cost(i - 1, j - 1) + (words[i - 1] === this.reference[j - 1] ? 0 : 1);
  }
}
