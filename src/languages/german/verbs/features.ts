import type { ConstraintEvaluator } from "../../../model/constraints/evaluator.ts";
import type { SourceClause } from "../../../model/constraints/language.ts";
import { verbLabels } from "../../english/verb_label.ts";
import { type LabelCounts, probability, type VerbTable } from "./table.ts";
import { type ComplexType, typeOfValue, valueName } from "./verdict.ts";

/** The label of a clause about which the table knows nothing. */
export const NO_LABEL = -1;

function logOfLikeliest(counts: LabelCounts, names: string[]): number {
  return Math.log(Math.max(probability(counts), ...names.map((name) => probability(counts, name))));
}

/**
 * The features h_vcm and h_mvp (thesis, section 9.2.3), as natural logarithms, for one worker.
 * Both apply only to a rule that covers exactly a source clause, and take the state that the verb
 * model gave its left-hand side. After their first use they are look-ups that allocate nothing.
 */
export class VerbFeatures {
  readonly #labels: LabelCounts[] = [];
  readonly #scores: Map<number, number>[] = [];
  readonly #names = new Map<number, string[]>();

  constructor(readonly table: VerbTable, readonly states: Pick<ConstraintEvaluator, "values">) {}

  /** The number under which `complexScore` knows a clause. Ask once for each clause. */
  labelOf(clause: SourceClause): number {
    const counts = this.table.find(verbLabels(clause.verbs));
    if (!counts) return NO_LABEL;
    const known = this.#labels.indexOf(counts);
    if (known >= 0) return known;
    this.#scores.push(new Map());
    return this.#labels.push(counts) - 1;
  }

  /** h_vcm: log P(complex | label) for the likeliest value of the state. */
  complexScore(label: number, state: number): number {
    if (label === NO_LABEL) return 0;
    return this.#scores[label].get(state) ?? this.#score(label, state);
  }

  /** h_mvp: 1 if the state holds no complete complex, else 0. */
  missingVerb(state: number): number {
    return (this.#names.get(state) ?? this.#name(state)).length === 0 ? 1 : 0;
  }

  /** h_vcm of the likeliest of some types, and of the label's likeliest. */
  scoresOf(label: number, types: readonly ComplexType[]): [own: number, best: number] {
    if (label === NO_LABEL) return [0, 0];
    const counts = this.#labels[label];
    return [
      logOfLikeliest(counts, types.map(valueName)),
      logOfLikeliest(counts, [...counts.counts.keys()]),
    ];
  }

  #score(label: number, state: number): number {
    const score = logOfLikeliest(this.#labels[label], this.#names.get(state) ?? this.#name(state));
    this.#scores[label].set(state, score);
    return score;
  }

  #name(state: number): string[] {
    const types = this.states.values(state).flatMap((value) => typeOfValue(value) ?? []);
    this.#names.set(state, types.map(valueName));
    return this.#names.get(state)!;
  }
}
