/** Lends the words of a term the readings of a lexicon, by way of the known words that end alike. */
import { cached, count, ranked } from "../../maps.ts";
import { type FeatureStructure, formatStructure, valueAt } from "./feature_structure.ts";
import type { Lexicon } from "./lexicon.ts";

/** Words of a lexicon, which agree in place of a term's. */
export interface StandIns {
  /** One for each of the term's. */
  words: string[];
  /** The one whose readings the whole term has. */
  head?: string;
}

/** How many times more a known word counts for each further letter that it shares. */
const LETTER_WORTH = 5;
const LEAST_SHARED = 2;

const hasTag = (readings: readonly FeatureStructure[], tags: RegExp): boolean =>
  readings.some((reading) => tags.test(String(valueAt(reading, ["CAT"]))));
/** Of STTS and of Universal Dependencies. A verb must not bend its subject to fit it. */
const NOUNS = /^(?:NN|NE|NOUN|PROPN)$/, ADJECTIVES = /^ADJA?$/;

const hasCapital = (word: string): boolean => /^\p{Lu}/u.test(word);

function sharedEnding(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.at(-1 - length) === b.at(-1 - length)) length++;
  return length;
}

interface Known {
  word: string;
  lower: string;
  /** Its readings as text. */
  paradigm: string;
  /** The first letters of its genders, if it is a noun. */
  genders: string;
}

export class Analogies {
  /** The nouns and adjectives. Only those are coined. The most frequent come first. */
  #known?: Known[];
  readonly #found = new Map<string, string>();

  /**
   * Of the words with one paradigm, that of the highest `frequency` stands in. It is -Infinity for a
   * form that no text had, which does not count.
   */
  constructor(readonly lexicon: Lexicon, readonly frequency: (word: string) => number) {}

  /** `gender` is that of the term's first noun, as `m`, `f` or `n`. */
  standInsFor(term: readonly string[], gender?: string): StandIns {
    const words = term.map((word) => this.lexicon.has(word) ? word : this.#like(word));
    const first = (tags: RegExp): number =>
      words.findIndex((word) => hasTag(this.lexicon.readings(word), tags));
    let head = first(NOUNS);
    if (gender) {
      head = Math.max(head, 0);
      words[head] = this.#like(term[head], gender);
    } else if (words.length === 1) head = Math.max(head, first(ADJECTIVES));
    return { words, head: words[head] };
  }

  /** A word with the likeliest paradigm for this one, or itself if none ends like it. */
  #like(word: string, gender?: string): string {
    if (!gender && !/\p{L}$/u.test(word)) return word;
    return cached(this.#found, `${word} ${gender}`, () => {
      const votes = new Map<string, number>();
      const lower = word.toLowerCase();
      for (const known of this.#known ??= this.#listKnown()) {
        const shared = sharedEnding(lower, known.lower);
        const fits = gender
          ? known.genders === gender
          : shared >= LEAST_SHARED && hasCapital(known.word) === hasCapital(word);
        if (!fits) continue;
        // The last part of a compound decides, against any number of words that only rhyme.
        const worth = shared + Number(shared === known.lower.length && shared > LEAST_SHARED);
        count(votes, known.paradigm, LETTER_WORTH ** worth);
      }
      const [best] = ranked(votes)[0] ?? [];
      return this.#known.find(({ paradigm }) => paradigm === best)?.word ?? word;
    });
  }

  #listKnown(): Known[] {
    const texts = new Map<FeatureStructure, string>();
    const seen = [...this.lexicon.words()].map((word) => [word, this.frequency(word)] as const)
      .filter(([, frequency]) => frequency > -Infinity);
    return ranked(new Map(seen)).flatMap(([word]) => {
      const readings = this.lexicon.readings(word), isNoun = hasTag(readings, NOUNS);
      if (!isNoun && !hasTag(readings, ADJECTIVES)) return [];
      const paradigm = readings.map((each) => cached(texts, each, () => formatStructure(each)))
        .sort().join();
      const genders = new Set(isNoun ? paradigm.toLowerCase().match(/(?<=gender:)\w/g) : []);
      return { word, lower: word.toLowerCase(), paradigm, genders: [...genders].join("") };
    });
  }
}
