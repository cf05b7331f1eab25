import { basename } from "node:path";
import { prepareConstraints, relationsFile } from "../../languages/train.ts";
import { InputError } from "../../text/input_error.ts";
import { scanLines, splitTokens } from "../../text/lines.ts";
import type { Corpus } from "../corpus/stage.ts";
import { relativeWeights } from "../corpus/weights.ts";
import type { GrammarFiles } from "../model/parts.ts";
import type { TrainingPlan } from "../options.ts";
import { copyFile } from "../workspace/files.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { constraintInputs, dependenciesOf } from "./constraints.ts";
import { extractGrammar } from "./extract_grammar.ts";
import { DEFAULT_TABLE_LIMIT, fittingMinSeen, usualMinSeen } from "./pruning.ts";

export async function extractRules(
  workspace: Workspace,
  corpus: Corpus,
  alignment: string,
  options: TrainingPlan,
  maxRules: number,
): Promise<GrammarFiles> {
  const { source, target, sourceTrees, targetTrees, textProcessing } = corpus;
  const { extraction, induction, minCount, minSeen, tableLimit = DEFAULT_TABLE_LIMIT } = options;
  const pruning = minCount === undefined
    ? { minSeen: minSeen ?? usualMinSeen(corpus.words), tableLimit }
    : undefined;
  const weights = relativeWeights(corpus.parts);
  // Unless the user chose it, `minSeen` rises as far as the memory demands.
  const room = minSeen === undefined ? maxRules : undefined;
  const trees = extraction.isTreeToString ? sourceTrees : targetTrees;
  const { file, result } = await workspace.run({
    name: "grammar",
    inputs: [source, target, alignment, trees, ...constraintInputs(corpus, options)],
    options: { ...extraction, induction, minCount, pruning, weights },
    async run({ folder, notice, resources }) {
      const constraints = induction && await prepareConstraints({
        ...induction,
        target,
        sourceTrees,
        targetTrees: targetTrees!,
        dependencies: dependenciesOf(corpus, options),
        agreement: relationsFile(options.agreement),
        analyses: options.analyses,
        out: folder,
        report: notice,
      });
      const { ruleTable, glueGrammar, unknownLhs, ...counts } = await extractGrammar({
        ...extraction,
        source,
        target,
        alignment,
        sourceTrees,
        targetTrees,
        textProcessing,
        annotator: constraints?.annotator,
        minCount,
        weights,
        pruning: pruning && { ...pruning, maxRules: room },
        out: folder,
        warn: notice,
      }, resources);
      if (counts.rules === 0) throw new InputError("no rule could be extracted from the corpus");
      const names = [ruleTable, glueGrammar, unknownLhs].map((path) => path ? basename(path) : "");
      const { files = [], added = { ruleFeatures: [] } } = await constraints?.finish(ruleTable) ??
        {};
      return { ...counts, added, names, resources: [...files] };
    },
    summarize: ({ rules, droppedRules, pairs, added: { inflectedRules = 0 } }) =>
      `${counted(rules, "rule")} from ${counted(pairs, "pair")}` +
      (droppedRules > 0 ? `, without ${counted(droppedRules, "rare one")}` : "") +
      (inflectedRules > 0 ? `, and ${counted(inflectedRules, "rule")} for other inflections` : ""),
    stillHolds: ({ census, minSeen }) =>
      !pruning || minSeen === fittingMinSeen(census!, pruning.minSeen, room),
  });
  if (result.minSeen !== pruning?.minSeen) {
    workspace.report(
      `left out more rules so that the model fits in --memory, as by --min-seen ${result.minSeen}`,
      "grammar",
    );
  }
  if (result.rules > maxRules) {
    workspace.report(`--memory has room for only about ${counted(maxRules, "rule")}`, "grammar");
  }
  const { names, scoreNames, resources, added } = result;
  return {
    ...grammarFiles(names, file),
    scoreCount: scoreNames.length,
    isTreeToString: extraction.isTreeToString,
    ruleFeatures: added.ruleFeatures,
    wordClasses: added.wordClasses && file(added.wordClasses),
    gapScoreCount: extraction.scoring?.gapDegrees ? 2 : 0,
    resources: Object.fromEntries(resources.map(([resource, name]) => [resource, file(name)])),
  };
}

export async function adoptGrammar(
  workspace: Workspace,
  { ruleTable, glueGrammar, unknownLhs }: TrainingPlan,
): Promise<GrammarFiles> {
  const { file, result } = await workspace.run({
    name: "grammar",
    inputs: [ruleTable, glueGrammar, unknownLhs],
    async run({ file }) {
      const adopt = async (path: string | undefined, name: string) => {
        if (!path) return "";
        // Moses knows a gzipped table by its name alone.
        if (await isGzipped(path)) name += ".gz";
        await copyFile(path, file(name));
        return name;
      };
      const scoreCount = await countScores(ruleTable!);
      const names = [
        await adopt(ruleTable, "rule-table"),
        await adopt(glueGrammar, "glue-grammar"),
        await adopt(unknownLhs, "unknown-lhs"),
      ];
      return { names, scoreCount };
    },
    summarize: () => `taken from ${ruleTable}`,
  });
  return { ...grammarFiles(result.names, file), scoreCount: result.scoreCount };
}

/** From the names that a stage's record keeps, of which the last may be empty. */
function grammarFiles(names: string[], file: (name: string) => string) {
  const [ruleTable, glueGrammar, unknownLhs] = names.map((name) => name && file(name));
  return { ruleTable, glueGrammar, unknownLhs: unknownLhs || undefined };
}

async function isGzipped(path: string): Promise<boolean> {
  using file = await Deno.open(path);
  const head = new Uint8Array(2);
  await file.read(head);
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The number of scores that the first rule has. */
async function countScores(file: string): Promise<number> {
  let count = 0;
  await scanLines(file, (bytes, start, end, line) => {
    if (count > 0) return;
    const text = new TextDecoder().decode(bytes.subarray(start, end));
    count = splitTokens(text.split("|||")[2] ?? "").length;
    if (count > 0 || text.trim() === "") return;
    throw new InputError("expected source ||| target ||| scores", { file, line });
  });
  if (count === 0) throw new InputError("has no rules", { file });
  return count;
}
