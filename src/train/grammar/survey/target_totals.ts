/**
 * The last step of the survey: gives each pick the count of its target side, and sends it to its
 * shard.
 */
import {
  type BucketFile,
  BucketReader,
  type Buckets,
  BucketWriter,
} from "../../scratch/bucket_file.ts";
import type { Range, Work } from "../../shards/work.ts";
import { FirstRecords, Pick, Share, TAG } from "./records.ts";

interface Totalling {
  shares: Buckets;
  picks: Buckets;
  shards: number;
  folder: string;
  /** The picks of rules with less support end here. */
  minSeen: number;
}

export const work: Work<Totalling, Range, BucketFile> = {
  module: import.meta.url,
  open(input) {
    const shares = new BucketReader(input.shares), picks = new BucketReader(input.picks);
    const writer = new BucketWriter(Pick.Size, input.shards),
      sides = new FirstRecords(Pick.Size, 2);
    return (buckets) => {
      shares.load(buckets);
      picks.load(buckets);
      for (let bucket = buckets.from; bucket < buckets.to; bucket++) {
        shares.moveTo(bucket);
        picks.moveTo(bucket);
        total(shares, picks, sides, input.minSeen, writer);
      }
      return writer.flush(`${input.folder}/orders`);
    };
  },
};

function total(
  shares: BucketReader,
  { ints, length }: BucketReader,
  sides: FirstRecords,
  minSeen: number,
  writer: BucketWriter,
): void {
  const sideOf = new Int32Array(length), units = new Float64Array(length);
  sides.reset(length);
  for (let i = 0; i < length; i++) {
    const at = i * Pick.Size + Pick.TargetLow, support = ints[at] & TAG;
    ints[at] &= ~TAG;
    sideOf[i] = support < minSeen ? -1 : sides.enter(ints, i);
  }
  const counts = shares.ints;
  for (let at = 0; at < shares.length * Share.Size; at += Share.Size) {
    const side = sides.find(ints, counts[at + Share.TargetHigh], counts[at + Share.TargetLow]);
    if (side >= 0) units[side] += counts[at + Share.Units];
  }
  for (let i = 0; i < length; i++) {
    if (sideOf[i] < 0) continue;
    const from = i * Pick.Size, to = writer.add(ints[from + Pick.Shard]), written = writer.ints;
    for (let field = 0; field < Pick.Size; field++) written[to + field] = ints[from + field];
    writer.doubles[(to + Pick.TargetUnits) / 2] = units[sideOf[i]];
  }
}
