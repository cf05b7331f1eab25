import { type Objective, sumStatistics } from "../../measure/eval/metric.ts";
import { average, type Candidates, distance, ranked, type Scored, withFree } from "./candidates.ts";
import { MergedLists } from "./merged_lists.ts";

/** What tuning needs of an n-best entry: a value for each of the model's weights. */
export interface Featured {
  features: ArrayLike<number>;
}

/**
 * Decodes the development set with the given weights. It calls `deliver` once for each sentence,
 * in any order, with that sentence's n-best list, best first and never empty.
 */
export type Decode<Entry extends Featured> = (
  weights: Float64Array,
  deliver: (sentence: number, nBest: Entry[]) => void,
) => Promise<void>;

/** A tuning task, apart from how sentences are decoded and what is measured on them. */
export interface Problem<Entry extends Featured> {
  sentences: number;
  /** Where tuning starts. */
  weights: Float64Array;
  /** Positions of the weights that may change. */
  free: number[];
  objective: Objective;
  /** The objective's statistics for one entry. */
  measure(sentence: number, entry: Entry): number[];
  decode: Decode<Entry>;
}

/** Weights that follow others, since the metric says too little about them to set them alone. */
interface Tie {
  leaders: number[];
  followers: number[];
}

/**
 * `weights`, with the followers in the proportion to the leaders' sum that they have in `start`.
 */
export function tied(
  weights: Float64Array,
  start: Float64Array,
  { leaders, followers }: Tie,
): Float64Array {
  const sum = (of: Float64Array): number => leaders.reduce((total, d) => total + of[d], 0);
  return withFree(weights, followers, (d) => start[d] * sum(weights) / sum(start));
}

/** The same problem, in which the followers' features count towards each leader's. */
export function withTie<Entry extends Featured>(problem: Problem<Entry>, tie: Tie): Problem<Entry> {
  const { leaders, followers } = tie, start = problem.weights;
  if (followers.length === 0) return problem;
  const perUnit = tied(withFree(start, leaders, () => 1 / leaders.length), start, tie);
  const fold = (entry: Entry): Entry => {
    const features = Float64Array.from(entry.features);
    const share = followers.reduce((sum, d) => sum + perUnit[d] * features[d], 0);
    for (const d of leaders) features[d] += share;
    for (const d of followers) features[d] = 0;
    return { ...entry, features };
  };
  return {
    ...problem,
    decode: (weights, deliver) =>
      problem.decode(tied(weights, start, tie), (at, nBest) => deliver(at, nBest.map(fold))),
  };
}

/** Tuning stops after this many decodings in a row that gain less than `NOISE`. */
const PATIENCE = 3;
/** Differences below this share of the score say nothing about unseen text. */
const NOISE = 2e-3;
/** How many of the best decoded weights are averaged at the end. */
const FINALISTS = 3;
/**
 * The lists tell only about weights near those that made them, so a step stays within a trust
 * region. Its first radius, and a step that is too short to try, are shares of the weights' norm.
 */
const FIRST_RADIUS = 0.4, SHORTEST_STEP = 0.04;

/** The lists of fewer rounds are too narrow to show that little is left to gain. */
const LEAST_STEPS = 3;

interface Measured extends Scored {
  /** The summed statistics that give the score. */
  totals: Float64Array;
}

/** One decoding of the development set. */
export interface Iteration extends Measured {
  /** The size of the merged lists afterwards. */
  candidates: number;
  /** Whether the weights are the closing average of earlier ones. */
  averaged: boolean;
}

export interface TuningResult extends Measured {
  history: Iteration[];
}

export interface LoopOptions {
  /** The most rounds of optimising and decoding again. */
  iterations: number;
  /** No round is made if the starting weights score less. */
  leastStart?: number;
  /** The memory for the merged lists. */
  listBytes?: number;
  /** A result that is further than `radius` from `start` is cut short. */
  optimise(candidates: Candidates, start: Float64Array, radius: number): Scored;
  onIteration?(iteration: Iteration, index: number): void;
}

