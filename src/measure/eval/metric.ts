/** A corpus score that is a function of statistics summed over sentences. Tuning raises it. */
export interface Objective {
  /** How many statistics a sentence has. */
  size: number;
  score(totals: ArrayLike<number>): number;
}

/** An objective whose statistics come from comparing a line with its references. */
export interface Metric extends Objective {
  measure(hypothesis: string, references: string[]): number[];
}

/** The lines of one reference, which may lack a sentence that another has. */
export type ReferenceLines = (string | undefined)[];

/** The statistics of each sentence. */
export function measureCorpus(
  metric: Metric,
  hypotheses: string[],
  references: ReferenceLines[],
): number[][] {
  return hypotheses.map((line, i) =>
    metric.measure(line, references.flatMap((lines) => lines[i] ?? []))
  );
}

export function sumStatistics(rows: readonly ArrayLike<number>[], size: number): Float64Array {
  const totals = new Float64Array(size);
  for (const row of rows) for (let i = 0; i < size; i++) totals[i] += row[i];
  return totals;
}

export function corpusScore(metric: Metric, hypotheses: string[], references: string[][]): number {
  return metric.score(sumStatistics(measureCorpus(metric, hypotheses, references), metric.size));
}
