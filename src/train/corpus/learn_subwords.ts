/**
 * Learns one list of byte-pair merges for both sides, so that a word that they share is split
 * alike.
 */
import { cached, count } from "../../maps.ts";
import type { Meter, Tick } from "../../progress.ts";
import { splitTokens } from "../../text/lines.ts";
import {
  Alphabet,
  mergeAll,
  type Setting,
  WHOLE_WORDS,
  withoutCapitals,
} from "../../text/subwords.ts";
import { areSpeltAlike } from "../align/letters.ts";
import type { TrainingPlan } from "../options.ts";
import { encoderOf } from "./encode_text.ts";
import { type LearntSide, sampleOf, type SideText } from "./learn_text.ts";
import { SIDES } from "./read_sides.ts";

/** Of a model that respells, the merges that apply within words. Chosen on development text. */
const INNER_MERGES = 30;
/** A word that is seen this often is not rare. Chosen likewise. */
const FREQUENT = 5;
/** They stand inside words in Persian and in the scripts of India. */
const JOINERS = "\u200c\u200d";
const TELLING_PAIRS = 500, SHARE_ALIKE = 0.8;

interface Pair {
  text: string;
  count: number;
  /** The words that have had it. */
  words: Set<number>;
}

/** Up to `most` merges, the most frequent pair first; of equals, the one that sorts first. */
export function learnMerges(
  counts: Map<string, number>,
  most: number,
  alphabet: Alphabet,
  tick?: Tick,
): string[] {
  const words = [...counts].map(([word, count]) => ({
    units: alphabet.lettersOf(word) ?? [],
    count,
  }));
  const pairs = new Map<string, Pair>(), merges: string[] = [];
  /** Holds every pair that has reached `bar`, so that few are looked at for each merge. */
  let leaders = new Set<Pair>(), bar = Infinity;
  const tally = (word: number, sign: number): void => {
    const { units, count } = words[word];
    for (let at = 1; at < units.length; at++) {
      const text = `${units[at - 1]} ${units[at]}`;
      const pair = cached(pairs, text, () => ({ text, count: 0, words: new Set<number>() }));
      pair.words.add(word);
      if ((pair.count += sign * count) >= bar) leaders.add(pair);
      else leaders.delete(pair);
    }
  };
  const bestOf = (some: Iterable<Pair>): Pair | undefined => {
    let best: Pair | undefined;
    for (const pair of some) {
      if (
        !best || pair.count > best.count || (pair.count === best.count && pair.text < best.text)
      ) best = pair;
    }
    return best;
  };
  words.forEach((_, word) => tally(word, 1));
  while (merges.length < most) {
    if (leaders.size === 0) {
      bar = Math.max(0.8 * (bestOf(pairs.values())?.count ?? 0), 2);
      leaders = new Set(pairs.values().filter(({ count }) => count >= bar));
    }
    const best = bestOf(leaders);
    if (!best) break;
    const [left, right] = best.text.split(" ");
    for (const word of [...best.words]) {
      tally(word, -1);
      words[word].units = mergeAll(words[word].units, left, right);
      tally(word, 1);
    }
    merges.push(best.text);
    tick?.(merges.length);
  }
  return merges;
}

/** Whether the sides are nearly the same text, as two spellings or two close dialects are. */
export function isRespelling(sides: IteratorObject<string>[], pairs: number): boolean {
  const step = Math.ceil(pairs / TELLING_PAIRS);
  const [sources, targets] = sides.map((lines) => [
    ...lines.filter((_, at) => at % step === 0).map(splitTokens),
  ]);
  const verdicts = sources.flatMap((words, at) =>
    words.length > 0 && targets[at].length > 0 ? [areSpeltAlike(words, targets[at])] : []
  );
  return verdicts.filter(Boolean).length > SHARE_ALIKE * verdicts.length;
}

/** The marks and digits that a side writes as letters. */
function furtherLetters(side: LearntSide): string[] {
  const letters = side.version === 1 ? undefined : side.settings.letters;
  return letters
    ? (letters.initial + letters.inner + letters.final).match(/[^\p{L}\p{M}'-]/gu) ?? []
    : [];
}

/** Returns the text of the resource `subwords`. */
export function learnSubwords(
  texts: SideText[],
  learnt: LearntSide[],
  { most, respells, rareWords }:
    & { most: number; respells: boolean }
    & Pick<TrainingPlan, "rareWords">,
  meter: Meter,
): string {
  const counts = new Map<string, number>(), letters = new Set(JOINERS);
  const divided = SIDES.filter((side) => [side, "both"].includes(rareWords ?? "both"));
  texts.forEach(({ blocks }, side) => {
    if (!divided.includes(SIDES[side])) return;
    for (const letter of furtherLetters(learnt[side])) letters.add(letter);
    const encode = encoderOf(learnt[side]), lines = sampleOf(blocks);
    const tick = meter("counting words", lines.length, "lines");
    lines.forEach((line, at) => {
      for (const token of encode(line).tokens) {
        count(counts, respells ? withoutCapitals(token)[0] : token);
      }
      tick(at);
    });
  });
  const tick = meter("merging letters", most, "merges");
  const lines = learnMerges(counts, most, new Alphabet([...letters]), tick);
  if (respells) lines.splice(INNER_MERGES, 0, WHOLE_WORDS);
  const add = (setting: Setting, values: Iterable<string>): void => {
    for (const value of values) lines.push(`${setting}\t${value}`);
  };
  add("letter", letters);
  if (rareWords) {
    add("rare", divided);
    add("frequent", counts.keys().filter((word) => counts.get(word)! >= FREQUENT));
  }
  return `${lines.join("\n")}\n`;
}
