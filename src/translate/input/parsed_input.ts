/** Input sentences that come as trees. Each is still one string, so any queue can carry it. */
import { toPhraseStructure } from "../../languages/mod.ts";
import { InputError } from "../../text/input_error.ts";
import type { SplitSentence } from "../../text/reading.ts";
import { type ConlluWord, parseConllu, surfaceTokens } from "../../text/trees/conllu.ts";
import { withoutEscapes } from "../../text/trees/match_leaves.ts";
import { marksFailure, parsePenn } from "../../text/trees/penn.ts";
import { leaves, type Tree } from "../../text/trees/tree.ts";
import type { InputFormat } from "../options.ts";

/** A sentence as a parser gave it. */
export interface Parsed extends SplitSentence {
  /** Null if the parser failed. */
  tree: Tree | null;
  /** Of CoNLL-U: its rows, which have labels of their own. */
  rows?: ConlluWord[];
}

/** Two opening brackets tell a tree from a sentence that begins with a parenthesis. */
export function startsTree(text: string): boolean {
  return /^\s*\(\s*[^\s()]*\s*(\(|$)/.test(text);
}

function readConllu(rows: string): Parsed | string {
  const sentences = parseConllu(rows, ""), [sentence] = sentences;
  if (sentences.length > 1) {
    throw new InputError(`expected one sentence, but found ${sentences.length}`);
  }
  if (!sentence?.words.length) return sentence?.metadata.get("text") ?? "";
  const tokens = surfaceTokens(sentence), tree = toPhraseStructure(sentence, "penn");
  return {
    tree,
    rows: sentence.words,
    words: sentence.words.map(({ form }) => form),
    written: tokens.map(({ form }) => form),
    text: tokens.some(({ joinsNext }) => joinsNext)
      ? tokens.map(({ form, joinsNext }) => joinsNext ? form : `${form} `).join("")
      : undefined,
  };
}

export function isTreeFormat(format?: InputFormat): format is "penn" | "conllu" {
  return format === "penn" || format === "conllu";
}

/** A string is to be read as plain text, which is how a failed parse can be given. */
export function readParsed(text: string, format: "penn" | "conllu"): Parsed | string {
  if (format === "penn") {
    if (!startsTree(text) && !marksFailure(text)) return text;
    const tree = parsePenn(text), words = tree ? leaves(tree).map(({ label }) => label) : [];
    // BitPar's mark quotes the sentence.
    return /^\s*No parse for:? "(.*)"\s*$/.exec(text)?.[1] ??
      { tree, words, written: words.map(withoutEscapes) };
  }
  try {
    return readConllu(text);
  } catch (error) {
    if (!(error instanceof InputError) || error.line === undefined) throw error;
    // Only the caller knows the file, and the line on which the sentence starts.
    throw new InputError(`row ${error.line} of the sentence: ${error.reason}`);
  }
}
