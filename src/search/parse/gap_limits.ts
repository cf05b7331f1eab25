/** Bounds on the items that cover two source ranges. A table's own span limit applies as well. */
export interface GapLimits {
  /** The most words in the two ranges together. */
  maxGappedSpan: number;
  /** The most words between them. */
  maxGap: number;
  /** The most edges into one item. The best are kept. */
  maxGappedEdges: number;
  /** The most range pairs with the same start and number of words. The most promising are kept. */
  maxGappedCells: number;
}

/** The first two are also the limits of extraction. */
export const DEFAULT_GAP_LIMITS: GapLimits = {
  maxGappedSpan: 10,
  maxGap: 10,
  maxGappedEdges: 20,
  maxGappedCells: 2,
};

/** The chart has a slot for each shape of item, so the limits on words have a limit too. */
export const WIDEST_GAP_LIMIT = 100;

/** The defaults, with those of `chosen` that are given. */
export function gapLimits(chosen: Partial<GapLimits>): GapLimits {
  return {
    maxGappedSpan: chosen.maxGappedSpan ?? DEFAULT_GAP_LIMITS.maxGappedSpan,
    maxGap: chosen.maxGap ?? DEFAULT_GAP_LIMITS.maxGap,
    maxGappedCells: chosen.maxGappedCells ?? DEFAULT_GAP_LIMITS.maxGappedCells,
    maxGappedEdges: chosen.maxGappedEdges ?? DEFAULT_GAP_LIMITS.maxGappedEdges,
  };
}
