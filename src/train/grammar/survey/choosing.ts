/** The second step of the survey: counts the rules of each source side, and chooses among them. */
import {
  type BucketFile,
  BucketReader,
  type Buckets,
  BucketWriter,
} from "../../scratch/bucket_file.ts";
import type { Range, Work } from "../../shards/work.ts";
import { emptyCountsOfCounts, tallyCount } from "../good_turing.ts";
import { emptyCensus, supportOf } from "../pruning.ts";
import { COUNT_UNIT } from "../record.ts";
import {
  bucketOf,
  BUCKETS,
  FirstRecords,
  MOST_UNITS,
  Pick,
  Share,
  Sighting,
  TAG,
} from "./records.ts";

interface Choosing {
  sightings: Buckets;
  folder: string;
  minSeen: number;
  tableLimit: number;
  /** The most occurrences that stand for a rule. */
  mostPicks: number;
  /** What a pair of each shard counts. */
  weights: number[];
}

interface Chosen {
  shares: BucketFile;
  picks: BucketFile;
  /** Of all rules, chosen or not. */
  rules: number;
  countsOfCounts: number[];
  census: number[];
}

export const work: Work<Choosing, Range, Chosen> = {
  module: import.meta.url,
  open(input) {
    const chooser = new Chooser(input);
    return (buckets) => chooser.choose(buckets);
  },
};

/**
 * What is known of a rule, at the number of its first sighting. A source side's is at that of its
 * first rule.
 */
enum Known {
  /** This sighting's rule, and that rule's source side. */
  Rule,
  Side,
  Seen,
  /** How many occurrences will stand for it, and how many of its sightings have been passed. */
  Picks,
  Passed,
  /** A side's chosen rules are a list: their number, the last one, and from each the one before. */
  SideRules,
  SideLast,
  Before,
  Size,
}

class Chooser {
  readonly #reader: BucketReader;
  readonly #rules = new FirstRecords(Sighting.Size, 4);
  readonly #sides = new FirstRecords(Sighting.Size, 2);
  readonly #shares = new BucketWriter(Share.Size, BUCKETS);
  readonly #picks = new BucketWriter(Pick.Size, BUCKETS);
  #known = new Int32Array(0);
  #units = new Float64Array(0);
  #sideUnits = new Float64Array(0);
  /** The pairs that a rule was seen in, by their weights. */
  #pairs = new Float64Array(0);

  constructor(readonly input: Choosing) {
    this.#reader = new BucketReader(input.sightings);
  }

  choose(buckets: Range): Chosen {
    const totals = { rules: 0, countsOfCounts: emptyCountsOfCounts(), census: emptyCensus() };
    this.#reader.load(buckets);
    for (let bucket = buckets.from; bucket < buckets.to; bucket++) {
      this.#reader.moveTo(bucket);
      this.#count();
      totals.rules += this.#select(totals.countsOfCounts);
      this.#limit();
      this.#pick(totals.census);
    }
    const { folder } = this.input;
    return {
      ...totals,
      shares: this.#shares.flush(`${folder}/shares`),
      picks: this.#picks.flush(`${folder}/picks`),
    };
  }

