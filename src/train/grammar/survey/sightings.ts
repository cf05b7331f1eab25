/** The first step of the survey: notes each rule of each pair, by its hashes alone. */
import { intList } from "../../../arrays.ts";
import { type BucketFile, BucketWriter } from "../../scratch/bucket_file.ts";
import type { Range, Work } from "../../shards/work.ts";
import type { AlignedPair, Extractor, Phrase, RuleSink } from "../aligned_pair.ts";
import { type Job, openExtractor, scanPairs, writabilityTest } from "../job.ts";
import { kindOf } from "../pruning.ts";
import { toUnits } from "../record.ts";
import { linkSource, linkTarget, MAX_WORDS, Rule } from "../rule.ts";
import { bucketOf, BUCKETS, FirstRecords, MOST_UNITS, Sighting, TAG } from "./records.ts";

export const work: Work<Job, Range, BucketFile> = {
  module: import.meta.url,
  async open(job) {
    const sighter = new Sighter(job, await openExtractor(job));
    return (shard) => sighter.survey(shard);
  },
};

class Sighter implements RuleSink {
  readonly #writer = new BucketWriter(Sighting.Size, BUCKETS);
  /** The occurrences in the pair at hand. */
  readonly #ofPair = intList();
  readonly #firsts = new FirstRecords(Sighting.Size, 4);
  /** Absent while the pair at hand has only writable words. */
  #isWritable?: (rule: Rule) => boolean;
  readonly #source = new SideHash();
  readonly #target = new SideHash();
  readonly #rule = new Rule();
  #occurrence = 0;

  constructor(readonly job: Job, readonly extractor: Extractor) {}

  survey(shard: Range): BucketFile {
    this.#occurrence = 0;
    const { corpus } = this.job, isWritable = writabilityTest(corpus);
    const isOdd = (word: number): boolean => corpus.unwritable[word] === 1;
    scanPairs(corpus, shard, (pair) => {
      this.#isWritable = pair.source.some(isOdd) || pair.target.some(isOdd)
        ? isWritable
        : undefined;
      this.#ofPair.length = 0;
      this.#source.over(pair.source, pair.source.length);
      this.#target.over(pair.target, pair.target.length);
      this.extractor(pair, this);
      this.#mergeRepeats();
    });
    return this.#writer.flush(`${this.job.folder}/sightings`);
  }

