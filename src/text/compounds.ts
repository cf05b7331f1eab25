const SHORTEST_PART = 4;
const MOST_PARTS = 4;
const LONGEST_COMPOUND = 64;
/** Rarer words are too often typing errors to serve as parts. */
const LEAST_PART_COUNT = 3;

export interface Split {
  parts: string[];
  /** The sum of the logarithms of the parts' counts. */
  logCount: number;
}

/**
 * Splits a word where the geometric mean of its parts' counts exceeds its own count (Koehn and
 * Knight 2003). A part is matched in any case and written in its most frequent one.
 */
export class CompoundSplitter {
  readonly #words = new Map<string, { form: string; count: number }>();
  readonly #fillers: string[];

  /**
   * @param counts the words of the training text, as from {@link countCompoundParts}
   * @param wholeFrom the count from which a word is never split
   */
  constructor(
    counts: [string, number][],
    fillers: string[],
    readonly wholeFrom: number = Infinity,
  ) {
    this.#fillers = ["", ...fillers];
    for (const [form, count] of counts) {
      const known = this.#words.get(form.toLowerCase());
      if (known) known.count += count;
      else this.#words.set(form.toLowerCase(), { form, count });
    }
  }

  split(word: string): string[] {
    if (word.length < 2 * SHORTEST_PART || word.length > LONGEST_COMPOUND) return [word];
    const lower = word.toLowerCase(), count = this.#words.get(lower)?.count ?? 1;
    if (count >= this.wholeFrom) return [word];
    let best = { parts: [word], mean: Math.log(count) };
    for (const { parts, logCount } of this.#splits(lower, MOST_PARTS)) {
      const mean = logCount / parts.length;
      if (parts.length > 1 && mean > best.mean) best = { parts, mean };
    }
    return best.parts;
  }

  /** The whole word, and then all its splits from the likeliest on. */
  rank(word: string): Split[] {
    const lower = word.toLowerCase(), logCount = Math.log(this.#words.get(lower)?.count ?? 1);
    const splits = word.length > LONGEST_COMPOUND ? [] : [...this.#splits(lower, MOST_PARTS)];
    const mean = ({ parts, logCount }: Split): number => logCount / parts.length;
    return [
      { parts: [word], logCount },
      ...splits.filter(({ parts }) => parts.length > 1).sort((a, b) => mean(b) - mean(a)),
    ];
  }

  *#splits(text: string, mostParts: number): Generator<Split> {
    for (let end = SHORTEST_PART; end <= text.length; end++) {
      const head = this.#words.get(text.slice(0, end));
      if (!head) continue;
      const logCount = Math.log(head.count);
      if (end === text.length) yield { parts: [head.form], logCount };
      else if (mostParts > 1) {
        for (const filler of this.#fillers.filter((filler) => text.startsWith(filler, end))) {
          for (const tail of this.#splits(text.slice(end + filler.length), mostParts - 1)) {
            yield { parts: [head.form, ...tail.parts], logCount: logCount + tail.logCount };
          }
        }
      }
    }
  }
}

/** The words that can be parts of compounds, with their counts, the most frequent first. */
export function countCompoundParts(sentences: Iterable<string[]>): [string, number][] {
  const counts = new Map<string, number>();
  for (const tokens of sentences) {
    for (const token of tokens) counts.set(token, (counts.get(token) ?? 0) + 1);
  }
  return [...counts]
    .filter(([word, count]) => count >= LEAST_PART_COUNT && word.length >= SHORTEST_PART)
    .filter(([word]) => /^\p{L}+$/u.test(word))
    .sort((a, b) => b[1] - a[1]);
}
