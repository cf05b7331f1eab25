/** What one run of one decoder at one setting gave. Figures that it cannot give are null. */
export interface Measurement {
  loadSeconds: number;
  decodeSeconds: number;
  /** The model score of each sentence's best translation; null where there is none. */
  scores: (number | null)[];
  latencyMs: { median: number; p99: number } | null;
  candidates: number | null;
  peakMegabytes: number | null;
  /** Both are null unless a GPU was used. */
  gpuHostSeconds: number | null;
  gpuRounds: number | null;
}

export interface Setting {
  system: string;
  /** Null for a peer. */
  device: string | null;
  /** Null where a peer's command does not take it. */
  threads: number | null;
  popLimit: number | null;
}

export interface Row extends Setting, Omit<Measurement, "scores" | "candidates"> {
  /** Null where decoding was too short to tell from loading. */
  sentencesPerSecond: number | null;
  candidatesPerSecond: number | null;
  deficit: number | null;
}

/** The JSON report. */
export interface Report {
  version: 1;
  model: string;
  input: string;
  sentences: number;
  repeats: number;
  machine: { cpu: string; cores: number; deno: string };
  /** What deficits are measured against. */
  reference: string;
  /** The largest deficit that counts as accurate search. */
  workingPoint: number;
  rows: Row[];
  failures: (Setting & { cause: string })[];
}

/** Names the curve that a setting lies on. */
export function seriesName({ system, device, threads }: Setting): string {
  const count = threads && `${threads} thread${threads === 1 ? "" : "s"}`;
  return [system, device, count].filter(Boolean).join(", ");
}

export function settingName(setting: Setting): string {
  return seriesName(setting) + (setting.popLimit === null ? "" : `, pop ${setting.popLimit}`);
}

/** The nearest-rank percentile, by `key`. */
export function percentile<T>(items: T[], percent: number, key: (item: T) => number): T {
  const sorted = items.toSorted((a, b) => key(a) - key(b));
  return sorted[Math.max(0, Math.ceil(percent * items.length / 100) - 1)];
}

/** The mean loss against the reference, over the sentences that both have scored. */
export function deficit(scores: (number | null)[], reference: (number | null)[]): number | null {
  const losses = scores.flatMap((score, i) =>
    score === null || reference[i] === null ? [] : [reference[i] - score]
  );
  return losses.length === 0 ? null : losses.reduce((sum, loss) => sum + loss) / losses.length;
}

export function toRow(
  setting: Setting,
  { scores, candidates, ...figures }: Measurement,
  reference: (number | null)[] | undefined,
): Row {
  const rate = (count: number | null) =>
    count !== null && figures.decodeSeconds > 0 ? count / figures.decodeSeconds : null;
  return {
    ...setting,
    sentencesPerSecond: rate(scores.length),
    candidatesPerSecond: rate(candidates),
    deficit: reference ? deficit(scores, reference) : null,
    ...figures,
  };
}
