/**
 * Decides which rules to keep before any is spelt out. It counts all of them as hashes, so those
 * that are kept have the counts that they would have in the whole grammar.
 */
import { MIB } from "../../../arrays.ts";
import type { WeightedRange } from "../../corpus/weights.ts";
import { type Buckets, bytesIn, removeBuckets } from "../../scratch/bucket_file.ts";
import { evenRanges, type Range, type Resources, shareOf } from "../../shards/work.ts";
import { addUp } from "../good_turing.ts";
import type { Job } from "../job.ts";
import { fittingMinSeen, type Pruning } from "../pruning.ts";
import { work as choosing } from "./choosing.ts";
import { BUCKETS, Pick, Share, Sighting } from "./records.ts";
import { work as sighting } from "./sightings.ts";
import { work as totalling } from "./target_totals.ts";

export interface Survey {
  /** For each shard, the occurrences to extract. */
  picks: Buckets;
  /** Of all rules, kept or not. */
  rules: number;
  countsOfCounts: number[];
  census: number[];
  minSeen: number;
}

/**
 * A few occurrences tell a rule's usual links. Electing its constraints or its fragment takes more.
 */
const MOST_PICKS = 5, MOST_PICKS_WITH_TREES = 100;
/** A slice is held with what it gives, and that twice. */
const SLICES_IN_MEMORY = 16, LARGEST_SLICE = 2 ** 26;

export async function surveyRules(
  job: Job,
  shards: WeightedRange[],
  { minSeen, tableLimit, maxRules }: Pruning,
  { memory, threads, local, shards: run, meter }: Resources,
): Promise<Survey> {
  const { folder } = job, pairs = shards.at(-1)?.to ?? 0;

  const slicesOf = (bytes: number): Range[] =>
    evenRanges(BUCKETS, bytes / Math.min(memory / threads / SLICES_IN_MEMORY, LARGEST_SLICE));

  const sighted = run(sighting, job, shards, shareOf(meter, "surveying", pairs, "pairs"));
  const sightings = { files: await Array.fromAsync(sighted), width: Sighting.Size, count: BUCKETS };
  const mostPicks = job.corpus.trees && job.corpus.labelled !== "source"
    ? MOST_PICKS_WITH_TREES
    : MOST_PICKS;
  const chosen = await Array.fromAsync(local(
    choosing,
    {
      sightings,
      folder,
      minSeen,
      tableLimit,
      mostPicks,
      weights: shards.map(({ weight }) => weight),
    },
    slicesOf(bytesIn(sightings)),
    shareOf(meter, "choosing", bytesIn(sightings) / MIB, "MiB"),
  ));
  removeBuckets(sightings);

  const census = addUp(chosen.map(({ census }) => census));
  const fitting = fittingMinSeen(census, minSeen, maxRules);
  const shares = { files: chosen.map(({ shares }) => shares), width: Share.Size, count: BUCKETS };
  const picks = { files: chosen.map(({ picks }) => picks), width: Pick.Size, count: BUCKETS };
  const bytes = bytesIn(shares) + bytesIn(picks);
  const totalled = await Array.fromAsync(local(
    totalling,
    { shares, picks, folder, shards: shards.length, minSeen: fitting },
    slicesOf(bytes),
    shareOf(meter, "counting targets", bytes / MIB, "MiB"),
  ));
  [shares, picks].forEach(removeBuckets);
  return {
    picks: { files: totalled, width: Pick.Size, count: shards.length },
    rules: chosen.reduce((sum, { rules }) => sum + rules, 0),
    countsOfCounts: addUp(chosen.map(({ countsOfCounts }) => countsOfCounts)),
    census,
    minSeen: fitting,
  };
}
