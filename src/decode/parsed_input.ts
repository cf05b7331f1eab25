/** Input sentences that come as trees. Each is still one string, so any queue can carry it. */
import type { SourceSentence } from "../languages/english/clause.ts";
import { pennClauses } from "../languages/english/penn_clauses.ts";
import { toPhraseStructure } from "../languages/phrase_structure.ts";
import { InputError } from "../text/input_error.ts";
import { type ConlluSentence, parseConllu } from "../trees/conllu.ts";
import { parsePenn } from "../trees/penn.ts";
import type { Tree } from "../trees/tree.ts";
import type { InputFormat } from "./translation.ts";

type TreeFormat = Exclude<InputFormat, "text">;

/** Two opening brackets tell a tree from a sentence that begins with a parenthesis. */
export function startsTree(text: string): boolean {
  return /^\s*\(\s*[^\s()]*\s*(\(|$)/.test(text);
}

function conlluTree(text: string): Tree | null {
  let sentences: ConlluSentence[];
  try {
    sentences = parseConllu(text, "");
    if (sentences.length <= 1) return sentences[0] ? toPhraseStructure(sentences[0], "penn") : null;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Only the caller knows the file, and the line on which the sentence starts.
    throw new InputError(error.message.replace(/^:(\d+): /, "row $1 of the sentence: "));
  }
  throw new InputError(`expected one sentence, but found ${sentences.length}`);
}

/** Nothing if the text is to be read as plain words, which is how a failed parse can be given. */
export function readParsed(text: string, format: TreeFormat): SourceSentence | undefined {
  if (format === "penn" && !startsTree(text)) return undefined;
  const tree = format === "penn" ? parsePenn(text) : conlluTree(text);
  return tree ? pennClauses(tree) : { tokens: [], clauses: [], simple: false };
}
