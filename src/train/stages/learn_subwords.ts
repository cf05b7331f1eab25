/**
 * Learns one list of byte-pair merges for both sides, so that a word that they share is split
 * alike.
 */
import type { Meter, Tick } from "../../progress.ts";
import { lettersOf, mergeAll } from "../../text/subwords.ts";
import { encoderOf } from "./encode_text.ts";
import { type LearntSide, sampleOf, type SideText } from "./learn_text.ts";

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
      if (!pairs.has(text)) pairs.set(text, { text, count: 0, words: new Set() });
      const pair = pairs.get(text)!;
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

/** Returns the text of the resource `subwords`. */
export function learnSubwords(
  texts: SideText[],
  learnt: LearntSide[],
  most: number,
  meter: Meter,
): string {
  const counts = new Map<string, number>();
  texts.forEach(({ blocks }, side) => {
    const encode = encoderOf(learnt[side]), lines = sampleOf(blocks);
    const tick = meter("counting words", lines.length, "lines");
    lines.forEach((line, at) => {
      for (const token of encode(line).tokens) counts.set(token, (counts.get(token) ?? 0) + 1);
      tick(at);
    });
  });
  return `${learnMerges(counts, most, meter("merging letters", most, "merges")).join("\n")}\n`;
}
