/** Runs an extractor over a shard of the pairs, and spills the occurrences of rules. */
import type { Annotator, RuleAnnotator } from "../../model/constraints/language.ts";
import type { WeightedRange } from "../corpus/weights.ts";
import { BucketReader, type Buckets } from "../scratch/bucket_file.ts";
import type { Work } from "../shards/work.ts";
import type { AlignedPair, Extractor, Phrase, RuleSink } from "./aligned_pair.ts";
import { joinAnnotations } from "./counter.ts";
import { type Job, openExtractor, scanPairs, writabilityTest } from "./job.ts";
import { type Counts, toUnits, writeOccurrence } from "./record.ts";
import { Rule } from "./rule.ts";
import { type Chunk, SpillWriter } from "./spill.ts";
import { Pick } from "./survey/records.ts";
import { GAP } from "./symbols.ts";

interface Extracting extends Job {
  /** The survey's choice. Without it, every occurrence counts. */
  picks?: Buckets;
}

interface Extracted {
  chunks: Chunk[];
  /** The pairs that had links and, if needed, a tree. */
  pairs: number;
}

export const work: Work<Extracting, WeightedRange & { number: number }, Extracted> = {
  module: import.meta.url,
  async open(job) {
    const plugin = job.annotator, extractor = await openExtractor(job);
    const annotator = plugin && await (await import(plugin.module)).createAnnotator(plugin.options);
    const reader = job.picks && new BucketReader(job.picks);
    return (shard) => {
      reader?.load({ from: shard.number, to: shard.number + 1 });
      reader?.moveTo(shard.number);
      using spill = new SpillWriter(`${job.folder}/occurrences`);
      const pairs = new OccurrenceWriter(job, spill, reader).extract(shard, extractor, annotator);
      return { pairs, chunks: spill.finish() };
    };
  },
};

/**
 * Pairs of record and occurrence, in the order of the occurrences, and a last one that none
 * matches.
 */
function inOrder({ ints, length }: BucketReader): Int32Array {
  const keys = new BigUint64Array(length + 1).fill(2n ** 64n - 1n),
    halves = new Int32Array(keys.buffer);
  for (let i = 0; i < length; i++) {
    halves[2 * i] = i;
    halves[2 * i + 1] = ints[i * Pick.Size + Pick.Occurrence];
  }
  keys.sort();
  return halves;
}

class OccurrenceWriter implements RuleSink {
  readonly #isWritable?: (rule: Rule) => boolean;
  readonly #rule = new Rule();
  readonly #order?: Int32Array;
  readonly #counts: Counts = { count: 0, targetCount: 0, sourceCount: 0 };
  #annotate?: RuleAnnotator = undefined;
  #occurrence = 0;
  #nextPick = 0;
  #weight = 1;

  constructor(readonly job: Job, readonly spill: SpillWriter, readonly picks?: BucketReader) {
    this.#isWritable = writabilityTest(job.corpus);
    this.#order = picks && inOrder(picks);
  }

  extract(shard: WeightedRange, extractor: Extractor, annotator?: Annotator): number {
    this.#weight = shard.weight;
    return scanPairs(this.job.corpus, shard, (pair) => {
      this.#annotate = pair.tree && annotator?.(pair.tree, pair.index);
      extractor(pair, this);
    });
  }

  #isWanted(): boolean {
    return !this.#order || this.#order[2 * this.#nextPick + 1] === this.#occurrence++;
  }

  add(rule: Rule, count: number): void {
    if (this.#isWanted()) this.#write(rule, count);
  }

  addSpans(aligned: AlignedPair, phrase: Phrase, holes: readonly Phrase[], count: number): void {
    if (!this.#isWanted()) return;
    aligned.fill(this.#rule, phrase, holes);
    this.#write(this.#rule, count);
  }

  #write(rule: Rule, count: number): void {
    const counts = this.#counts;
    if (this.picks) {
      const { doubles } = this.picks, at = this.#order![2 * this.#nextPick++] * Pick.Size;
      counts.count = doubles[(at + Pick.Units) / 2];
      counts.targetCount = doubles[(at + Pick.TargetUnits) / 2];
      counts.sourceCount = doubles[(at + Pick.SourceUnits) / 2];
    } else if (this.#isWritable?.(rule) === false) return;
    else counts.count = toUnits(count * this.#weight);
    const annotations = this.#annotate?.(rule.root, symbolNodes(rule));
    const note = annotations ? joinAnnotations(annotations) : "";
    writeOccurrence(this.spill, rule, counts, this.job.scoring.pcfg ? fragmentCost(rule) : 0, note);
  }
}

/** To a constraint, the gap is no symbol. */
function symbolNodes({ nodes, target, targetLength }: Rule): Rule["nodes"] {
  return nodes.slice(0, targetLength).filter((_, at) => target[at] !== GAP);
}

/** The negated log probability of the productions between a rule's root and its symbols. */
function fragmentCost({ root, nodes, targetLength }: Rule): number {
  let cost = -root!.inside;
  for (let i = 0; i < targetLength; i++) cost += nodes[i]!.inside;
  return cost;
}
