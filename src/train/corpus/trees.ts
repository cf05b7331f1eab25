import type { LabelStyle } from "../../languages/mod.ts";
import {
  fitWords,
  formatWords,
  phraseScheme,
  scanTrees,
  type Scheme,
  SENTENCES_TO_GUESS_FROM,
  treeCountError,
  type Word,
  wordsOf,
} from "../../languages/train.ts";
import type { Meter } from "../../progress.ts";
import { Skipping } from "../../text/corpora/skipping.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { fitTree } from "../../text/trees/fitting.ts";
import { formatPenn } from "../../text/trees/penn.ts";
import type { Tree } from "../../text/trees/tree.ts";
import type { LineWriter } from "../scratch/line_file.ts";
import type { Encoder } from "./encode_text.ts";

/** The side of the corpus that the trees are parses of. */
interface ParsedText {
  file: string;
  lines: Iterator<string>;
  length: number;
  encode: Encoder;
}

export interface TreeLabels {
  scheme: Scheme;
  /** Present if the trees were CoNLL-U. */
  style?: LabelStyle;
}

const LONGEST_TAG = 6;

/**
 * Reads a side's trees in any format, and writes each in Penn brackets with the tokens as its
 * leaves. A bad one counts as a failed parse.
 */
export async function prepareTrees(
  file: string,
  text: ParsedText,
  into: { trees: LineWriter; dependencies?: LineWriter },
  options: { encoding?: string; meter: Meter; style?: LabelStyle },
  warn: Warn,
): Promise<TreeLabels> {
  const skipping = new Skipping(), { length } = text, { trees, dependencies } = into;
  const first: Tree[] = [];
  let labels: TreeLabels | undefined, count = 0;
  // The next line that has tokens, and the number of empty ones before it.
  let next: ReturnType<Encoder> | undefined, emptyLines = 0;
  const readLine = (): void => {
    for (let line = text.lines.next(); !line.done; line = text.lines.next(), emptyLines++) {
      next = text.encode(line.value);
      if (next.tokens.length > 0) return;
    }
    next = undefined;
  };
  const write = (tree?: Tree, words: Word[] = []): void => {
    trees.push(tree ? formatPenn(tree) : "");
    dependencies?.push(formatWords(words));
    if (emptyLines > 0) emptyLines--;
    else readLine();
  };
  // Most parsers write no tree for an empty line. That shows when a tree fits the line after it.
  let skipsEmptyLines = false;
  readLine();
  await scanTrees(file, (tree, line, origin) => {
    count++;
    labels ??= origin && { scheme: origin.scheme, style: origin.style };
    if (tree && first.length < SENTENCES_TO_GUESS_FROM) first.push(tree);
    const written = next?.written() ?? [],
      fitted = tree && next && fitTree(tree, written, next.tokens);
    const fits = fitted && typeof fitted !== "string";
    if (emptyLines > 0 && fits) skipsEmptyLines = true;
    if (emptyLines > 0 && !(skipsEmptyLines && (tree || origin?.sentence.words.length))) {
      return write();
    }
    while (emptyLines > 0) write();
    if (fits) {
      return write(
        fitted,
        dependencies && origin && fitWords(wordsOf(origin.sentence), written, next!.tokens),
      );
    }
    write();
    if (fitted) {
      skipping.add(new InputError(`${fitted} (${text.file}:${trees.length})`, { file, line }));
    }
  }, { ...options, onFault: skipping.add, longestTag: dependencies && LONGEST_TAG });
  while (emptyLines > 0 && !next) write();
  if (trees.length !== length) throw treeCountError(file, count, text.file, length);
  skipping.finish(length, "trees", warn);
  trees.finish();
  dependencies?.finish();
  return labels ?? { scheme: phraseScheme(first) };
}
