/** What in the texts would make a score mislead. */
import { composeAccents } from "../../text/encodings.ts";
import { segment } from "../../text/reversible/scanner.ts";
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";
import type { ScoringOptions } from "./scores.ts";
import { splitForTer, TOKENIZERS } from "./tokenize.ts";

type Split = (line: string) => string[];

const SAMPLE_LINES = 200;
/** In letters. Even Inuktitut's words are shorter on average. */
const LONGEST_MEAN_WORD = 25;
/** The stops and commas that ASCII lacks, such as the danda, next to a letter. */
const JOINED_STOP = /[\p{L}\p{M}](?!\p{ASCII})\p{Terminal_Punctuation}/u;

function count(lines: string[], pattern: RegExp): number {
  return lines.join(" ").match(pattern)?.length ?? 0;
}

/** Whether most words are left run together. */
function leavesUnsegmented(lines: string[], split: Split): boolean {
  const tokens = lines.flatMap(split);
  const runs = tokens.join(" ").match(new RegExp(`${UNSPACED_LETTER}{1,2000}`, "gv")) ?? [];
  if (runs.flatMap(segment).length - runs.length > tokens.length / 2) return true;
  // The runtime has no dictionary of other scripts.
  const words = tokens.filter((token) => /\p{L}/u.test(token));
  return count(words, /(?!\p{ASCII})[\p{L}\p{M}]/gu) > LONGEST_MEAN_WORD * words.length;
}

/** Whether a good share of the lines keep their script's punctuation on a word. */
function leavesStops(lines: string[], split: Split): boolean {
  return lines.filter((line) => JOINED_STOP.test(split(line).join(" "))).length > lines.length / 10;
}

/** Says which of the metrics cannot find the words of the reference, and what can. */
export function* tokenizerWarnings(
  reference: string[],
  options: ScoringOptions,
): Generator<string> {
  const { metrics = ["bleu", "chrf"], tokenize, chrfWordOrder } = options;
  const step = Math.ceil(reference.length / SAMPLE_LINES);
  const lines = reference.filter((line, i) => i % step === 0 && line.trim() !== "");
  const letters = count(lines, /\p{L}/gu), han = count(lines, /\p{sc=Han}/gu);
  const kana = count(lines, /[\p{sc=Hiragana}\p{sc=Katakana}]/gu);
  const isChinese = han > letters / 3 && kana < han / 10;
  if (metrics.includes("bleu")) {
    const split = TOKENIZERS[tokenize];
    if (leavesStops(lines, split) && !leavesUnsegmented(lines, TOKENIZERS.intl)) {
      yield `${tokenize} leaves this script's punctuation on its words, which distorts BLEU; use --tokenize intl`;
    } else if (leavesUnsegmented(lines, split)) {
      const remedy = `use --tokenize ${isChinese ? "zh" : "char"}`;
      yield `the text is unsegmented, so BLEU with ${tokenize} means little; ${remedy}`;
    }
  }
  if (metrics.includes("chrf") && chrfWordOrder && leavesUnsegmented(lines, TOKENIZERS.none)) {
    yield "the text is unsegmented, so chrF finds no words in it; leave out --chrf-word-order";
  }
  if (metrics.includes("ter") && leavesUnsegmented(lines, (line) => splitForTer(line, options))) {
    const remedy = isChinese
      ? "add --ter-normalized --ter-asian-support"
      : "put spaces between its words first";
    yield `the text is unsegmented, so TER means little; ${remedy}`;
  }
}

export function hasDecomposedAccents(lines: string[]): boolean {
  return lines.some((line) => composeAccents(line) !== line);
}

/** Whether most lines have a tab between two texts. */
export function hasColumns(lines: readonly string[]): boolean {
  const texts = lines.map((line) => line.trim()).filter(Boolean);
  return texts.filter((text) => text.includes("\t")).length > texts.length / 2;
}
