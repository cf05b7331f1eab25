/** What the readers of language models share. */
import type { Meter } from "../../progress.ts";
import { InputError, type Location, type Warn } from "../../text/input_error.ts";
import { MAX_NGRAMS, type NgramTableBuilder } from "./builder.ts";
import { SENTENCE_END, SENTENCE_START } from "./table.ts";

export interface LanguageModelOptions {
  warn?: Warn;
  meter?: Meter;
  /** Reads a positive log probability as 0, with a warning, where it would be an error. */
  clampPositive?: boolean;
  /** As in BerkeleyLM, an unknown word pays no back-off weights if an ARPA file lacks `<unk>`. */
  flatUnknown?: boolean;
}

/** The highest order that KenLM's format can state. */
export const MAX_ORDER = 255;

/** The number of n-grams of all lengths, checked against the limit. */
export function totalNgrams(counts: number[], at: Location): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total <= MAX_NGRAMS) return total;
  throw new InputError(`declares ${total} n-grams; the limit is ${MAX_NGRAMS}, so prune it`, at);
}

export function requireSentenceMarkers(builder: NgramTableBuilder, at: Location): void {
  const absent = [SENTENCE_START, SENTENCE_END].filter((word) => !builder.hasUnigram(word));
  if (absent.length === 0) return;
  throw new InputError(
    `the unigrams lack ${absent.map((word) => builder.words.word(word)).join(" and ")}, ` +
      "without which whole sentences cannot be scored; estimate the model again with sentence " +
      "markers (SRILM: leave out -no-sos and -no-eos; IRSTLM: run add-start-end.sh on the text)",
    at,
  );
}
