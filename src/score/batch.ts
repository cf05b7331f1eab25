/** Candidates on their way through a scorer. */
import { grown, sharedInts } from "../arrays.ts";
import { FRAGMENT_SIZE } from "../lm/fragments.ts";
import type { Model } from "../model/model.ts";

/** The fields of a candidate. Its children's hypotheses follow them, then the state that the scorer
 * gives it, and last a state for each constraint model. */
export enum Candidate {
  /** The search's own: the forest edge, and the dimension of its cube that was last advanced. */
  Edge,
  Dimension,
  /** Given to the scorer: a ranked rule, and how many children it has. */
  Rule,
  Rank,
  /** Set by the scorer: the rule's score plus the weighted corrections of the language models. */
  Score,
  Children,
}

/** Integers in a state: a fragment state for each language model, and within it for each block. */
export function lmStateSize({ languageModels, grammar }: Model): number {
  return languageModels.length * grammar.maxBlocks * FRAGMENT_SIZE;
}

/** A growing list of candidates, of which those from `scored` on are waiting for a scorer. */
export class Batch {
  readonly stateOffset: number;
  readonly stateSize: number;
  readonly constraintOffset: number;
  readonly stride: number;
  records: Int32Array;
  count = 0;
  scored = 0;

  constructor(model: Model) {
    this.stateOffset = Candidate.Children + model.grammar.maxRank;
    this.stateSize = lmStateSize(model);
    this.constraintOffset = this.stateOffset + this.stateSize;
    this.stride = this.constraintOffset + (model.settings.constraints?.models.length ?? 0);
    this.records = sharedInts(32 * this.stride);
  }

  /** Returns the offset of a new record. */
  add(): number {
    const at = this.count++ * this.stride;
    if (at === this.records.length) this.records = grown(this.records, 0);
    return at;
  }
}
