import type { Location } from "../../text/input_error.ts";
import { type FeatureStructure, formatStructure, parseStructure } from "./feature_structure.ts";
import { canBeKey, records } from "./records.ts";

const NO_INFORMATION: readonly FeatureStructure[] = [new Map()];

/** The readings of words. Each distinct structure is held once, however many words have it. */
export class Lexicon {
  readonly #words = new Map<string, FeatureStructure[]>();
  readonly #byText = new Map<string, FeatureStructure>();

  /** Reads taco's format, `word ||| structure`. */
  static parse(lines: Iterable<string>, file: string): Lexicon {
    const lexicon = new Lexicon();
    for (const { key, value, at } of records(lines, file, "word ||| [FEATURE:value]")) {
      lexicon.#enter(key, lexicon.#intern(value, at));
    }
    return lexicon;
  }

  /** Adds a reading, given as a structure or in taco's notation. */
  add(word: string, reading: FeatureStructure): void {
    this.#enter(word, this.#intern(formatStructure(reading)));
  }

  #intern(text: string, at?: Location): FeatureStructure {
    const known = this.#byText.get(text);
    if (known !== undefined) return known;
    const parsed = parseStructure(text, at), canonical = formatStructure(parsed);
    const structure = this.#byText.get(canonical) ?? parsed;
    this.#byText.set(text, structure).set(canonical, structure);
    return structure;
  }

  #enter(word: string, structure: FeatureStructure): void {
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

  /** The lexicon in taco's format, without the words that it cannot hold. */
  format(): string {
    return [...this.#words.keys()].filter(canBeKey).sort()
      .flatMap((word) => this.readings(word).map((r) => `${word} ||| ${formatStructure(r)}\n`))
      .join("");
  }
}
