import type { FeatureStructure } from "../../../constraints/feature_structure.ts";
import type { SourceClause } from "../../../constraints/language.ts";
import { verbLabels } from "../../english/verb_label.ts";
import { valueName } from "./complex_type.ts";
import { type LabelCounts, probability, type VerbTable } from "./table.ts";
import { typeOfValue } from "./verdict.ts";

/** The label of a clause about which the table knows nothing. */
export const NO_LABEL = -1;

/** The verb model's evaluator, as far as the features need it. */
export interface States {
  values(state: number): readonly FeatureStructure[];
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

  constructor(readonly table: VerbTable, readonly states: States) {}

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

  #score(label: number, state: number): number {
    const counts = this.#labels[label];
    const names = this.#names.get(state) ?? this.#name(state);
    const best = Math.max(probability(counts), ...names.map((name) => probability(counts, name)));
    this.#scores[label].set(state, Math.log(best));
    return Math.log(best);
  }

  #name(state: number): string[] {
    const types = this.states.values(state).flatMap((value) => typeOfValue(value) ?? []);
    this.#names.set(state, types.map(valueName));
    return this.#names.get(state)!;
  }
}
