import { InputError } from "../../text/input_error.ts";
import { writeAtomically } from "../../text/files.ts";
import { splitAnnotations } from "./annotation.ts";
import type { CountSummary } from "./counter.ts";
import { Crew } from "./crew.ts";
import { goodTuringDiscounts } from "./good_turing.ts";
import type { AnnotatorPlugin, ExtractOptions } from "./options.ts";
import { minCountFor } from "./pruning.ts";
import { rowCount } from "./row_file.ts";
import { planSlices } from "./spill.ts";
import type { Job } from "./steps.ts";
import { labelName } from "./symbols.ts";

export const PAIRS_A_TASK = 200;

export interface TableSummary {
  rules: number;
  /** The rules left out for a count below `minCount`. */
  droppedRules: number;
  minCount: number;
  /** Of all rules, dropped or not; see pruning.ts. */
  census: number[];
  /** The pairs that had links and, if needed, a tree. */
  pairs: number;
  leftHandSides: number[];
}

/** Extracts, counts by target side, and scores by source side, each pass on all threads. */
export async function writeRuleTable(
  path: string,
  job: Job,
  sliceBytes: number,
  { annotator, progress = () => {}, source, minCount, maxRules = Infinity }: ExtractOptions,
): Promise<TableSummary> {
  using crew = new Crew(job.threads);
  await crew.everyone((call, thread) => call("startExtracting", job, thread));
  const total = rowCount(job.corpus.source);
  const used = await Array.fromAsync(crew.share(
    Array.from({ length: Math.ceil(total / PAIRS_A_TASK) }, (_, task) => task * PAIRS_A_TASK),
    (call, first) => call("extract", first, Math.min(total, first + PAIRS_A_TASK)),
    (done) => progress("extracting", Math.min(total, done * PAIRS_A_TASK), total),
  ));

  const occurrences = (await crew.everyone((call) => call("startCounting"))).flat();
  if (occurrences.length === 0) {
    const needs = job.corpus.trees ? "word alignments and a target tree" : "word alignments";
    throw new InputError(`no rule could be extracted; a pair needs ${needs}`, { file: source });
  }
  await Array.fromAsync(crew.share(
    planSlices(occurrences, sliceBytes),
    (call, slice) => call("count", slice),
    (done, total) => progress("counting", done, total),
  ));
  const summaries = await crew.everyone((call) => call("finishCounting"));
  for (const spent of new Set(occurrences.map((chunk) => chunk.path))) await Deno.remove(spent);

  const countsOfCounts = addUp(summaries.map((summary) => summary.countsOfCounts));
  const census = addUp(summaries.map((summary) => summary.census));
  minCount ??= minCountFor(census, maxRules);
  const totals = {
    minCount,
    discounts: job.scoring.goodTuring ? goodTuringDiscounts(countsOfCounts) : [],
    annotations: formatAnnotations(summaries, job.corpus.treeTables.labels, annotator),
  };
  await crew.everyone((call) => call("startScoring", totals));
  await writeAtomically(
    path,
    crew.share(
      planSlices(summaries.flatMap((summary) => summary.chunks), sliceBytes),
      (call, slice) => call("score", slice),
      (done, total) => progress("scoring", done, total),
    ),
  );
  const rules = sum(await crew.everyone((call) => call("finishScoring")));
  return {
    rules,
    droppedRules: sum(summaries.map((summary) => summary.rules)) - rules,
    minCount,
    census,
    pairs: sum(used),
    leftHandSides: summaries.flatMap((summary) => [...summary.leftHandSides]),
  };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function addUp(rows: number[][]): number[] {
  return rows[0].map((_, column) => sum(rows.map((row) => row[column])));
}

/** The text for each thread's annotation numbers. `format` sees the same order on any run. */
function formatAnnotations(summaries: CountSummary[], labels: string[], plugin?: AnnotatorPlugin) {
  const numbers = Map.groupBy(summaries.flatMap((s) => [...s.annotations]), ([key]) => key);
  const texts = new Map<number, string>();
  for (const key of [...numbers.keys()].sort()) {
    const [lhs, ...winners] = splitAnnotations(key);
    const text = plugin!.format(winners, labelName(labels, Number(lhs)));
    for (const [, number] of numbers.get(key)!) texts.set(number, text);
  }
  return texts;
}
