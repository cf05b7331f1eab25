/**
 * The classes of a language model over tags and inflections. It prefers what no constraint demands,
 * such as the genitive after a noun, or a verb in the number of a subject that was only glued to it.
 */
import { cached } from "../../../maps.ts";
import { formatStructure } from "../../../model/constraints/feature_structure.ts";
import { Numbering } from "../../../model/constraints/value_sets.ts";
import type { WordReadings } from "./relations.ts";
import { takesPart } from "./tags.ts";

/** So many of the commonest words are each a class, unless they have one of the open tags. */
const COMMON_WORDS = 100;
const OPEN_TAGS = ["NN", "NE", "ADJA"];
/** A word that the corpus lacks is copied from the source, and is most often a name. */
export const CLASS_OF_UNKNOWN_WORDS = "NE";

export class WordClasses {
  readonly ofWord: Map<string, string> = new Map();
  readonly #readings = new Numbering();
  readonly #byReadings = new Map<unknown, number>();

  /** `words` have their commonest tags, and come commonest first. */
  constructor(words: [word: string, tag: string][], readonly lookUp: WordReadings) {
    words.forEach(([word, tag], rank) => {
      if (rank < COMMON_WORDS && !OPEN_TAGS.includes(tag)) this.ofWord.set(word, `${tag}:${word}`);
      else this.add(word, tag);
    });
  }

  add(word: string, tag: string): void {
    cached(this.ofWord, word, () => this.#classOf(word, tag));
  }

  #classOf(word: string, tag: string): string {
    if (tag === CLASS_OF_UNKNOWN_WORDS || !takesPart(tag)) return tag;
    const readings = this.lookUp(word, tag);
    const number = cached(
      this.#byReadings,
      readings,
      () => this.#readings.id(readings.map(formatStructure).sort().join()),
    );
    return `${tag}.${number}`;
  }
}
