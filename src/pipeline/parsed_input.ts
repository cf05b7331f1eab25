/** Input sentences that come as trees. Each is still one string, so any queue can carry it. */
import type { SourceSentence } from "../languages/english/clause.ts";
import { pennClauses } from "../languages/english/penn_clauses.ts";
import { InputError } from "../text/input_error.ts";
import { TreeReader } from "../trees/read.ts";
import type { Tree } from "../trees/tree.ts";
import type { InputFormat } from "./translation.ts";

type TreeFormat = Exclude<InputFormat, "text">;

/** Two opening brackets tell a tree from a sentence that begins with a parenthesis. */
export function startsTree(text: string): boolean {
  return /^\s*\(\s*[^\s()]*\s*(\(|$)/.test(text);
}

/** Nothing if the text is to be read as plain words, which is how a failed parse can be given. */
export function readParsed(text: string, format: TreeFormat): SourceSentence | undefined {
  if (format === "penn" && !startsTree(text)) return undefined;
  const trees: (Tree | null)[] = [];
  const reader = new TreeReader("", (tree) => trees.push(tree), { format, style: "penn" });
  try {
    text.split(/\r?\n/).forEach((line, i) => reader.push(line, i + 1));
    reader.end();
  } catch (error) {
    // The caller knows where the sentence starts.
    if (error instanceof InputError) throw new InputError(error.message.replace(/^:?\d+: /, ""));
    throw error;
  }
  const [tree, second] = trees.filter((tree) => tree !== null);
  if (second) throw new InputError("expected one tree, but found several");
  return tree ? pennClauses(tree) : { tokens: [], clauses: [], simple: false };
}
