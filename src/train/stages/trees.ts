import { scanTrees } from "../../languages/treebanks.ts";
import { describeLocation, InputError, type Warn } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { splitTokens } from "../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../trees/match_leaves.ts";
import { formatPenn, parsePenn } from "../../trees/penn.ts";
import { leaves } from "../../trees/tree.ts";
import type { SideText } from "./learn_text.ts";
import { counted } from "./workspace.ts";

const MISMATCHES_SHOWN = 5;
/** Parsers garble a sentence now and then. More than this share means the wrong file. */
const TOLERATED_SHARE = 0.1;

/** Writes the trees, one a line, with the given lines' tokens as their leaves. */
export type TreeWriter = (path: string, lines: string[]) => Promise<void>;

/** Reads the trees of `text` in any format. One that differs from its sentence counts as failed. */
export async function prepareTrees(
  file: string,
  text: SideText,
  { textFile, encoding }: { textFile: string; encoding?: string },
  warn: Warn,
): Promise<TreeWriter> {
  const sentences = text.sentences.length;
  // As text, since a corpus of tree objects takes many times the memory.
  const brackets: string[] = [];
  const mismatches: string[] = [];
  await scanTrees(file, (tree, line) => {
    const at = brackets.push("") - 1;
    if (!tree || at >= sentences) return;
    text.adoptLeaves(at, leaves(tree).map(({ label }) => label));
    const mismatch = leafMismatch(tree, text.words(at));
    if (mismatch) mismatches.push(`${describeLocation({ file, line })}: ${mismatch}`);
    else brackets[at] = formatPenn(tree);
  }, { encoding });

  if (brackets.length !== sentences) {
    const cause = `has ${brackets.length} trees, but ${textFile} has ${sentences} lines`;
    throw new InputError(`${cause}; a failed parse is an empty line`, { file });
  }
  if (mismatches.length > sentences * TOLERATED_SHARE) {
    throw new InputError(
      `${mismatches[0]}; ${mismatches.length} of ${sentences} trees differ from ${textFile}`,
    );
  }
  for (const mismatch of mismatches.slice(0, MISMATCHES_SHOWN)) warn(mismatch);
  if (mismatches.length > 0) {
    warn(`left out ${counted(mismatches.length, "tree")} with leaves that differ from ${textFile}`);
  }
  return (path, lines) =>
    writeLines(path, brackets.values().map((penn, at) => penn && respelled(penn, lines[at])));
}

function respelled(penn: string, line: string): string {
  const tree = parsePenn(penn)!;
  respellLeaves(tree, splitTokens(line));
  return formatPenn(tree);
}
