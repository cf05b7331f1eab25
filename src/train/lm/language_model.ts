import { intList } from "../../arrays.ts";
import type { Tick } from "../../progress.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import { numberText } from "../corpus/numbered_text.ts";
import { lengthOf, rowCount } from "../scratch/row_file.ts";
import type { Resources } from "../shards/work.ts";
import { countNgrams, MARKERS, reservedMarker, SENTENCE_END, SENTENCE_START } from "./counts.ts";
import { estimateKneserNey, type Level } from "./kneser_ney.ts";

export interface LanguageModelJob {
  /** Tokenised text, a sentence a line. */
  text: string;
  arpa: string;
  order: number;
  /** For each order, the highest count that is dropped. The last holds for the rest. */
  prune: readonly number[];
}

/** Of the memory, for the occurrences at hand. The rest is for the n-grams that are kept. */
const BATCH_SHARE = 1 / 5;

/** Estimates a model from a text file and writes it as an ARPA file. Returns its size by order. */
export async function estimateLanguageModel(
  { text: file, arpa, order, prune }: LanguageModelJob,
  { folder, memory, meter }: Resources,
  warn: Warn,
): Promise<number[]> {
  const vocabulary = new VocabularyBuilder(), seen = intList();
  for (const marker of MARKERS) vocabulary.internWord(marker);
  const visit = (words: Int32Array, line: number): void => {
    const marker = words.find((word) => word < MARKERS.length);
    if (marker !== undefined) throw reservedMarker(MARKERS[marker], { file, line });
    seen.extend(vocabulary.size - seen.length);
    for (let at = 0; at < words.length; at++) seen.items[words[at]]++;
  };
  const rows = await numberText(file, `${folder}/text`, { vocabulary, meter, visit });
  if (rowCount(rows) === 0) throw new InputError("has no text", { file });
  const text = { rows, counts: seen.view() };
  text.counts[SENTENCE_START] = text.counts[SENTENCE_END] = rowCount(rows);
  const counting = meter("counting", lengthOf(rows) + 2 * rowCount(rows), "words");
  const ngrams = countNgrams(text, order, prune, BATCH_SHARE * memory, counting);
  const levels = estimateKneserNey(ngrams, text.counts, warn), counts = keptCounts(levels);
  const total = counts.reduce((sum, count) => sum + count);
  const words = Array.from(text.counts, (_, word) => vocabulary.word(word));
  await writeLines(arpa, arpaLines(levels, words, meter("writing", total, "n-grams")));
  return counts;
}

export function log10Text(probability: number): string {
  return String(Math.round(Math.log10(probability) * 1e6) / 1e6);
}

/** The number of n-grams of each order in the model. */
function keptCounts(levels: Level[]): number[] {
  return levels.map(({ probabilities }) =>
    probabilities.reduce((sum, p) => sum + Number(p > 0), 0)
  );
}

/** Spells the n-grams of one order, which must be asked for in rising order. */
function speller(levels: Level[], level: number, vocabulary: string[]): (ngram: number) => string {
  if (level === 0) return (word) => vocabulary[word];
  const spellContext = speller(levels, level - 1, vocabulary);
  const firsts = levels[level - 1].ngrams.firstLonger.items,
    words = levels[level].ngrams.words.items;
  let context = -1, text = "";
  return (ngram) => {
    if (ngram >= firsts[context + 1]) {
      do context++; while (ngram >= firsts[context + 1]);
      text = `${spellContext(context)} `;
    }
    return text + vocabulary[words[ngram]];
  };
}

/** The lines of an ARPA file. */
function* arpaLines(levels: Level[], vocabulary: string[], tick: Tick): Generator<string> {
  yield "\\data\\";
  yield* keptCounts(levels).map((count, level) => `ngram ${level + 1}=${count}`);
  let done = 0;
  for (const [level, { probabilities, backoffs }] of levels.entries()) {
    const spell = speller(levels, level, vocabulary);
    yield `\n\\${level + 1}-grams:`;
    for (let n = 0; n < probabilities.length; n++) {
      if (probabilities[n] === 0) continue;
      const entry = `${log10Text(probabilities[n])}\t${spell(n)}`;
      yield backoffs ? `${entry}\t${log10Text(backoffs[n])}` : entry;
      if (++done % 4096 === 0) tick(done);
    }
  }
  yield "\n\\end\\";
}
