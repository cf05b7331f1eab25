import { type FeatureStructure, formatStructure, parseStructure } from "./feature_structure.ts";
import { records } from "./records.ts";

const NO_INFORMATION: readonly FeatureStructure[] = [new Map()];

/** The readings of words. Each distinct structure is held once, however many words have it. */
export class Lexicon {
  readonly #words = new Map<string, FeatureStructure[]>();
  readonly #byText = new Map<string, FeatureStructure>();

  /** Reads taco's format, `word ||| structure`. With `wanted`, other words are left out. */
  static parse(lines: Iterable<string>, file: string, wanted?: (word: string) => boolean): Lexicon {
    const lexicon = new Lexicon();
    for (const { key, value, at } of records(lines, file, "word ||| [FEATURE:value]")) {
      if (wanted && !wanted(key)) continue;
      if (!lexicon.#byText.has(value)) lexicon.#byText.set(value, parseStructure(value, at));
      lexicon.add(key, value);
    }
    return lexicon;
  }

  /** Adds a reading, given as a structure or in taco's notation. */
  add(word: string, reading: FeatureStructure): void {
    const text = formatStructure(reading);
    let structure = this.#byText.get(text);
    if (structure === undefined) this.#byText.set(text, structure = parseStructure(text));
    const readings = this.#words.get(word);
    if (!readings) this.#words.set(word, [structure]);
    else if (!readings.includes(structure)) readings.push(structure);
  }

  has(word: string): boolean {
    return this.#words.has(word);
  }

  words(): IterableIterator<string> {
    return this.#words.keys();
  }

  /** A word without an entry has one empty reading, and so constrains nothing. */
  readings(word: string): readonly FeatureStructure[] {
    return this.#words.get(word) ?? NO_INFORMATION;
  }

  /** The lexicon in taco's format, which has no room for words with `#` first or `|||` in them. */
  format(): string {
    return [...this.#words.keys()].filter((word) => !/^#|\|\|\||\|$/.test(word)).sort()
      .flatMap((word) => this.readings(word).map((r) => `${word} ||| ${formatStructure(r)}\n`))
      .join("");
  }
}
