/** How the one knob, the pop limit, sets all the bounds of the search. */
import type { Model } from "../model/model.ts";

export interface Limits {
  pops: number;
  forestBeam: number;
  cellBeam: number;
  slack: number;
}

// TEMP
export const K = { forest: 25, cell: 20, slack: 2, gap: 1, take: 1, grow: 2, share: 0, prior: 0 };

/** From this pop limit on, no beam applies. */
export const EXHAUSTIVE_POP_LIMIT = 100_000;

/** What one nat of language model score is worth, in search units. */
function nat({ languageModels, weights, ranking }: Model): number {
  const lm = languageModels.reduce((sum, l) => sum + Math.abs(weights[l.feature]) * l.scale, 0);
  return ranking.unit * lm / Math.LN10;
}

export function withoutBeams(pops: number): Limits {
  return { pops, forestBeam: Infinity, cellBeam: Infinity, slack: 0 };
}

export function limitsFor(model: Model, pops: number): Limits {
  if (pops >= EXHAUSTIVE_POP_LIMIT) return withoutBeams(pops);
  const unit = nat(model);
  return {
    pops,
    forestBeam: Math.round(K.forest * unit),
    cellBeam: Math.round(K.cell * unit),
    slack: Math.round(K.slack * unit),
  };
}
