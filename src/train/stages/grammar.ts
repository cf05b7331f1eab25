import { basename } from "node:path";
import { InputError } from "../../text/input_error.ts";
import { scanLines, splitTokens } from "../../text/lines.ts";
import { extractGrammar } from "../extract/extract_grammar.ts";
import { minCountFor } from "../extract/pruning.ts";
import type { GrammarFiles } from "./configuration.ts";
import { beginInduction, type ConstraintOptions } from "./constraints.ts";
import type { Corpus } from "./corpus.ts";
import { copyFile } from "./publish.ts";
import { counted, type Workspace } from "./workspace.ts";

type ExtractionJob = Parameters<typeof extractGrammar>[0];

/** What decides the rules, besides the corpus. It must be JSON data. */
export type ExtractionSettings = Pick<
  ExtractionJob,
  "grammar" | "hiero" | "ghkm" | "scoring" | "extractor"
>;

export interface GrammarOptions extends ConstraintOptions {
  extraction: ExtractionSettings;
  /** Rarer rules are dropped. If absent, only as many are as `memory` demands. */
  minCount?: number;
  /** The user's own grammar, in place of alignment and extraction. */
  ruleTable?: string;
  glueGrammar?: string;
  unknownLhs?: string;
  threads: number;
  memory: number;
}

const PROGRESS_INTERVAL_MS = 5000;

/** Passes on a step's first report, and then one every few seconds. */
function throttled(progress: (message: string) => void, signal?: AbortSignal) {
  let last = { step: "", time: 0 };
  return (step: string, done: number, total: number): void => {
    signal?.throwIfAborted();
    const time = performance.now();
    if (step === last.step && time - last.time < PROGRESS_INTERVAL_MS) return;
    progress(step === last.step ? `${step}, ${Math.floor(100 * done / total)}%` : step);
    last = { step, time };
  };
}

export async function extractRules(
  workspace: Workspace,
  corpus: Corpus,
  alignment: string,
  options: GrammarOptions,
  maxRules: number,
): Promise<GrammarFiles> {
  const { source, target, sourceTrees, targetTrees } = corpus;
  const { extraction, induction, analyses, threads, memory, minCount } = options;
  const { file, result } = await workspace.run({
    name: "grammar",
    inputs: [source, target, alignment, targetTrees, ...induction ? [sourceTrees, analyses] : []],
    options: { ...extraction, induction, minCount },
    async run({ folder, progress, notice, signal }) {
      const constraints = await beginInduction(corpus, options, folder);
      const { ruleTable, glueGrammar, unknownLhs, ...counts } = await extractGrammar({
        ...extraction,
        source,
        target,
        alignment,
        targetTrees,
        annotator: constraints?.annotator,
        minCount,
        maxRules,
        out: folder,
        threads,
        memory,
        warn: notice,
        progress: throttled(progress, signal),
      });
      if (counts.rules === 0) throw new InputError("no rule could be extracted from the corpus");
      const names = [ruleTable, glueGrammar, unknownLhs].map((path) => path ? basename(path) : "");
      return { ...counts, names, resources: [...await constraints?.finish() ?? []] };
    },
    summarize: ({ rules, pairs }) => `${counted(rules, "rule")} from ${counted(pairs, "pair")}`,
    stillHolds: ({ census, minCount: kept }) =>
      census !== undefined && kept === (minCount ?? minCountFor(census, maxRules)),
  });
  if (result.droppedRules > 0) {
    const cause = minCount === undefined ? "so that the model fits in --memory, as by" : "by";
    const dropped = counted(result.droppedRules, "rare rule");
    workspace.report(`left out ${dropped} ${cause} --min-count ${result.minCount}`, "grammar");
  }
  if (result.rules > maxRules) {
    workspace.report(`--memory has room for only about ${counted(maxRules, "rule")}`, "grammar");
  }
  const { names, scoreNames, resources = [] } = result;
  const files = grammarFiles(names.map((name) => name && file(name)), scoreNames.length);
  return {
    ...files,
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
