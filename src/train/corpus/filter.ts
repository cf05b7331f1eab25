import { counted } from "../workspace/workspace.ts";

export interface FilterOptions {
  /** The most words of a sentence. */
  maxLength: number;
  /** How many times as long as the other one side may be. */
  maxRatio: number;
}

export type Fault = "empty" | "overlong" | "mismatched";

/** How many pairs had each fault, and how many none. */
export type FilterCounts = Record<Fault | "kept", number>;

export function findFault(
  sourceLength: number,
  targetLength: number,
  { maxLength, maxRatio }: FilterOptions,
): Fault | undefined {
  const shorter = Math.min(sourceLength, targetLength);
  const longer = Math.max(sourceLength, targetLength);
  if (shorter === 0) return "empty";
  if (longer > maxLength) return "overlong";
  if (longer > shorter * maxRatio) return "mismatched";
}

export function describeFiltering(counts: FilterCounts, options: FilterOptions): string {
  const { kept, empty, overlong, mismatched } = counts;
  const total = kept + empty + overlong + mismatched;
  if (kept === total) return counted(total, "pair");
  return `${kept.toLocaleString("en-US")} of ${counted(total, "pair")}; dropped ${empty} with an ` +
    `empty side, ${overlong} over --max-length ${options.maxLength} and ${mismatched} over ` +
    `--max-ratio ${options.maxRatio}`;
}
