/**
 * Parses and searches one sentence, as often as it takes. The beams know nothing of constraints, so
 * a first search may find too little.
 */
import { type WithHook, withHook } from "../features/hooks.ts";
import { withOffers } from "../features/offers.ts";
import type { ConstraintMode } from "../model/constraints/settings.ts";
import { type Derivation, Speller } from "../model/derivation.ts";
import type { Model } from "../model/model.ts";
import { Chart } from "../search/chart.ts";
import { ConstraintScorer, OpenConstraintModel } from "../search/constraint_scorer.ts";
import { kBest } from "../search/cpu/k_best.ts";
import { Kernel } from "../search/cpu/kernel.ts";
import { CpuSearch } from "../search/cpu/search.ts";
import { Outcome, stateLayout } from "../search/layout.ts";
import { type Limits, limitsFor, widerLimits } from "../search/limits.ts";
import { Forest } from "../search/parse/forest.ts";
import { gapLimits } from "../search/parse/gap_limits.ts";
import { Parser } from "../search/parse/parser.ts";
import { joinPieces } from "../search/parse/pieces.ts";
import { asLattice, makeSentence, type Sentence } from "../search/parse/sentence.ts";
import { modesOf } from "./constraint_modes.ts";
import type { Source } from "./input/source.ts";
import { Segmenter } from "./lattices/segmenter.ts";
import type { DecoderOptions } from "./options.ts";
import { ConstraintReport } from "./output/constraint_report.ts";

/**
 * Pauses each time that its chart is ready to be searched, or with a request for the network, so
 * that a device can do the work. It is resumed with whether one has, and otherwise does it on this
 * thread.
 */
export type Steps<T> = Generator<NeuralRequest | void, T, boolean>;

/** A record of `Request` for each network, and the place for their scores. */
export interface NeuralRequest {
  records: Int32Array[];
  scores?: Int32Array;
}

/** A sentence to search for `count` derivations. */
export interface Task {
  source: Source;
  count: number;
  isDistinct: boolean;
  chart: Chart;
  warnings: string[];
}

export const SOFTENED =
  "no translation was found that meets the constraints; they were applied softly";

export class SentenceSearch {
  /** Present if the model has constraints, and they guide the search or are to be shown. */
  readonly report?: ConstraintReport;
  /** Holds the words of the derivations that were found last. */
  readonly speller: Speller;
  readonly cpu: CpuSearch;
  readonly #parser: Parser;
  readonly #limits: Limits;
  readonly #widerLimits: Limits[];
  readonly #mode: ConstraintMode;
  readonly #models: OpenConstraintModel[];
  readonly #offering: WithHook<"offer">[];
  readonly #segmenter?: Segmenter;

