import { InputError } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { readNumberedText, sentenceAt, sentenceCount } from "../numbered_text.ts";
import { arpaLines, keptCounts } from "./arpa.ts";
import { countNgrams, MARKERS, reservedMarker } from "./counts.ts";
import { estimateKneserNey } from "./kneser_ney.ts";

export interface LanguageModelJob {
  /** Tokenised text, a sentence a line. */
  text: string;
  arpa: string;
  order: number;
  /** For each order, the highest count that is dropped. The last holds for the rest. */
  prune: number[];
}

export interface LanguageModelReport {
  /** The number of n-grams of each order. */
  counts: number[];
  notices: string[];
}

/** Estimates a language model from a text file and writes it as an ARPA file. */
export async function estimateLanguageModel(job: LanguageModelJob): Promise<LanguageModelReport> {
  const { text, vocabulary } = await readNumberedText(job.text, MARKERS);
  if (sentenceCount(text) === 0) throw new InputError("has no text", { file: job.text });
  for (let sentence = 0; sentence < sentenceCount(text); sentence++) {
    const marker = sentenceAt(text, sentence).find((word) => word < MARKERS.length);
    if (marker === undefined) continue;
    throw reservedMarker(MARKERS[marker], { file: job.text, line: sentence + 1 });
  }
  const notices: string[] = [];
  const levels = estimateKneserNey(countNgrams(text, job.order), job.prune, (notice) => {
    notices.push(notice);
  });
  await writeLines(job.arpa, arpaLines(levels, vocabulary));
  return { counts: keptCounts(levels), notices };
}
