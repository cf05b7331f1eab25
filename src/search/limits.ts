/**
 * How the one knob, the pop limit, sets every bound of the search. The search errs only about the
 * language models, so its budgets are measured in nats of their score. The constants were chosen on
 * development text.
 */
import type { Model } from "../model/model.ts";

/** From this pop limit on, no beam applies. */
export const EXHAUSTIVE_POP_LIMIT = 100_000;
/** Above this one, accuracy counts for more than speed. */
const WIDE_POP_LIMIT = 300;

/** Any greater difference counts as this one, so that sums of a few fit 32 bits. */
export const FAR = 2 ** 26;
const BOUNDLESS = 8 * FAR;

/**
 * The coefficients of both kernels, in sixteenths; `weigh` there applies one. A step's cost is about
 * minus the logarithm of the chance that it leads to the best translation, and these come from a
 * logistic regression on development text, adjusted there for whole models.
 */
export const COEFFICIENTS = {
  /** Of how far the step's origin lost to another candidate of its state. */
  DEFEAT_WEIGHT: 4,
  /** Of how far it is behind the node's best, for a step to another rule and to another child. */
  RULE_LAG_WEIGHT: 7,
  CHILD_LAG_WEIGHT: 14,
  /** Of its language model corrections. A child's own count in full. */
  FIT_WEIGHT: 6,
  /** Nats for a rule without children, where no language model can make up for a worse one. */
  CHILDLESS_NATS: 40,
  /** Nats for a child step from a candidate that lost its state, and from one with other children. */
  LOSER_NATS: 16,
  SIBLING_NATS: 16,
  /** In a hypothesis's handicap: nats for each doubling of the square of its place. */
  PLACE_NATS: 7,
  /** And the weight of its loss to a better one with the same state at one end. */
  TWIN_WEIGHT: 12,
};

/** The first two are counts, and the rest are in search units. */
export interface Limits {
  /** The most hypotheses of a node. */
  pops: number;
  /** The most candidates of one sweep of a node. */
  sweepSize: number;
  nat: number;
  /** A parser drops an edge this far below its head's best, and a label as far below its span's. */
  parseBeam: number;
  /** A dotted rule has yet to pay its own score, so it gets this much less of the beam. */
  dottedMargin: number;
  /** The surprisal up to which an edge is searched; see kernels/cpu/planner.ts. */
  edgeBudget: number;
  /** What a step to another rule or child may cost, and a hypothesis that is kept; see kernels/cpu. */
  stepBudget: number;
  keepBudget: number;
}

function natOf({ languageModels, weights, ranking }: Model): number {
  const perLog10 = languageModels.reduce(
    (sum, lm) => sum + Math.abs(weights[lm.feature]) * lm.scale,
    0,
  );
  return Math.max(Math.round(ranking.unit * perLog10 / Math.LN10), 1);
}

function withoutBeams(model: Model, pops: number): Limits {
  return {
    pops,
    sweepSize: 16 * pops,
    nat: natOf(model),
    parseBeam: Infinity,
    dottedMargin: -Infinity,
    edgeBudget: Infinity,
    stepBudget: BOUNDLESS,
    keepBudget: BOUNDLESS,
  };
}

export function limitsFor(model: Model, pops: number): Limits {
  const limits = withoutBeams(model, pops);
  if (pops >= EXHAUSTIVE_POP_LIMIT) return limits;
  const budget = (nats: number): number => Math.round(nats * (pops / 150) ** 0.2 * limits.nat);
  // A wide search spends little of its time parsing, and its lists need the poorer labels.
  const parseBeam = budget(9.5 * Math.max(pops / 150, 1) ** 0.23);
  return {
    ...limits,
    parseBeam,
    dottedMargin: pops > WIDE_POP_LIMIT ? -Infinity : 0.3 * parseBeam,
    edgeBudget: budget(17.5),
    stepBudget: budget(18.5 * Math.max(pops / WIDE_POP_LIMIT, 1) ** 0.055),
    keepBudget: budget(16),
  };
}

/** What to try in turn when a search finds too little. */
export function widerLimits(model: Model, { pops }: Limits): Limits[] {
  if (pops >= EXHAUSTIVE_POP_LIMIT) return [];
  const wider = [3, 12].map((factor) => Math.min(factor * pops, EXHAUSTIVE_POP_LIMIT - 1));
  // Without beams every sweep is full, so it must be smaller.
  const last = { ...withoutBeams(model, wider[1]), sweepSize: Math.max(3 * pops, 1000) };
  return [...wider.map((pops) => limitsFor(model, pops)), last];
}
