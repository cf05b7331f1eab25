/**
 * The known words that an unknown one may be: another spelling, a form of its stem, or several in a
 * row.
 */
import { vocabularySize, wordOf } from "../../text/vocabulary.ts";
import { type Dictionary, keyOf, placeOfKey } from "./dictionary.ts";

export interface Analysis {
  /** Numbers in the dictionary. */
  words: number[];
  /** Whether the first only begins as the unknown word does, and so does its translation. */
  isBeginning?: boolean;
  /** The unknown word's parts before its last hyphen, which are copied. */
  copied?: string[];
  /** About the letters by which they differ from the unknown word. */
  distance: number;
}

const SHORTEST_STEM = 4, SHORTEST_PART = 3, MOST_PARTS = 3;
const SHORTEST_MISTYPED = 6, TYPING_DISTANCE = 2, SPLIT_DISTANCE = 1, COPY_DISTANCE = 2;
/** So many keys that begin with a stem are looked at. */
const KEYS_A_STEM = 40;
const MOST_ANALYSES = 4, MOST_DISTANCE = 4;
/** The letters that a word e times as frequent may be further off. */
const FREQUENCY_WORTH = 0.3;

/** The most letters that are cut from the end of a word, and that are added in their place. */
type Reach = [cut: number, added: number];
const ENDING: Reach = [3, 3], PART: Reach = [2, 2], EXACT: Reach = [0, 0];

export class Analyser {
  /** `heldOut` is a word of the dictionary to take as unknown. */
  constructor(readonly dictionary: Dictionary, readonly heldOut?: number) {}

  /** The likeliest first. */
  analyse(word: string): Analysis[] {
    const key = keyOf(word);
    const found = this.#best(
      [
        ...this.#withStem(key, ENDING),
        ...this.#retyped(key),
        ...this.#splits(key, MOST_PARTS),
      ].filter(({ distance }) => distance <= MOST_DISTANCE),
      MOST_ANALYSES,
    );
    return found[0]?.distance < MOST_DISTANCE ? found : [...found, ...this.#afterHyphen(word)];
  }

  /** What stands before it is often a name, as in Gandhi-Statue. */
  #afterHyphen(word: string): Analysis[] {
    const copied = word.split("-").filter(Boolean), key = keyOf(copied.pop()!);
    if (copied.length === 0 || key.length < SHORTEST_PART) return [];
    return this.#best(this.#withStem(key, PART), 1)
      .map(({ words, distance }) => ({ words, copied, distance: distance + COPY_DISTANCE }));
  }

  /** For a first part that is known only from compounds, whose translations begin alike too. */
  #beginningWith(key: string): Analysis[] {
    if (key.length < SHORTEST_STEM) return [];
    const { firstWord, firstEntry, translations, phrases } = this.dictionary;
    const openings = new Set<string>();
    for (const [at, added] of this.#keysFrom(key, KEYS_A_STEM)) {
      const word = firstWord[at];
      const [opening, next] = wordOf(phrases, translations[firstEntry[word]]).split(" ");
      if (!next || added < SHORTEST_PART || word === this.heldOut) continue;
      if (openings.has(opening)) return [{ words: [word], isBeginning: true, distance: 1 }];
      openings.add(opening);
    }
    return [];
  }

  #best(analyses: Analysis[], count: number): Analysis[] {
    const { logCounts } = this.dictionary, seen = new Set<string>();
    const cost = ({ words, distance }: Analysis): number =>
      distance - FREQUENCY_WORTH * Math.min(...words.map((word) => logCounts[word]));
    return analyses.sort((a, b) => cost(a) - cost(b))
      .filter(({ words }) => seen.size < seen.add(words.join()).size).slice(0, count);
  }

  /** The first `most` keys that begin with `stem`, and the letters that each adds to it. */
  *#keysFrom(stem: string, most: number): Generator<[key: number, added: number]> {
    const { keys } = this.dictionary, first = placeOfKey(this.dictionary, stem);
    for (let at = first; at < Math.min(first + most, vocabularySize(keys)); at++) {
      const other = wordOf(keys, at);
      if (!other.startsWith(stem)) return;
      yield [at, other.length - stem.length];
    }
  }

  #withStem(key: string, [mostCut, mostAdded]: Reach): Analysis[] {
    const { firstWord } = this.dictionary, found: Analysis[] = [];
    for (let cut = 0; cut <= mostCut && (cut === 0 || key.length - cut >= SHORTEST_STEM); cut++) {
      const stem = key.slice(0, key.length - cut);
      const room = stem.length < SHORTEST_STEM ? 0 : Math.min(mostAdded, stem.length - 2 - cut);
      for (const [at, added] of this.#keysFrom(stem, room > 0 ? KEYS_A_STEM : 1)) {
        if (added > Math.max(room, 0)) continue;
        for (let word = firstWord[at]; word < firstWord[at + 1]; word++) {
          if (word !== this.heldOut) found.push({ words: [word], distance: cut + added });
        }
      }
    }
    return found;
  }

  /** With a letter left out, or two swapped. */
  #retyped(key: string): Analysis[] {
    const keys: string[] = [];
    for (let at = 1; key.length >= SHORTEST_MISTYPED && at < key.length - 1; at++) {
      const head = key.slice(0, at);
      keys.push(head + key.slice(at + 1), head + key[at + 1] + key[at] + key.slice(at + 2));
    }
    return keys.flatMap((key) => this.#withStem(key, EXACT))
      .map(({ words }) => ({ words, distance: TYPING_DISTANCE }));
  }

  #splits(key: string, mostParts: number): Analysis[] {
    const found: Analysis[] = [];
    for (let at = SHORTEST_PART; at <= key.length - SHORTEST_PART + 1; at++) {
      const beginning = key.slice(0, at), heads = this.#withStem(beginning, PART);
      if (mostParts === MOST_PARTS) heads.push(...this.#beginningWith(beginning));
      const [head] = this.#best(heads, 1);
      if (!head) continue;
      // A key has one letter where the parts meet in the same.
      for (const rest of [key.slice(at), key.slice(at - 1)]) {
        if (rest.length < SHORTEST_PART) continue;
        const whole = this.#withStem(rest, PART);
        const canSplit = whole.length === 0 && mostParts > 2 && head.distance <= 1;
        const [tail] = this.#best(canSplit ? this.#splits(rest, mostParts - 1) : whole, 1);
        if (!tail) continue;
        // Short words turn up inside others by chance.
        const weaknesses = Number(at < SHORTEST_STEM) + Number(rest.length < SHORTEST_STEM) +
          Number(rest.length > key.length - at);
        found.push({
          words: [...head.words, ...tail.words],
          isBeginning: head.isBeginning,
          distance: head.distance + tail.distance + SPLIT_DISTANCE + weaknesses,
        });
      }
    }
    return found;
  }
}
