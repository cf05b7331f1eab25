/**
 * How the one knob, the pop limit, sets every bound of the search. The first pass over the forest errs
 * only about the language model, so beams are measured in nats of its score, and they widen with the
 * cube root of the pop limit. The constants were chosen on development text.
 */
import type { Model } from "../model/model.ts";

/** From this pop limit on, no beam applies. */
export const EXHAUSTIVE_POP_LIMIT = 100_000;

/** Beams and margins are in search units. */
export interface Limits {
  pops: number;
  /** An edge is searched if its best derivation in the first pass is this close to the best. */
  forestBeam: number;
  /** A label is built on if it is this close to the best label of its span. */
  labelBeam: number;
  /** A cell pops down to this far below its best candidate. */
  popBeam: number;
  /** It keeps less than it pops: a poor candidate is mostly worth the way to its neighbours. */
  keepBeam: number;
  /** What the language model might yet give to an unscored corner, and to a step along a cube. */
  cornerMargin: number;
  stepMargin: number;
}

/** A cell's beams narrow by its gap to the best derivation in the first pass, times these. */
export const POP_GAP_COST = 1.2, KEEP_GAP_COST = 0.8;

/** What hopeless cells do not spend goes to the likely ones: the pop limit is shared out by gap. */
export function popsFor({ pops, forestBeam }: Limits, gap: number): number {
  if (forestBeam === Infinity) return pops;
  const closeness = 1 - gap / (forestBeam + 1);
  return Math.ceil(3 * pops * closeness * closeness);
}

export function withoutBeams(pops: number): Limits {
  const all = Infinity;
  return {
    pops,
    forestBeam: all,
    labelBeam: all,
    popBeam: all,
    keepBeam: all,
    cornerMargin: 0,
    stepMargin: 0,
  };
}

export function limitsFor({ languageModels, weights, ranking }: Model, pops: number): Limits {
  if (pops >= EXHAUSTIVE_POP_LIMIT) return withoutBeams(pops);
  const perLog10 = languageModels.reduce(
    (sum, lm) => sum + Math.abs(weights[lm.feature]) * lm.scale,
    0,
  );
  const nats = (count: number): number => Math.round(count * ranking.unit * perLog10 / Math.LN10);
  const width = 0.68 * Math.cbrt(pops);
  return {
    pops,
    forestBeam: nats(3.4 * width),
    labelBeam: nats(3.7 * width),
    popBeam: nats(3.7 * width),
    keepBeam: nats(2.6 * width),
    cornerMargin: nats(width),
    stepMargin: nats(width * width / 9),
  };
}