  constructor(readonly model: Model, readonly options: DecoderOptions) {
    this.#limits = limitsFor(model, options.popLimit ?? model.settings.popLimit);
    this.#widerLimits = widerLimits(model, this.#limits);
    this.speller = new Speller(model.grammar);
    this.#offering = withHook(model, "offer");
    this.#segmenter = Segmenter.of(model);
    const { mode, projection } = modesOf(model, options);
    const isNeeded = mode !== "off" || projection !== "off" || options.derivations ||
      options.verbalComplexes;
    this.#models = isNeeded &&
        model.settings.constraints?.models.map((each) => new OpenConstraintModel(model, each)) ||
      [];
    const kernel = new Kernel(model, stateLayout(model, mode !== "off"));
    this.#parser = new Parser(kernel, options.parser ?? "auto", gapLimits(options));
    this.cpu = new CpuSearch(kernel);
    this.#mode = mode;
    if (this.#models.length > 0) this.report = new ConstraintReport(model, this.#models);
  }

  newChart(isHeld: boolean = false): Chart {
    const chart = new Chart(new Forest(this.cpu.kernel), isHeld);
    if (this.#mode !== "off") {
      chart.constraints = new ConstraintScorer(
        this.model,
        this.#models,
        chart.forest,
        this.report?.clauseModel,
      );
    }
    return chart;
  }

  /** What a parser is given: with the translations that features offer for it. */
  sentenceOf(source: Source): Sentence {
    const { tokens, offers, suggestions = [], labels, compounds = [], lattice } = source;
    const { grammar, settings } = this.model,
      { unknownWords = settings.unknownWords ?? "copy" } = this.options;
    const guesses = unknownWords === "copy";
    const offered = this.#offering.map((f) => f.offer(tokens, offers, guesses ? compounds : []));
    const all = withOffers(offers, offered.flatMap((own) => own.offers).concat(suggestions));
    const sentence = {
      ...makeSentence(grammar, tokens, all, unknownWords),
      labels,
      guess: guesses ? offered.find((own) => own.guess)?.guess : undefined,
    };
    if (lattice) return asLattice(sentence, lattice, this.model.ranking.unit);
    return this.#segmenter?.widen(sentence, source) ?? sentence;
  }

  /** The derivations, best first. There is always one. */
  *run(sentence: Sentence, task: Task): Steps<Derivation[]> {
    const { chart: { constraints, target }, count, warnings } = task;
    // The derivations of one translation differ in few states, so they need no beams.
    const [limits, ...widerLimits] = [this.#limits, ...this.#widerLimits]
      .slice(target?.isWhole ? -1 : 0);
    if (constraints) constraints.isHard = this.#mode === "hard";
    let found = yield* this.#search(sentence, task, limits);
    // The beams are set for finding the best, and may leave too few runners-up.
    const wanted = this.options.shortLists ? 1 : Math.min(count, this.options.nBest || 1);
    for (const wider of widerLimits) {
      if (found.length < wanted) found = yield* this.#search(sentence, task, wider);
    }
    if (found.length > 0 || !constraints) return found;
    warnings.push(SOFTENED);
    constraints.isHard = false;
    return yield* this.#search(sentence, task, limits);
  }

  *#search(
    sentence: Sentence,
    { chart, count, isDistinct }: Task,
    limits: Limits,
  ): Steps<Derivation[]> {
    const { cpu, cpu: { kernel }, speller } = this;
    chart.limits = limits;
    chart.keepsAllArcs = count > 1 || Boolean(this.options.graphs);
    const parseAndPlan = (): void => kernel.guarded(() => this.#parseAndPlan(sentence, chart));
    parseAndPlan();
    if (!(yield)) {
      // A plan that was handed to the device is gone.
      if (chart.plan.length === 0) parseAndPlan();
      chart.outcome = cpu.search(chart);
    }
    chart.candidateCount += chart.outcome[Outcome.Candidates];
    if (this.options.graphs) chart.keptOutcome = chart.outcome.slice();
    return kernel.guarded(() => kBest(kernel, speller, chart, count, isDistinct));
  }

  #parse(sentence: Sentence, forest: Forest, limits: Limits): void {
    // The only label that leads to a goal may be far from the best of its span.
    for (let labelBeam = limits.parseBeam;; labelBeam = Infinity) {
      forest.clear(limits.parseBeam, labelBeam);
      this.#parser.parse(sentence, forest, limits.dottedMargin);
      if (forest.goals.length > 0) break;
      if (labelBeam < Infinity) continue;
      if (!sentence.gate?.clauses.length) break;
      sentence.gate = sentence.gate.relaxed(forest);
    }
    if (forest.goals.length === 0) joinPieces(this.model, sentence, forest);
  }

  #parseAndPlan(sentence: Sentence, chart: Chart): void {
    const { forest, target } = chart;
    const parse = (limits: Limits, keepsAllGapped?: boolean): void =>
      this.#parse(Object.assign(sentence, { keepsAllGapped }), forest, limits);
    if (target) target.restrict(forest, parse, this.#limits, this.speller);
    else this.#parse(sentence, forest, chart.limits);
    chart.constraints?.setClauses(sentence.gate?.clauses ?? []);
    chart.plan = this.cpu.plan(chart);
    if (!chart.isHeld) return;
    chart.plan = chart.plan.slice();
    forest.keep();
  }
}