  #count(): void {
    const { ints, length, owners } = this.#reader, { weights } = this.input;
    if (length > this.#units.length) {
      this.#known = new Int32Array(2 * length * Known.Size);
      this.#units = new Float64Array(2 * length);
      this.#sideUnits = new Float64Array(2 * length);
      this.#pairs = new Float64Array(2 * length);
    }
    const known = this.#known.fill(0, 0, length * Known.Size);
    const units = this.#units.fill(0, 0, length), sideUnits = this.#sideUnits.fill(0, 0, length);
    const pairs = this.#pairs.fill(0, 0, length);
    this.#rules.reset(length);
    this.#sides.reset(length);
    for (let i = 0; i < length; i++) {
      const rule = known[i * Known.Size + Known.Rule] = this.#rules.enter(ints, i),
        at = rule * Known.Size;
      if (rule === i) known[at + Known.Side] = this.#sides.enter(ints, i);
      known[at + Known.Seen]++;
      const weight = weights[owners[i]];
      const amount = Math.ceil(weight * ints[i * Sighting.Size + Sighting.Units]);
      pairs[rule] += weight;
      units[rule] += amount;
      sideUnits[known[at + Known.Side]] += amount;
    }
  }

  #support(rule: number): number {
    const kind = this.#reader.ints[rule * Sighting.Size + Sighting.SourceLow] & TAG;
    return supportOf(kind, this.#pairs[rule]);
  }

  /**
   * Passes on every rule's count to its target side, and lists those with support. Returns their
   * number.
   */
  #select(countsOfCounts: number[]): number {
    const { ints, length } = this.#reader, known = this.#known, shares = this.#shares;
    const { minSeen, mostPicks } = this.input;
    let rules = 0;
    for (let rule = 0; rule < length; rule++) {
      const at = rule * Known.Size, seen = known[at + Known.Seen];
      if (seen === 0) continue;
      rules++;
      tallyCount(countsOfCounts, this.#units[rule] / COUNT_UNIT);
      const high = ints[rule * Sighting.Size + Sighting.TargetHigh];
      for (let left = this.#units[rule]; left > 0; left -= MOST_UNITS) {
        const to = shares.add(bucketOf(high)), written = shares.ints;
        written[to + Share.TargetHigh] = high;
        written[to + Share.TargetLow] = ints[rule * Sighting.Size + Sighting.TargetLow] & ~TAG;
        written[to + Share.Units] = Math.min(left, MOST_UNITS);
      }
      if (this.#support(rule) < minSeen) continue;
      const side = known[at + Known.Side] * Known.Size;
      known[at + Known.Picks] = Math.min(seen, mostPicks);
      known[at + Known.Before] = known[side + Known.SideLast];
      known[side + Known.SideLast] = rule;
      known[side + Known.SideRules]++;
    }
    return rules;
  }

  /** Leaves each source side its most frequent rules. */
  #limit(): void {
    const known = this.#known,
      units = this.#units,
      pairs = this.#pairs,
      { tableLimit } = this.input;
    for (let side = 0; side < this.#reader.length * Known.Size; side += Known.Size) {
      if (known[side + Known.SideRules] <= tableLimit) continue;
      const rules = [known[side + Known.SideLast]];
      while (rules.length < known[side + Known.SideRules]) {
        rules.push(known[rules.at(-1)! * Known.Size + Known.Before]);
      }
      rules.sort((a, b) => pairs[b] - pairs[a] || units[b] - units[a] || a - b);
      for (const rule of rules.slice(tableLimit)) known[rule * Known.Size + Known.Picks] = 0;
    }
  }

  /** Spreads each chosen rule's picks evenly over its sightings, and its count over its picks. */
  #pick(census: number[]): void {
    const { ints, length, owners } = this.#reader, known = this.#known, writer = this.#picks;
    for (let i = 0; i < length; i++) {
      const rule = known[i * Known.Size + Known.Rule],
        at = rule * Known.Size,
        picks = known[at + Known.Picks];
      if (picks === 0) continue;
      const passed = known[at + Known.Passed]++;
      if (passed * picks % known[at + Known.Seen] >= picks) continue;
      const from = i * Sighting.Size, support = this.#support(rule), units = this.#units[rule];
      const to = writer.add(bucketOf(ints[from + Sighting.TargetHigh])),
        share = Math.floor(units / picks);
      if (passed === 0) census[support]++;
      writer.ints[to + Pick.TargetHigh] = ints[from + Sighting.TargetHigh];
      writer.ints[to + Pick.TargetLow] = ints[from + Sighting.TargetLow] & ~TAG | support;
      writer.ints[to + Pick.Shard] = owners[i];
      writer.ints[to + Pick.Occurrence] = ints[from + Sighting.Occurrence];
      writer.doubles[(to + Pick.Units) / 2] = passed === 0 ? units - (picks - 1) * share : share;
      writer.doubles[(to + Pick.SourceUnits) / 2] = this.#sideUnits[known[at + Known.Side]];
    }
  }
}
