import { type CountSummary, RuleCounter } from "./counter.ts";
import type { Corpus } from "./corpus.ts";
import { ghkmExtractor } from "./ghkm.ts";
import { Harvester } from "./harvester.ts";
import { hieroExtractor } from "./hiero.ts";
import type { GhkmOptions, GrammarKind, HieroOptions, Plugin, ScoringOptions } from "./options.ts";
import type { Extractor } from "./rule.ts";
import { type GrammarTotals, RuleScorer } from "./scorer.ts";
import { constituentLabels, samtLabels, unlabelled } from "./span_labels.ts";
import { type Chunk, type Slice, SliceLoader, SpillWriter } from "./spill.ts";

/** Everything that a thread needs to know. It can be sent to a worker. */
export interface Job {
  corpus: Corpus;
  grammar: GrammarKind;
  hiero: HieroOptions;
  ghkm: GhkmOptions;
  scoring: ScoringOptions;
  extractor?: Plugin;
  annotator?: Plugin & { minShare: number };
  folder: string;
  threads: number;
  chunkBytes: number;
}

async function openExtractor({ extractor, grammar, hiero, ghkm, corpus }: Job): Promise<Extractor> {
  if (extractor) return (await import(extractor.module)).createExtractor(extractor.options);
  if (grammar === "ghkm") return ghkmExtractor(ghkm);
  if (grammar === "samt") return hieroExtractor(hiero, samtLabels(corpus.treeTables.labels.length));
  return hieroExtractor(hiero, grammar === "constituent" ? constituentLabels : unlabelled);
}

/** One thread's share of the three passes: extracting, counting and scoring. Call them in order. */
export class Steps {
  #job!: Job;
  #thread = 0;
  #spill?: SpillWriter;
  #harvester?: Harvester;
  #counter?: RuleCounter;
  #scorer?: RuleScorer;
  readonly #loader = new SliceLoader();

  async startExtracting(job: Job, thread: number): Promise<void> {
    [this.#job, this.#thread] = [job, thread];
    const { corpus, annotator: plugin, scoring } = job;
    const annotator = plugin && await (await import(plugin.module)).createAnnotator(plugin.options);
    const extractor = await openExtractor(job);
    const spill = this.#openSpill("occurrences");
    this.#harvester = new Harvester(corpus, spill, extractor, scoring.pcfg, annotator);
  }

  extract(first: number, end: number): number {
    return this.#harvester!.harvest(first, end);
  }

  /** Ends extracting, and says where the occurrences are. */
  startCounting(): Chunk[] {
    const occurrences = this.#spill!.finish();
    const { annotator, threads } = this.#job;
    const election = annotator && { minShare: annotator.minShare, thread: this.#thread, threads };
    this.#harvester = undefined;
    this.#counter = new RuleCounter(this.#openSpill("rules"), election);
    return occurrences;
  }

  count(slice: Slice): void {
    this.#counter!.count(this.#loader.load(slice));
  }

  finishCounting(): CountSummary & { chunks: Chunk[] } {
    return { ...this.#counter!.summary, chunks: this.#spill!.finish() };
  }

  startScoring(totals: GrammarTotals): void {
    this.close();
    this.#counter = undefined;
    this.#scorer = new RuleScorer(this.#job.corpus, this.#job.scoring, totals);
  }

  score(slice: Slice): Uint8Array {
    return this.#scorer!.score(this.#loader.load(slice));
  }

  /** Says how many rules it wrote. */
  finishScoring(): number {
    return this.#scorer!.written;
  }

  close(): void {
    this.#spill?.[Symbol.dispose]();
    this.#spill = undefined;
  }

  #openSpill(name: string): SpillWriter {
    this.close();
    const { folder, chunkBytes } = this.#job;
    return this.#spill = new SpillWriter(`${folder}/${name}.${this.#thread}`, chunkBytes);
  }
}

/** A call of one method of `Steps`, as a message. */
export interface StepCall {
  step: keyof Steps;
  parameters: unknown[];
}

export function runStep(steps: Steps, { step, parameters }: StepCall): unknown {
  return Reflect.apply(steps[step], steps, parameters);
}
