/**
 * Parses and searches one sentence, as often as it takes. The beams know nothing of constraints and
 * the parser nothing of verbs, so a first search may find too little, or a clause without its verb.
 */
import { Guesser } from "../features/guess/guesser.ts";
import { openClauseModel } from "../languages/mod.ts";
import type { SourceClause } from "../model/constraints/language.ts";
import {
  type ConstraintMode,
  isVerbModel,
  type ProjectionMode,
} from "../model/constraints/settings.ts";
import { FIRST_PARSED_TABLE } from "../model/grammar/grammar.ts";
import type { Model } from "../model/model.ts";
import { Chart } from "../search/chart.ts";
import {
  ConstraintScorer,
  type OpenConstraintModel,
  openModels,
} from "../search/constraint_scorer.ts";
import { kBest } from "../search/cpu/k_best.ts";
import { CpuSearch } from "../search/cpu/kernel.ts";
import { type Derivation, Speller } from "../search/derivation.ts";
import { Outcome, stateLayout } from "../search/layout.ts";
import { type Limits, limitsFor, widerLimits } from "../search/limits.ts";
import { ClauseGate, type ClauseLabels } from "../search/parse/clause_gate.ts";
import { gapLimits } from "../search/parse/gap_limits.ts";
import { widestSpan } from "../search/parse/groups.ts";
import { makeParser, type Parser } from "../search/parse/parser.ts";
import { joinPieces } from "../search/parse/pieces.ts";
import type { Sentence } from "../search/parse/sentence.ts";
import { Planner } from "../search/planner.ts";
import { vocabularySize, wordOf } from "../text/vocabulary.ts";
import { modesOf } from "./constraint_modes.ts";
import { sentenceOf } from "./guessed_sentence.ts";
import type { Source } from "./input/source.ts";
import { ConstraintReport } from "./output/constraint_report.ts";
import { type DecoderOptions, usesNetwork } from "./translation.ts";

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
  /** In place of what the options say. */
  isDistinct?: boolean;
  chart: Chart;
  warnings: string[];
}

/** Among so many, a translation with a finite verb is sought before the clause is projected. */
const RUNNERS_UP = 100;

export class SentenceSearch {
  /** Present if the model has constraints, and they guide the search or are to be shown. */
  readonly report?: ConstraintReport;
  /** Holds the words of the derivations that were found last. */
  readonly speller: Speller;
  readonly cpu: CpuSearch;
  /** Whether its lists go to a network, which needs them distinct. */
  readonly rescores: boolean;
  readonly #parser: Parser;
  readonly #planner: Planner;
  readonly #limits: Limits;
  readonly #widerLimits: Limits[];
  readonly #mode: ConstraintMode;
  readonly #projection: ProjectionMode;
  readonly #models: OpenConstraintModel[];
  readonly #guesser?: Guesser;
  #clauseLabels?: ClauseLabels;

