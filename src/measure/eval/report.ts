/** Evaluations as text. */
import type { Comparison } from "./bootstrap.ts";
import type { Evaluation, ForEachMetric, ScoringOptions } from "./scores.ts";

/** The metrics to show, each with sacreBLEU's name for it. */
export type Shown = { key: keyof ForEachMetric<unknown>; label: string }[];

export function shownMetrics(
  { metrics = ["bleu", "chrf"], chrfWordOrder = 0 }: ScoringOptions,
): Shown {
  const labels = { bleu: "BLEU", chrf: `chrF2${"+".repeat(chrfWordOrder)}`, ter: "TER" };
  return [...new Set(metrics)].map((key) => ({ key, label: labels[key] }));
}

/** A line for each metric, after its name. */
function labelled(shown: Shown, describe: (key: Shown[0]["key"]) => string): string[] {
  const width = Math.max(...shown.map(({ label }) => label.length));
  return shown.map(({ key, label }) => `${label.padEnd(width)} ${describe(key)}`);
}

function describeComparison({ baseline, difference, interval, p }: Comparison): string {
  const signed = (value: number) => (value < 0 ? "" : "+") + value.toFixed(2);
  return `${signed(difference)} against the baseline's ${baseline.toFixed(2)} ` +
    `(95% interval ${interval.map(signed).join(" to ")}, p = ${p.toPrecision(2)})`;
}

function describeBleu(result: Evaluation): string {
  const details = [
    `precisions ${result.precisions.map((each) => each.toFixed(1)).join("/")}`,
    `brevity penalty ${result.brevityPenalty.toFixed(3)}`,
    `length ${result.hypothesisLength}/${result.referenceLength}`,
    `tokenize ${result.tokenize}`,
    ...result.lowercase ? ["lowercased"] : [],
  ];
  return `${result.bleu.toFixed(2)} (${details.join(", ")})`;
}

/** One system, and its baseline if it has one. */
export function describeEvaluation(result: Evaluation, shown: Shown): string[] {
  const { comparison } = result;
  return [
    ...labelled(shown, (key) => key === "bleu" ? describeBleu(result) : result[key]!.toFixed(2)),
    ...comparison ? labelled(shown, (key) => describeComparison(comparison[key]!)) : [],
  ];
}

export function describeSignatures({ signatures }: Evaluation, shown: Shown): string[] {
  return shown.map(({ key, label }) => `${label}|${signatures[key]}`);
}

/** A line for each sentence, with tabs between its scores. */
export function describeSentences({ sentenceScores = [] }: Evaluation, shown: Shown): string[] {
  return sentenceScores.map((scores) =>
    shown.map(({ key }) => scores?.[key]?.toFixed(2)).join("\t")
  );
}

/** A table of the systems and their baselines, and then each pair's comparison. */
export function describeSystems(
  systems: ({ name: string } & Evaluation)[],
  shown: Shown,
): string[] {
  const rows = [
    ["System", ...shown.map(({ label }) => label)],
    ...systems.map((system) => [system.name, ...shown.map(({ key }) => system[key]!.toFixed(2))]),
    ...(systems[0].baselines ?? []).map((
      baseline,
    ) => [baseline.name, ...shown.map(({ key }) => baseline[key]!.baseline.toFixed(2))]),
  ];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell: string, i: number) =>
    i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  const pairs = systems.flatMap(({ name, baselines = [] }) =>
    baselines.flatMap((baseline) => [
      "",
      `${name} against ${baseline.name}:`,
      ...labelled(shown, (key) => describeComparison(baseline[key]!)),
    ])
  );
  return [...rows.map((row) => row.map(pad).join("  ")), ...pairs];
}
