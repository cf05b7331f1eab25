import type { LabelStyle } from "../../languages/phrase_structure.ts";
import { scanTrees } from "../../languages/treebanks.ts";
import { fitWords, formatWords, type Word, wordsOf } from "../../languages/universal/words.ts";
import type { Meter } from "../../progress.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { Skipping } from "../../text/skipping.ts";
import { fitTree } from "../../trees/fitting.ts";
import { formatPenn } from "../../trees/penn.ts";
import type { Tree } from "../../trees/tree.ts";
import type { LineWriter } from "../scratch/line_file.ts";
import type { Encoder } from "./encode_text.ts";

/** One side of the corpus. */
export interface SideText {
  file: string;
  lines: Iterator<string>;
  length: number;
  encode: Encoder;
}

const LONGEST_TAG = 6;

/**
 * Reads a side's trees in any format, and writes each in Penn brackets with the tokens as its
 * leaves. A bad one counts as a failed parse. Returns the style of their labels, if they were
 * CoNLL-U.
 */
export async function prepareTrees(
  file: string,
  text: SideText,
  into: { trees: LineWriter; dependencies?: LineWriter },
  options: { encoding?: string; meter: Meter },
  warn: Warn,
): Promise<LabelStyle | undefined> {
  const skipping = new Skipping(), { length } = text, { trees, dependencies } = into;
  let style: LabelStyle | undefined;
  const write = (tree?: Tree, words: Word[] = []): void => {
    trees.push(tree ? formatPenn(tree) : "");
    dependencies?.push(formatWords(words));
  };
  await scanTrees(file, (tree, line, origin) => {
    const { done, value } = text.lines.next();
    style ??= origin?.style;
    if (!tree || done) return write();
    const { written, tokens } = text.encode(value), fitted = fitTree(tree, written(), tokens);
    if (typeof fitted !== "string") {
      return write(
        fitted,
        dependencies && origin && fitWords(wordsOf(origin.sentence), written(), tokens),
      );
    }
    write();
    skipping.add(new InputError(`${fitted} (${text.file}:${trees.length})`, { file, line }));
  }, { ...options, onFault: skipping.add, longestTag: dependencies && LONGEST_TAG });
  if (trees.length !== length) {
    const cause = `has ${trees.length} trees, but ${text.file} has ${length} lines`;
    throw new InputError(`${cause}; a failed parse is an empty line`, { file });
  }
  skipping.finish(length, "trees", warn);
  trees.finish();
  dependencies?.finish();
  return style;
}
