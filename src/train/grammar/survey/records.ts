/** The survey's records. A side of a rule is known by 56 bits of its hash, in two integers. */

export const BUCKETS = 4096;

export function bucketOf(highHash: number): number {
  return highHash >>> 20;
}

/** The bits of a side's low hash that hold something else. */
export const TAG = 255;

/** One rule in one sentence pair, in the bucket of its source side. */
export enum Sighting {
  SourceHigh,
  /** Its tag is the side's `Kind`. */
  SourceLow,
  TargetHigh,
  /** Its tag tells the orders of the non-terminals apart. */
  TargetLow,
  Units,
  /** The number of its first occurrence there, among all of the shard. */
  Occurrence,
  Size,
}

/** A rule's count, or a part of it, in the bucket of its target side. */
export enum Share {
  TargetHigh,
  TargetLow,
  Units,
  Size,
}

export const MOST_UNITS = 2 ** 31 - 1;

/**
 * An occurrence that will stand for a kept rule: first in the bucket of its target side, then in
 * that of its shard. The `Units` are doubles, and the target's replace its hash.
 */
export enum Pick {
  TargetHigh = 0,
  /** Its tag is the rule's support. */
  TargetLow = 1,
  TargetUnits = 0,
  Shard = 2,
  Occurrence = 3,
  Units = 4,
  SourceUnits = 6,
  Size = 8,
}