/** Decodes, merges the n-best lists, and returns the summed statistics of the first entries. */
async function decodeInto<Entry extends Featured>(
  lists: MergedLists,
  problem: Problem<Entry>,
  weights: Float64Array,
): Promise<Float64Array> {
  const winners = new Array<number[]>(problem.sentences);
  await problem.decode(weights, (sentence, nBest) => {
    const measured = nBest.map((entry) => ({
      features: entry.features,
      statistics: problem.measure(sentence, entry),
    }));
    winners[sentence] = measured[0].statistics;
    lists.add(sentence, measured);
  });
  return sumStatistics(winners, problem.objective.size);
}

/**
 * Alternates decoding and optimising. The weights returned were really decoded, and never score
 * below the starting ones.
 */
export async function tune<Entry extends Featured>(
  problem: Problem<Entry>,
  options: LoopOptions,
): Promise<TuningResult> {
  const { sentences, free, objective } = problem;
  const lists = new MergedLists(sentences, problem.weights.length, objective, options.listBytes);
  const history: Iteration[] = [];
  const decode = async (weights: Float64Array, averaged = false) => {
    const totals = await decodeInto(lists, problem, weights), score = objective.score(totals);
    const iteration = { weights, score, totals, candidates: lists.count, averaged };
    options.onIteration?.(iteration, history.length);
    history.push(iteration);
    return iteration;
  };

  let best = await decode(problem.weights), centre = best;
  if (best.score < (options.leastStart ?? -Infinity)) return { ...best, history };
  const near = (margin: number) => best.score - margin * Math.abs(best.score);
  const norm = (): number => distance(free, centre.weights) || 1;
  let radius = FIRST_RADIUS * norm();
  for (let round = 0, stale = 0; round < options.iterations && stale < PATIENCE; round++) {
    const known = lists.added, from = centre.weights;
    const { weights: wanted, score: promise } = options.optimise(lists.pack(), from, radius);
    const length = distance(free, wanted, from), share = Math.min(radius / length, 1);
    const isSettled = length < SHORTEST_STEP * norm() ||
      round >= LEAST_STEPS && promise < centre.score * (1 + 2 * NOISE);
    if (isSettled && centre.score > history[0].score) return { ...centre, history };
    const latest = await decode(
      withFree(from, free, (d) => from[d] + share * (wanted[d] - from[d])),
    );
    const noise = NOISE * Math.abs(best.score);
    // Weights that decode far below their promise have shown the lists something new: go on.
    const misled = latest.score < promise - 5 * noise;
    if (latest.score > best.score + noise) stale = 0;
    else if (!misled) stale++;
    if (latest.score > best.score) best = latest;
    if (latest.score >= near(5 * NOISE)) {
      centre = latest;
      if (length > radius / 2) radius *= 1.5;
    } else radius = Math.min(radius, length) / 1.5;
    if (lists.added === known && share === 1) break;
  }

  const finalists = ranked(history.slice(1)).slice(0, FINALISTS)
    .filter(({ score }) => score >= near(3 * NOISE));
  if (finalists.length > 1) {
    const mean = await decode(average(finalists, free), true);
    if (mean.score >= near(NOISE) && mean.score > history[0].score) best = mean;
  }
  return { ...best, history };
}

/**
 * For weights that only rank the lists anew: one decoding, and one optimisation whose result
 * stands.
 */
export async function tuneOnce<Entry extends Featured>(
  problem: Problem<Entry>,
  optimise: (candidates: Candidates, start: Float64Array) => Scored,
): Promise<Measured> {
  const lists = new MergedLists(problem.sentences, problem.weights.length, problem.objective);
  await decodeInto(lists, problem, problem.weights);
  const candidates = lists.pack(), found = optimise(candidates, problem.weights);
  return { ...found, totals: candidates.totals(found.weights) };
}
