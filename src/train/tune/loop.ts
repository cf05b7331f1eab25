import { sumStatistics } from "../../eval/metric.ts";
import type { Candidates } from "./candidates.ts";
import { MergedLists } from "./merged_lists.ts";
import type { Featured, Problem } from "./problem.ts";
import { average, ranked, type Scored } from "./vectors.ts";

/** Tuning stops after this many decodings in a row that gain less than `NOISE`. */
const PATIENCE = 3;
/** Differences below this share of the score say nothing about unseen text. */
const NOISE = 2e-3;
/** How many of the best decoded weights are averaged at the end. */
const FINALISTS = 3;

/** One decoding of the development set. */
export interface Iteration extends Scored {
  /** The size of the merged lists afterwards. */
  candidates: number;
  /** Whether the weights are the closing average of earlier ones. */
  averaged: boolean;
}

export interface Tuned extends Scored {
  history: Iteration[];
}

export interface LoopOptions {
  /** The most rounds of optimising and decoding again. */
  iterations: number;
  /** The memory for the merged lists. */
  listBytes?: number;
  optimise(candidates: Candidates, start: Float64Array): Scored;
  onIteration?(iteration: Iteration, index: number): void;
}

/** Decodes, merges the n-best lists, and returns the score of the first entries. */
async function decodeInto<Entry extends Featured>(
  lists: MergedLists,
  problem: Problem<Entry>,
  weights: Float64Array,
): Promise<number> {
  const winners = new Array<number[]>(problem.sentences);
  await problem.decode(weights, (sentence, nBest) => {
    const measured = nBest.map((entry) => ({
      features: entry.features,
      statistics: problem.measure(sentence, entry),
    }));
    winners[sentence] = measured[0].statistics;
    lists.add(sentence, measured);
  });
  return problem.objective.score(sumStatistics(winners, problem.objective.size));
}

/**
 * Alternates decoding and optimising. The weights returned were really decoded, and never score
 * below the starting ones.
 */
export async function tune<Entry extends Featured>(
  problem: Problem<Entry>,
  options: LoopOptions,
): Promise<Tuned> {
  const lists = new MergedLists(
    problem.sentences,
    problem.weights.length,
    problem.objective,
    options.listBytes,
  );
  const history: Iteration[] = [];
  const decode = async (weights: Float64Array, averaged = false) => {
    const score = await decodeInto(lists, problem, weights);
    const iteration = { weights, score, candidates: lists.count, averaged };
    options.onIteration?.(iteration, history.length);
    history.push(iteration);
    return iteration;
  };

  let best = await decode(problem.weights);
  for (let round = 0, stale = 0; round < options.iterations && stale < PATIENCE; round++) {
    const known = lists.added;
    const proposal = options.optimise(lists.pack(), best.weights);
    const latest = await decode(proposal.weights);
    const noise = NOISE * Math.abs(best.score);
    // Weights that decode far below their promise have shown the lists something new: go on.
    const misled = latest.score < proposal.score - 5 * noise;
    if (latest.score > best.score + noise) stale = 0;
    else if (!misled) stale++;
    if (latest.score > best.score) best = latest;
    if (lists.added === known) break;
  }

  const near = (margin: number) => best.score - margin * Math.abs(best.score);
  const finalists = ranked(history.slice(1)).slice(0, FINALISTS)
    .filter(({ score }) => score >= near(3 * NOISE));
  if (finalists.length > 1) {
    const mean = await decode(average(finalists, problem.free), true);
    if (mean.score >= near(NOISE) && mean.score > history[0].score) best = mean;
  }
  return { weights: best.weights, score: best.score, history };
}

/**
 * For weights that only rank the lists anew: one decoding, and one optimisation whose result
 * stands.
 */
export async function tuneOnce<Entry extends Featured>(
  problem: Problem<Entry>,
  optimise: LoopOptions["optimise"],
): Promise<Scored> {
  const lists = new MergedLists(problem.sentences, problem.weights.length, problem.objective);
  await decodeInto(lists, problem, problem.weights);
  return optimise(lists.pack(), problem.weights);
}
