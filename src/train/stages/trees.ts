import { scanTrees } from "../../languages/treebanks.ts";
import type { Meter } from "../../progress.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { Skipping } from "../../text/skipping.ts";
import { fitTree } from "../../trees/fitting.ts";
import { formatPenn } from "../../trees/penn.ts";
import type { LineWriter } from "../scratch/line_file.ts";
import type { Encoder } from "./encode_text.ts";

/** One side of the corpus. */
export interface SideText {
  file: string;
  lines: Iterator<string>;
  length: number;
  encode: Encoder;
}

/**
 * Reads a side's trees in any format, and writes each in Penn brackets with the tokens as its leaves.
 * A bad one counts as a failed parse.
 */
export async function prepareTrees(
  file: string,
  text: SideText,
  into: LineWriter,
  options: { encoding?: string; meter: Meter },
  warn: Warn,
): Promise<void> {
  const skipping = new Skipping(), { length } = text;
  await scanTrees(file, (tree, line) => {
    const { done, value } = text.lines.next();
    if (!tree || done) return into.push("");
    const { written, tokens } = text.encode(value), fitted = fitTree(tree, written(), tokens);
    if (typeof fitted !== "string") return into.push(formatPenn(fitted));
    into.push("");
    skipping.add(new InputError(`${fitted} (${text.file}:${into.length})`, { file, line }));
  }, { ...options, onFault: skipping.add });
  if (into.length !== length) {
    const cause = `has ${into.length} trees, but ${text.file} has ${length} lines`;
    throw new InputError(`${cause}; a failed parse is an empty line`, { file });
  }
  skipping.finish(length, "trees", warn);
  into.finish();
}
