/**
 * Learns one list of byte-pair merges for both sides, so that a word that they share is split
 * alike.
 */
import { cached, count } from "../../maps.ts";
import type { Meter, Tick } from "../../progress.ts";
import { splitTokens } from "../../text/lines.ts";
import { lettersOf, mergeAll, WHOLE_WORDS, withoutCapitals } from "../../text/subwords.ts";
import { areSpeltAlike } from "../align/letters.ts";
import { linesOf } from "../scratch/line_file.ts";
import { encoderOf } from "./encode_text.ts";
import { type LearntSide, sampleOf, type SideText } from "./learn_text.ts";

/** Of a model that respells, the merges that apply within words. Chosen on development text. */
const INNER_MERGES = 30;
const TELLING_PAIRS = 500, SHARE_ALIKE = 0.8;

interface Pair {
  text: string;
  count: number;
  /** The words that have had it. */
  words: Set<number>;
}

/** Up to `most` merges, the most frequent pair first; of equals, the one that sorts first. */
export function learnMerges(counts: Map<string, number>, most: number, tick?: Tick): string[] {
  const words = [...counts].map(([word, count]) => ({ units: lettersOf(word) ?? [], count }));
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
export function isRespelling([source, target]: SideText[], pairs: number): boolean {
  const step = Math.ceil(pairs / TELLING_PAIRS);
  const [sources, targets] = [source, target].map(({ blocks }) => [
    ...linesOf(blocks).filter((_, at) => at % step === 0).map(splitTokens),
  ]);
  const verdicts = sources.flatMap((words, at) =>
    words.length > 0 && targets[at].length > 0 ? [areSpeltAlike(words, targets[at])] : []
  );
  return verdicts.filter(Boolean).length > SHARE_ALIKE * verdicts.length;
}

/** Returns the text of the resource `subwords`. */
export function learnSubwords(
  texts: SideText[],
  learnt: LearntSide[],
  { most, respells }: { most: number; respells: boolean },
  meter: Meter,
): string {
  const counts = new Map<string, number>();
  texts.forEach(({ blocks }, side) => {
    const encode = encoderOf(learnt[side]), lines = sampleOf(blocks);
    const tick = meter("counting words", lines.length, "lines");
    lines.forEach((line, at) => {
      for (const token of encode(line).tokens) {
        count(counts, respells ? withoutCapitals(token)[0] : token);
      }
      tick(at);
    });
  });
  const merges = learnMerges(counts, most, meter("merging letters", most, "merges"));
  if (respells) merges.splice(INNER_MERGES, 0, WHOLE_WORDS);
  return `${merges.join("\n")}\n`;
}