  constructor(readonly model: Model, readonly options: DecoderOptions) {
    this.#parser = makeParser(model, options.parser ?? "auto", gapLimits(options));
    this.#limits = limitsFor(model, options.popLimit ?? model.settings.popLimit);
    this.#widerLimits = widerLimits(model, this.#limits);
    this.speller = new Speller(model.grammar);
    this.#guesser = model.guessing && new Guesser(model.guessing);
    this.rescores = usesNetwork(model, options);
    const { mode, projection } = modesOf(model, options);
    const isNeeded = mode !== "off" || projection !== "off" || options.derivations ||
      options.verbalComplexes;
    this.#models = isNeeded ? openModels(model) : [];
    const layout = stateLayout(model, mode === "off" ? 0 : this.#models.length);
    this.#planner = new Planner(model, layout.stateSize);
    this.cpu = new CpuSearch(model, layout);
    this.#mode = mode;
    this.#projection = projection;
    const verbs = this.#models.find(({ features }) => isVerbModel(features));
    const clauseModel = verbs && openClauseModel(verbs.unification, verbs.features);
    if (this.#models.length > 0) {
      this.report = new ConstraintReport(model, this.#models, clauseModel);
    }
  }

  newChart(): Chart {
    const chart = new Chart();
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

  /** The plan for a chart at which `run` has paused. It is valid until the next call. */
  plan(chart: Chart): Int32Array {
    return this.#planner.plan(chart);
  }

  searchHere(chart: Chart): void {
    chart.outcome = this.cpu.search(this.plan(chart), chart.constraints);
  }

  /** The derivations, best first. There is always one. */
  *run(task: Task): Steps<Derivation[]> {
    const { grammar, settings } = this.model, { parse } = task.source;
    const { unknownWords = settings.unknownWords ?? "copy" } = this.options;
    const sentence = sentenceOf(task.source, grammar, unknownWords, this.#guesser);
    if (this.#projection === "off" || !parse?.clauses.length) {
      return yield* this.#searchEnough(sentence, task);
    }
    if (this.#projection === "compete") return yield* this.#compete(sentence, task, parse.main);
    if (this.#projection === "repair") {
      const warnings: string[] = [],
        free = yield* this.#searchEnough(sentence, { ...task, warnings });
      const complexes = this.report!.mainComplexes(free[0], task.chart.forest);
      if (!parse.main || complexes.some(({ outcome }) => outcome === "complete")) {
        task.warnings.push(...warnings);
        return free;
      }
    }
    sentence.gate = this.#gateFor(parse);
    const found = yield* this.#searchEnough(sentence, task);
    const { length } = parse.clauses, dropped = length - sentence.gate.clauses.length;
    if (dropped > 0) {
      task.warnings.push(
        `no parse keeps every source clause whole; gave up ${dropped} of ${length}`,
      );
    }
    return found;
  }

  /**
   * Searches freely. If the verb features could gain by it, tries the runners-up that have a verb,
   * which change least, and then a search with the main clause projected.
   */
  *#compete(sentence: Sentence, task: Task, main?: SourceClause): Steps<Derivation[]> {
    const { chart, warnings } = task,
      quiet = { ...task, warnings: [] as string[] },
      { weights, ranking } = this.model;
    const free = yield* this.#searchEnough(sentence, quiet),
      clauseModel = this.report!.clauseModel!;
    const worth = (values: number[]): number =>
      ranking.unit *
      clauseModel.features.reduce((sum, { place }, i) => sum + weights[place] * values[i], 0);
    const isWeighted = clauseModel.features.some(({ place }) => weights[place] !== 0);
    const appraisal = main && isWeighted &&
      clauseModel.appraise(
        main,
        this.report!.mainComplexes(free[0], chart.forest),
        this.speller.tokensOf(free[0]),
      );
    const margin = appraisal ? worth(appraisal.best) - worth(appraisal.own) : 0;
    if (!appraisal || margin <= 0) {
      warnings.push(...quiet.warnings);
      return free;
    }
    const hasVerb = (derivation: Derivation): boolean =>
      this.speller.tokensOf(derivation).some(clauseModel.isFiniteVerb);
    if (!hasVerb(free[0])) {
      const longer = {
        ...task,
        count: Math.max(task.count, RUNNERS_UP),
        isDistinct: true,
        warnings: [],
      };
      const whole = (yield* this.#searchEnough(sentence, longer)).filter(hasVerb);
      if (whole[0]?.score > free[0].score - margin) {
        warnings.push(...longer.warnings);
        return whole.slice(0, task.count);
      }
    }
    const bar = free[0].score + worth(appraisal.own);
    const bound = { ...sentence, gate: this.#gateFor({ clauses: [main!], main }) };
    quiet.warnings = [];
    const projected = bound.gate.clauses.length > 0 ? yield* this.#searchEnough(bound, quiet) : [];
    // The chart holds only the last search.
    if (bound.gate.clauses.length === 0 || projected[0].score <= bar) {
      return yield* this.#searchEnough(sentence, task);
    }
    warnings.push(...quiet.warnings);
    return projected;
  }

  /** A clause that is wider than the rules reach could only be glued, so it is left out. */
  #gateFor({ clauses, main }: NonNullable<Source["parse"]>): ClauseGate {
    const { labels, tables } = this.model.grammar, reach = widestSpan(tables[FIRST_PARSED_TABLE]);
    const marked = (test: (label: string) => boolean): boolean[] =>
      Array.from({ length: vocabularySize(labels) }, (_, label) => test(wordOf(labels, label)));
    const { isClauseLabel, isMainClauseLabel } = this.report!.clauseModel!;
    this.#clauseLabels ??= { clause: marked(isClauseLabel), main: marked(isMainClauseLabel) };
    const reachable = clauses.filter(({ start, end }) => end - start <= reach);
    // A subordinate clause in its place would repair nothing.
    return new ClauseGate(
      reachable,
      this.#clauseLabels,
      this.#projection === "always" ? undefined : main,
    );
  }

  *#searchEnough(sentence: Sentence, task: Task): Steps<Derivation[]> {
    const { chart: { constraints }, count, warnings } = task, limits = this.#limits;
    if (constraints) constraints.isHard = this.#mode === "hard";
    let found = yield* this.#search(sentence, task, limits);
    // The beams are set for finding the best, and may leave too few runners-up.
    const wanted = this.options.shortLists ? 1 : Math.min(count, this.options.nBest || 1);
    for (const wider of this.#widerLimits) {
      if (found.length < wanted) found = yield* this.#search(sentence, task, wider);
    }
    if (found.length > 0 || !constraints) return found;
    warnings.push("no translation was found that meets the constraints; they were applied softly");
    constraints.isHard = false;
    return yield* this.#search(sentence, task, limits);
  }

  *#search(
    sentence: Sentence,
    { chart, count, isDistinct }: Task,
    limits: Limits,
  ): Steps<Derivation[]> {
    const { forest } = chart;
    // The only label that leads to a goal may be far from the best of its span.
    for (let labelBeam = limits.parseBeam;; labelBeam = Infinity) {
      forest.clear(limits.parseBeam, labelBeam);
      this.#parser.parse(sentence, forest);
      if (forest.goals.length > 0) break;
      if (labelBeam < Infinity) continue;
      if (!sentence.gate?.clauses.length) break;
      sentence.gate = sentence.gate.relaxed(forest);
    }
    if (forest.goals.length === 0) joinPieces(this.model, sentence, forest);
    chart.constraints?.setClauses(sentence.gate?.clauses ?? []);
    chart.limits = limits;
    chart.keepsAllArcs = count > 1;
    if (!(yield)) this.searchHere(chart);
    chart.candidateCount += chart.outcome[Outcome.Candidates];
    const { cpu, speller } = this,
      distinct = isDistinct ?? (this.rescores || Boolean(this.options.distinct));
    return cpu.withinMemory(() => kBest(cpu, speller, chart, count, distinct));
  }
}
