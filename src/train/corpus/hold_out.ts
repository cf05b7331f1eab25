/** Takes a development set out of the corpus, for those who have none. */
import { crc32 } from "node:zlib";
import { readParallelTrees, readTrees } from "../../languages/train.ts";
import { seededRandom } from "../../random.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines } from "../../text/lines.ts";
import { formatPenn } from "../../text/trees/penn.ts";
import type { Tree } from "../../text/trees/tree.ts";
import type { TrainingPlan } from "../options.ts";
import { linesOf } from "../scratch/line_file.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { nameOfSide, readingOf, readSides } from "./read_sides.ts";
import { type Pair, pairsOf } from "./revise_pairs.ts";

const PAIRS_FILE = "pairs.txt",
  SIDE_FILES = ["source.txt", "target.txt"],
  TREES_FILE = "source.trees";

/** Lines that differ only in case, spaces or punctuation have the same. */
const wordingOf = (line: string): string => line.toLowerCase().replace(/[\p{P}\s]+/gu, "");

/** `count` pairs with different sources. A source is no likelier for being repeated. */
function choosePairs(pairs: Iterable<Pair>, count: number, plan: TrainingPlan): Pair[] {
  const { maxLength, maxRatio, tuning: { seed = 1 } } = plan;
  const isFit = (pair: Pair): boolean =>
    pair.every((line, side) =>
      wordingOf(line) !== "" && line.split(" ").length <= maxLength &&
      line.length <= maxRatio * pair[1 - side].length
    );
  type Drawn = [wording: string, { lot: number; pair: Pair }];
  let drawn = new Map<Drawn[0], Drawn[1]>(), highest = Infinity;
  const lowest = (): Drawn[] => [...drawn].sort(([, a], [, b]) => a.lot - b.lot).slice(0, count);
  for (const pair of pairs) {
    const wording = wordingOf(pair[0]), lot = seededRandom(crc32(wording, seed))();
    if (lot >= highest || drawn.has(wording) || !isFit(pair)) continue;
    if (drawn.set(wording, { lot, pair }).size < 2 * count) continue;
    const kept = lowest();
    [drawn, highest] = [new Map(kept), kept.at(-1)![1].lot];
  }
  return lowest().map(([, { pair }]) => pair);
}

/** The numbers of the pairs that share a side with one of `chosen`. */
function pairsLike(chosen: Pair[], pairs: Iterable<Pair>): number[] {
  const wordings = [0, 1].map((side) => new Set(chosen.map((pair) => wordingOf(pair[side]))));
  const numbers: number[] = [];
  let at = 0;
  for (const pair of pairs) {
    if (pair.some((line, side) => wordings[side].has(wordingOf(line)))) numbers.push(at);
    at++;
  }
  return numbers;
}

/** In Penn brackets. A failed parse is an empty line. */
async function treesOf(chosen: Pair[], lines: string[], plan: TrainingPlan): Promise<string[]> {
  const text = { name: nameOfSide(plan, "source"), lines };
  // The corpus stage reports the bad ones.
  const reading = { style: "penn", encoding: plan.encoding, onFault() {} } as const;
  const trees = await readParallelTrees(plan.sourceTrees!, text, reading);
  const bySource = new Map(lines.map((line, at) => [line, trees[at]]));
  return chosen.map(([source]) => bySource.get(source)).map((tree) => tree ? formatPenn(tree) : "");
}

/** Gives the development set, with its trees for a tree-to-string grammar, and the plan's `heldOut`. */
export async function holdOut(
  workspace: Workspace,
  plan: TrainingPlan,
  count: number,
): Promise<{ text: DevelopmentSet; sourceTrees?: (Tree | null)[]; heldOut: string }> {
  const { isTreeToString } = plan.extraction;
  const { inputs, options } = readingOf(plan), { maxLength, maxRatio, tuning } = plan;
  const { file } = await workspace.run({
    name: "hold-out",
    inputs: isTreeToString ? [...inputs, plan.sourceTrees] : inputs,
    options: [options, count, maxLength, maxRatio, tuning.seed],
    async run(context) {
      // The corpus stage reads the same files, and says what there is to say of them.
      const quietly = { ...context, notice() {}, progress() {} };
      const { texts, pairs } = await readSides(plan, quietly);
      const sides = texts.map(({ blocks }) => blocks);
      const chosen = choosePairs(pairsOf(sides), count, plan);
      const numbers = pairsLike(chosen, pairsOf(sides));
      if (chosen.length < count || 2 * numbers.length > pairs) {
        throw new InputError(
          `has ${counted(pairs, "pair")}, and --hold-out ${count} would leave too few to train on`,
          { file: nameOfSide(plan, "source") },
        );
      }
      const write = (name: string, lines: unknown[]): Promise<void> =>
        writeAtomically(context.file(name), `${lines.join("\n")}\n`);
      await write(PAIRS_FILE, numbers);
      for (const [side, name] of SIDE_FILES.entries()) {
        await write(name, chosen.map((pair) => pair[side]));
      }
      if (isTreeToString) {
        await write(TREES_FILE, await treesOf(chosen, [...linesOf(sides[0])], plan));
      }
      return numbers.length - count;
    },
    summarize: (duplicates) =>
      `${counted(count, "pair")} to tune on; they and ${counted(duplicates, "duplicate")} ` +
      "count as empty in the corpus",
  });
  const [sources, targets] = await Promise.all(SIDE_FILES.map((name) => readLines(file(name))));
  const sourceTrees = isTreeToString ? await readTrees(file(TREES_FILE)) : undefined;
  return { text: { sources, references: [targets] }, sourceTrees, heldOut: file(PAIRS_FILE) };
}
