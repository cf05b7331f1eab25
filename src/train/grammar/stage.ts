import { basename } from "node:path";
import { InputError } from "../../text/input_error.ts";
import { scanLines, splitTokens } from "../../text/lines.ts";
import type { Corpus } from "../corpus/stage.ts";
import type { GrammarFiles } from "../model/parts.ts";
import { copyFile } from "../workspace/publish.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { beginInduction, constraintInputs, type ConstraintOptions } from "./constraints.ts";
import { extractGrammar } from "./extract_grammar.ts";
import { DEFAULT_TABLE_LIMIT, fittingMinSeen, usualMinSeen } from "./pruning.ts";

type ExtractionJob = Parameters<typeof extractGrammar>[0];

/** What decides the rules, besides the corpus. It must be JSON data. */
export type ExtractionSettings = Pick<
  ExtractionJob,
  "grammar" | "hiero" | "ghkm" | "scoring" | "extractor"
>;

export interface GrammarOptions extends ConstraintOptions {
  extraction: ExtractionSettings;
  /** In place of the usual pruning, only rules with a lower count are dropped. */
  minCount?: number;
  /** If absent, it rises as far as the memory demands. */
  minSeen?: number;
  tableLimit?: number;
  /** The user's own grammar, in place of alignment and extraction. */
  ruleTable?: string;
  glueGrammar?: string;
  unknownLhs?: string;
}

export async function extractRules(
  workspace: Workspace,
  corpus: Corpus,
  alignment: string,
  options: GrammarOptions,
  maxRules: number,
): Promise<GrammarFiles> {
  const { source, target, targetTrees } = corpus;
  const { extraction, induction, minCount, minSeen, tableLimit = DEFAULT_TABLE_LIMIT } = options;
  const pruning = minCount === undefined
    ? { minSeen: minSeen ?? usualMinSeen(corpus.words), tableLimit }
    : undefined;
  const room = minSeen === undefined ? maxRules : undefined;
  const { file, result } = await workspace.run({
    name: "grammar",
    inputs: [source, target, alignment, targetTrees, ...constraintInputs(corpus, options)],
    options: { ...extraction, induction, minCount, pruning },
    async run({ folder, notice, resources }) {
      const constraints = await beginInduction(corpus, options, folder, notice);
      const { ruleTable, glueGrammar, unknownLhs, ...counts } = await extractGrammar({
        ...extraction,
        source,
        target,
        alignment,
        targetTrees,
        annotator: constraints?.annotator,
        minCount,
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
  const files = grammarFiles(names.map((name) => name && file(name)), scoreNames.length);
  return {
    ...files,
    ruleFeatures: added.ruleFeatures,
    wordClasses: added.wordClasses && file(added.wordClasses),
    gapScoreCount: extraction.scoring?.gapDegrees ? 2 : 0,
    resources: Object.fromEntries(resources.map(([resource, name]) => [resource, file(name)])),
  };
}

export async function adoptGrammar(
  workspace: Workspace,
  { ruleTable, glueGrammar, unknownLhs }: GrammarOptions,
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
  return grammarFiles(result.names.map((name) => name && file(name)), result.scoreCount);
}

function grammarFiles(
  [ruleTable, glueGrammar, unknownLhs]: string[],
  scoreCount: number,
): GrammarFiles {
  return { ruleTable, glueGrammar, unknownLhs: unknownLhs || undefined, scoreCount };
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
