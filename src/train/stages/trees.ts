import { scanTrees } from "../../languages/treebanks.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { Skipping } from "../../text/skipping.ts";
import { fitTree } from "../../trees/fitting.ts";
import { formatPenn } from "../../trees/penn.ts";
import type { LearntSide } from "./learn_text.ts";

/** One side of the corpus. */
export interface SideText extends Pick<LearntSide<unknown>, "encode"> {
  file: string;
  lines: string[];
}

/**
 * Reads a side's trees in any format, and gives each in Penn brackets with the tokens as its leaves. As
 * text, since a corpus of tree objects takes many times the memory. A bad one counts as a failed parse.
 */
export async function prepareTrees(
  file: string,
  text: SideText,
  encoding: string | undefined,
  warn: Warn,
): Promise<string[]> {
  const brackets: string[] = [], skipping = new Skipping(), { length } = text.lines;
  await scanTrees(file, (tree, line) => {
    const at = brackets.push("") - 1;
    if (!tree || at >= length) return;
    const { written, tokens } = text.encode(text.lines[at]),
      fitted = fitTree(tree, written, tokens);
    if (typeof fitted !== "string") brackets[at] = formatPenn(fitted);
    else skipping.add(new InputError(`${fitted} (${text.file}:${at + 1})`, { file, line }));
  }, { encoding, onFault: skipping.add });
  if (brackets.length !== length) {
    const cause = `has ${brackets.length} trees, but ${text.file} has ${length} lines`;
    throw new InputError(`${cause}; a failed parse is an empty line`, { file });
  }
  skipping.finish(length, "trees", warn);
  return brackets;
}
