/** How much the pairs of each corpus count. */
import { count } from "../../maps.ts";
import type { Range } from "../shards/work.ts";

export interface WeightedRange extends Range {
  weight: number;
}

/**
 * The weights that training uses, or nothing if all are the same. Only their ratios matter: that of
 * the most pairs becomes 1, since smoothing and pruning are made for plain counts.
 */
export function relativeWeights(
  parts: { start: number; pairs: number; weight: number }[],
): WeightedRange[] | undefined {
  const filled = parts.filter(({ pairs }) => pairs > 0), totals = new Map<number, number>();
  for (const { pairs, weight } of filled) count(totals, weight, pairs);
  if (totals.size < 2) return undefined;
  const [[usual]] = [...totals].sort(([a, aPairs], [b, bPairs]) => bPairs - aPairs || a - b);
  return filled.map(({ start, pairs, weight }) => (
    { from: start, to: start + pairs, weight: weight / usual }
  ));
}

export function weightOf(weights: WeightedRange[] | undefined, pair: number): number {
  return weights?.find(({ to }) => pair < to)?.weight ?? 1;
}
