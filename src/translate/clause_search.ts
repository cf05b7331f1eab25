/**
 * Searches a sentence under clause projection. The parser knows nothing of verbs, so a free search may
 * leave a clause without one. What a clause needs is the target language's to say, by its `ClauseModel`.
 */
import type { ClauseModel, SourceClause } from "../model/constraints/language.ts";
import type { ProjectionMode } from "../model/constraints/settings.ts";
import type { Derivation } from "../model/derivation.ts";
import { FIRST_PARSED_TABLE } from "../model/grammar/grammar.ts";
import { ClauseGate, type ClauseLabels } from "../search/parse/clause_gate.ts";
import { widestSpan } from "../search/parse/groups.ts";
import type { Sentence } from "../search/parse/sentence.ts";
import { vocabularySize, wordOf } from "../text/vocabulary.ts";
import type { Source } from "./input/source.ts";
import type { SentenceSearch, Steps, Task } from "./sentence_search.ts";

/** Among so many, a translation with a finite verb is sought before the clause is projected. */
const RUNNERS_UP = 100;

export class ClauseSearch {
  #clauseLabels?: ClauseLabels;

  constructor(readonly search: SentenceSearch, readonly projection: ProjectionMode) {}

  get #clauseModel(): ClauseModel {
    return this.search.report!.clauseModel!;
  }

  /** The derivations, best first. There is always one. */
  *run(task: Task): Steps<Derivation[]> {
    const sentence = this.search.sentenceOf(task.source), { parse } = task.source;
    if (this.projection === "off" || !parse?.clauses.length) {
      return yield* this.search.run(sentence, task);
    }
    if (this.projection === "compete") return yield* this.#compete(sentence, task, parse.main);
    if (this.projection === "repair") {
      const warnings: string[] = [],
        free = yield* this.search.run(sentence, { ...task, warnings });
      const complexes = this.search.report!.mainComplexes(free[0], task.chart.forest);
      if (!parse.main || complexes.some(({ outcome }) => outcome === "complete")) {
        task.warnings.push(...warnings);
        return free;
      }
    }
    sentence.gate = this.#gateFor(parse);
    const found = yield* this.search.run(sentence, task);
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
      { weights, ranking } = this.search.model;
    const free = yield* this.search.run(sentence, quiet),
      clauseModel = this.#clauseModel;
    const worth = (values: number[]): number =>
      ranking.unit *
      clauseModel.features.reduce((sum, { place }, i) => sum + weights[place] * values[i], 0);
    const isWeighted = clauseModel.features.some(({ place }) => weights[place] !== 0);
    const appraisal = main && isWeighted &&
      clauseModel.appraise(
        main,
        this.search.report!.mainComplexes(free[0], chart.forest),
        this.search.speller.tokensOf(free[0]),
      );
    const margin = appraisal ? worth(appraisal.best) - worth(appraisal.own) : 0;
    if (!appraisal || margin <= 0) {
      warnings.push(...quiet.warnings);
      return free;
    }
    const hasVerb = (derivation: Derivation): boolean =>
      this.search.speller.tokensOf(derivation).some(clauseModel.isFiniteVerb);
    if (!hasVerb(free[0])) {
      const longer = {
        ...task,
        count: Math.max(task.count, RUNNERS_UP),
        isDistinct: true,
        warnings: [],
      };
      const whole = (yield* this.search.run(sentence, longer)).filter(hasVerb);
      if (whole[0]?.score > free[0].score - margin) {
        warnings.push(...longer.warnings);
        return whole.slice(0, task.count);
      }
    }
    const bar = free[0].score + worth(appraisal.own);
    const bound = { ...sentence, gate: this.#gateFor({ clauses: [main!], main }) };
    quiet.warnings = [];
    const projected = bound.gate.clauses.length > 0 ? yield* this.search.run(bound, quiet) : [];
    // The chart holds only the last search.
    if (bound.gate.clauses.length === 0 || projected[0].score <= bar) {
      return yield* this.search.run(sentence, task);
    }
    warnings.push(...quiet.warnings);
    return projected;
  }

  /** A clause that is wider than the rules reach could only be glued, so it is left out. */
  #gateFor({ clauses, main }: NonNullable<Source["parse"]>): ClauseGate {
    const { labels, tables } = this.search.model.grammar,
      reach = widestSpan(tables[FIRST_PARSED_TABLE]);
    const marked = (test: (label: string) => boolean): boolean[] =>
      Array.from({ length: vocabularySize(labels) }, (_, label) => test(wordOf(labels, label)));
    const { isClauseLabel, isMainClauseLabel } = this.#clauseModel;
    this.#clauseLabels ??= { clause: marked(isClauseLabel), main: marked(isMainClauseLabel) };
    const reachable = clauses.filter(({ start, end }) => end - start <= reach);
    // A subordinate clause in its place would repair nothing.
    return new ClauseGate(
      reachable,
      this.#clauseLabels,
      this.projection === "always" ? undefined : main,
    );
  }
}
