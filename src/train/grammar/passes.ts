import { MIB } from "../../arrays.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import type { WeightedRange } from "../corpus/weights.ts";
import { removeBuckets } from "../scratch/bucket_file.ts";
import { lengthOf, rowCount } from "../scratch/row_file.ts";
import { onThreads } from "../shards/threads.ts";
import { evenRanges, rangesOfWeight, type Resources, shareOf } from "../shards/work.ts";
import { type CountSummary, splitAnnotations, work as counting } from "./counter.ts";
import { addUp, goodTuringDiscounts } from "./good_turing.ts";
import { work as extracting } from "./occurrences.ts";
import type { Job } from "./job.ts";
import type { AnnotatorPlugin, ExtractOptions } from "./options.ts";
import { missingWordRules, RuleScorer, work as scoring } from "./scorer.ts";
import { planSlices } from "./spill.ts";
import { type Survey, surveyRules } from "./survey/survey.ts";
import { labelName } from "./symbols.ts";

export interface TableSummary extends Partial<Pick<Survey, "minSeen" | "census">> {
  rules: number;
  droppedRules: number;
  /** The pairs that had links and, if needed, a tree. */
  pairs: number;
  leftHandSides: number[];
}

/**
 * In source words. A shard's sightings are held whole, and each shard is a file to every later
 * task.
 */
const SMALLEST_SHARD = 1000, LARGEST_SHARD = 60_000;
/** Enough tasks to share out evenly. */
const TASKS = 32;
/**
 * A slice is held with its sort keys, and its text, three times as long, waits in several copies.
 */
const SLICES_IN_MEMORY = 64;

/** All pairs of a shard have one weight, so that no record need hold it. */
function shardsOf({ corpus: { source } }: Job, weights?: WeightedRange[]): WeightedRange[] {
  const words = Math.min(Math.max(lengthOf(source) / TASKS, SMALLEST_SHARD), LARGEST_SHARD);
  return (weights ?? [{ from: 0, to: rowCount(source), weight: 1 }]).flatMap((
    { from, to, weight },
  ) =>
    rangesOfWeight(to - from, (at) => lengthOf(source, from + at, from + at + 1), words)
      .map((shard) => ({ from: from + shard.from, to: from + shard.to, weight }))
  );
}

const sum = <Item>(items: Item[], of: (item: Item) => number): number =>
  items.reduce((total, item) => total + of(item), 0);

/** Surveys if it is to prune, then extracts, counts by target side, and scores by source side. */
export async function writeRuleTable(
  path: string,
  job: Job,
  { annotator, source, pruning, minCount = 0, weights }: ExtractOptions,
  resources: Resources,
): Promise<TableSummary> {
  const { memory, threads, meter } = resources,
    { corpus, folder } = job,
    shards = shardsOf(job, weights);
  // A worker costs more to start than a tiny corpus takes.
  const local = shards.length > 1 ? resources.local : onThreads(1);
  const sliceBytes = Math.max(1024, Math.min(128 * MIB, memory / threads / SLICES_IN_MEMORY));
  const survey = pruning && await surveyRules(job, shards, pruning, resources);
  const extracted = await Array.fromAsync(resources.shards(
    extracting,
    { ...job, picks: survey?.picks },
    shards.map((shard, number) => ({ ...shard, number })),
    shareOf(meter, "extracting", rowCount(corpus.source), "pairs"),
  ));
  if (survey) removeBuckets(survey.picks);
  const occurrences = extracted.flatMap(({ chunks }) => chunks);
  if (occurrences.length === 0) {
    const needs = `word alignments${
      corpus.trees ? ` and a ${corpus.labelled ?? "target"} tree` : ""
    }`;
    throw new InputError(`no rule could be extracted; a pair needs ${needs}`, { file: source });
  }

  const slices = planSlices(occurrences, sliceBytes);
  const tasks = evenRanges(slices.length, Math.min(shards.length, TASKS))
    .map(({ from, to }, task) => ({ task, slices: slices.slice(from, to) }));
  const summaries = await Array.fromAsync(local(
    counting,
    { folder, tasks: tasks.length, minShare: job.annotator?.minShare },
    tasks,
    shareOf(meter, "counting", sum(occurrences, ({ length }) => length) / MIB, "MiB"),
  ));
  for (const path of new Set(occurrences.map(({ path }) => path))) Deno.removeSync(path);

  const counted = sum(summaries, ({ rules }) => rules);
  const countsOfCounts = survey?.countsOfCounts ??
    addUp(summaries.map((summary) => summary.countsOfCounts));
  const input = {
    corpus,
    options: job.scoring,
    minCount,
    discounts: job.scoring.goodTuring ? goodTuringDiscounts(countsOfCounts) : [],
    annotations: formatAnnotations(summaries, corpus.treeTables.labels, annotator),
  };
  const bySource = planSlices(summaries.flatMap(({ chunks }) => chunks), sliceBytes);
  const scored = local(scoring, input, bySource, shareOf(meter, "scoring", counted, "rules"));
  const covered = new Set<number>();
  let rules = 0, addedRules = 0;
  await writeAtomically(
    path,
    async function* () {
      for await (const lines of scored) {
        rules += lines.rules;
        for (const word of lines.words) covered.add(word);
        yield lines.text;
      }
      // With target labels, nothing tells which one such a rule should have.
      if (!survey || corpus.labelled === "target" || !job.scoring.wordRules) return;
      const missing = missingWordRules(corpus, covered);
      addedRules = missing.length;
      yield new RuleScorer(input).scoreWords(missing);
    }(),
  );
  return {
    rules: rules + addedRules,
    droppedRules: (survey?.rules ?? counted) - rules,
    minSeen: survey?.minSeen,
    census: survey?.census,
    pairs: sum(extracted, ({ pairs }) => pairs),
    leftHandSides: summaries.flatMap((summary) => [...summary.leftHandSides]),
  };
}

/** The text for each task's annotation numbers. `format` sees the same order on any run. */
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
