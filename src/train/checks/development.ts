/** Whether tuning on a development set can tell how the model will do on new text. */
import { cached } from "../../maps.ts";
import { type ReadOptions, scanLines, splitTokens } from "../../text/lines.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";

/** Calls `visit` for each line of a file that is one of `lines`, with its places among them. */
async function findLines(
  lines: string[],
  file: string,
  options: ReadOptions,
  visit: (places: number[], line: number) => void,
): Promise<void> {
  const wanted = new VocabularyBuilder(), places = new Map<number, number[]>();
  lines.forEach((line, at) => line && cached(places, wanted.internWord(line), () => []).push(at));
  await scanLines(file, (bytes, start, end, line) => {
    const found = places.get(wanted.find(bytes, start, end));
    if (found) visit(found, line - 1);
  }, options);
}

/** By sentence of the set, the first line of a file, from 0, that has it too. */
export type Repeats = Map<number, number>;

/** The sentences that have a reference in `file`. `visit` sees each line where one has. */
export async function repeatsInText(
  { sources, references }: DevelopmentSet,
  file: string,
  options: ReadOptions,
  visit?: (sentence: number, line: number) => void,
): Promise<Repeats> {
  const repeats: Repeats = new Map();
  await findLines(references.flat(), file, options, (places, line) => {
    for (const sentence of places.map((place) => place % sources.length)) {
      if (!repeats.has(sentence)) repeats.set(sentence, line);
      visit?.(sentence, line);
    }
  });
  return repeats;
}

/** The sentences that the corpus has as a pair, and those whose reference it has. Both are tokenised. */
export async function repeatsInCorpus(
  set: DevelopmentSet,
  corpus: { source: string; target: string },
  options: ReadOptions,
): Promise<{ pairs: Repeats; references: Repeats }> {
  const sourcesAt = new Map<number, number[]>(), pairs: Repeats = new Map();
  await findLines(set.sources, corpus.source, options, (at, line) => sourcesAt.set(line, at));
  const references = await repeatsInText(set, corpus.target, options, (sentence, line) => {
    if (!pairs.has(sentence) && sourcesAt.get(line)?.includes(sentence)) pairs.set(sentence, line);
  });
  return { pairs, references };
}

/** Short sentences recur in any text, so repeats count by their length. */
const MOST_REPEATED = 0.05;

export function areTooMany(repeats: Repeats, { sources }: DevelopmentSet): boolean {
  const lengthOf = (lines: string[]): number => lines.join("").length;
  const repeated = sources.filter((_, sentence) => repeats.has(sentence));
  return lengthOf(repeated) > MOST_REPEATED * lengthOf(sources);
}

const SHORTEST_SHARE = 1 / 3;
/** Sentences of so many tokens can stand for longer ones. */
const LONG_ENOUGH = 5;

/** The tokens of the median line. */
function usualLength(lines: string[]): number {
  const lengths = lines.map((line) => splitTokens(line).length).filter(Boolean);
  return lengths.sort((a, b) => a - b)[lengths.length >> 1];
}

/** Says so if the set is a word list, and the corpus is not. Both are tokenised. */
export function describeWordList(sources: string[], corpus: string[]): string | undefined {
  const [own, usual] = [sources, corpus].map(usualLength);
  if (!(own < LONG_ENOUGH && own <= SHORTEST_SHARE * usual)) return undefined;
  return `its lines have about ${own} tokens and the corpus's have ${usual}; ` +
    "weights that are tuned on a word list do not suit sentences";
}