  add(rule: Rule, count: number): void {
    this.#occurrence++;
    if (this.#isWritable?.(rule) === false) return;
    const { source, sourceLength, target, links } = rule;
    let order = 0, holes = 0;
    for (let i = 0; i < rule.linkCount; i++) {
      if (target[linkTarget(links[i])] < 0) order = 7 * order + linkSource(links[i]) & TAG;
    }
    for (let i = 0; i < sourceLength; i++) if (source[i] < 0) holes++;
    this.#source.over(source, sourceLength);
    this.#target.over(target, rule.targetLength);
    this.#target.symbol(rule.lhs);
    const ownLabels = Number(this.job.corpus.labelled === "source");
    this.#note(sourceLength - holes, holes - ownLabels, order, count);
  }

  addSpans(aligned: AlignedPair, phrase: Phrase, holes: readonly Phrase[], count: number): void {
    this.#occurrence++;
    if (this.#isWritable) {
      aligned.fill(this.#rule, phrase, holes);
      if (!this.#isWritable(this.#rule)) return;
    }
    const source = this.#source, target = this.#target;
    let at = phrase.targetStart, order = 0, words = phrase.sourceEnd - phrase.sourceStart;
    target.begin();
    for (let i = 0; i < holes.length; i++) {
      const hole = holes[i];
      target.span(at, hole.targetStart);
      target.symbol(hole.label);
      at = hole.targetEnd;
      words -= hole.sourceEnd - hole.sourceStart;
    }
    target.span(at, phrase.targetEnd);
    target.symbol(phrase.label);

    source.begin();
    at = phrase.sourceStart;
    for (let done = 0; done < holes.length; done++) {
      const next = firstFrom(holes, at), hole = holes[next];
      source.span(at, hole.sourceStart);
      source.symbol(hole.label);
      at = hole.sourceEnd;
      order = 7 * order + next & TAG;
    }
    source.span(at, phrase.sourceEnd);
    this.#note(words, holes.length, order, count);
  }

  #note(words: number, holes: number, order: number, count: number): void {
    const at = this.#ofPair.extend(Sighting.Size), ints = this.#ofPair.items;
    const kind = kindOf(words, holes, this.job.corpus.labelled !== undefined);
    this.#source.write(ints, at + Sighting.SourceHigh, kind);
    this.#target.write(ints, at + Sighting.TargetHigh, order);
    ints[at + Sighting.Units] = toUnits(count);
    ints[at + Sighting.Occurrence] = this.#occurrence - 1;
  }

  /**
   * Holes of different widths give one pair the same rule many times, which is no further evidence.
   */
  #mergeRepeats(): void {
    const ints = this.#ofPair.items,
      count = this.#ofPair.length / Sighting.Size,
      writer = this.#writer;
    this.#firsts.reset(count);
    for (let i = 0; i < count; i++) {
      const first = this.#firsts.enter(ints, i) * Sighting.Size, at = i * Sighting.Size;
      const sum = ints[first + Sighting.Units] + ints[at + Sighting.Units];
      if (first === at || sum > MOST_UNITS) continue;
      ints[first + Sighting.Units] = sum;
      ints[at + Sighting.Units] = 0;
    }
    for (let at = 0; at < count * Sighting.Size; at += Sighting.Size) {
      if (ints[at + Sighting.Units] === 0) continue;
      const to = writer.add(bucketOf(ints[at + Sighting.SourceHigh])), written = writer.ints;
      for (let i = 0; i < Sighting.Size; i++) written[to + i] = ints[at + i];
    }
  }
}

/** Which hole comes first in the source, from a position on. */
function firstFrom(holes: readonly Phrase[], position: number): number {
  let first = -1;
  for (let i = 0; i < holes.length; i++) {
    const start = holes[i].sourceStart;
    if (start >= position && (first < 0 || start < holes[first].sourceStart)) first = i;
  }
  return first;
}

const HIGH_BASE = 0x9e3779b1 | 0, LOW_BASE = 0x2c1b3c6d;
const LOW_MASK = ~TAG;

/** Both bases to each power, side by side. */
const POWERS = new Int32Array(2 * (2 * MAX_WORDS + 1)).fill(1);
for (let at = 2; at < POWERS.length; at++) {
  POWERS[at] = Math.imul(POWERS[at - 2], at & 1 ? LOW_BASE : HIGH_BASE);
}

function scramble(value: number, factor: number): number {
  value = Math.imul(value ^ value >>> 16 ^ 0x5bd1e995, factor);
  value = Math.imul(value ^ value >>> 13, 0xc2b2ae35);
  return value ^ value >>> 16;
}

/**
 * Two polynomial hashes of a row of symbols. Those of a sentence's beginnings give that of any span
 * at once, so a rule costs the same whatever its length.
 */
class SideHash {
  readonly #beginnings = new Int32Array(POWERS.length);
  #high = 0;
  #low = 0;

  /** Takes the symbols that spans refer to. */
  over(symbols: Int32Array, length: number): void {
    const beginnings = this.#beginnings;
    this.begin();
    for (let at = 0; at < length; at++) {
      this.symbol(symbols[at]);
      beginnings[2 * at + 2] = this.#high;
      beginnings[2 * at + 3] = this.#low;
    }
  }

  begin(): void {
    this.#high = this.#low = 0;
  }

  symbol(symbol: number): void {
    this.#high = Math.imul(this.#high, HIGH_BASE) + scramble(symbol, 0x85ebca6b) | 0;
    this.#low = Math.imul(this.#low, LOW_BASE) + scramble(symbol, 0x27d4eb2f) | 0;
  }

  span(start: number, end: number): void {
    const beginnings = this.#beginnings, power = 2 * (end - start);
    this.#high =
      Math.imul(this.#high - beginnings[2 * start], POWERS[power]) + beginnings[2 * end] | 0;
    this.#low = Math.imul(this.#low - beginnings[2 * start + 1], POWERS[power + 1]) +
        beginnings[2 * end + 1] | 0;
  }

  /** Writes two integers, with the tag in the second. */
  write(ints: Int32Array, at: number, tag: number): void {
    ints[at] = this.#high ^ this.#high >>> 16;
    ints[at + 1] = this.#low & LOW_MASK | tag;
  }
}
