/**
 * Scores rules at their places, for the features that ask to. The rules of a group may then differ in
 * what they gain, so each run of ranked rules that gain alike becomes an edge of its own.
 */
import { type Place, WeightedSum } from "../../features/feature.ts";
import type { RuleScorer } from "../../features/rule_scorer.ts";
import type { Span } from "../../model/derivation.ts";
import { type Model, RankedGroup, RankedRule } from "../../model/model.ts";
import type { Forest, ScoredEdge } from "./forest.ts";

/** `ranges` are those of the head, and count the start marker as the forest does. */
export function placeOf(
  sentence: readonly string[],
  ranges: Span[],
  forest: Forest,
  tails: ArrayLike<number>,
  rank: number,
): Place {
  const positions: number[] = [];
  const isInChild = (at: number): boolean => {
    for (let i = 0; i < rank; i++) if (forest.covers(tails[i], at)) return true;
    return false;
  };
  for (const [from, to] of ranges) {
    for (let at = Math.max(from, 1); at < to && at <= sentence.length; at++) {
      if (!isInChild(at)) positions.push(at - 1);
    }
  }
  const token = (at: number): number => Math.min(Math.max(at - 1, 0), sentence.length);
  return { sentence, start: token(ranges[0][0]), end: token(ranges.at(-1)![1]), positions };
}

/** Call `begin` for a sentence, and for each match `bestScore` and then, if it is kept, `addEdges`. */
export class EdgeScorer {
  readonly #sum: WeightedSum;
  #sentence: readonly string[] = [];
  #forest!: Forest;
  #runs: ScoredEdge[] = [];

  constructor(readonly model: Model, readonly rules: RuleScorer) {
    this.#sum = new WeightedSum(model.weights);
  }

  begin(tokens: string[], forest: Forest): void {
    this.#sentence = Object.freeze([...tokens]);
    this.#forest = forest;
  }

  /** The best score of the group's rules over these ranges and tails, or of those that `isAllowed`. */
  bestScore(
    group: number,
    ranges: Span[],
    tails: ArrayLike<number>,
    rank: number,
    isAllowed?: (rule: number) => boolean,
  ): number {
    const { groups, rules, unit } = this.model.ranking,
      sum = this.#sum,
      at = group * RankedGroup.Size;
    const place = placeOf(this.#sentence, ranges, this.#forest, tails, rank),
      runs: ScoredEdge[] = this.#runs = [];
    for (
      let ranked = groups[at + RankedGroup.First];
      ranked < groups[at + RankedGroup.End];
      ranked++
    ) {
      const rule = rules[ranked * RankedRule.Size + RankedRule.Rule];
      if (isAllowed?.(rule) === false) continue;
      sum.total = 0;
      this.rules.addOfEdge(group, rule, place, sum);
      const score = Math.round(sum.total * unit), last = runs.at(-1);
      if (last?.score === score && last.endRule === ranked) last.endRule++;
      else runs.push({ firstRule: ranked, endRule: ranked + 1, score });
    }
    return runs.reduce((best, run) => Math.max(best, this.#bestOf(run)), -Infinity);
  }

  addEdges(head: number, group: number, tails: ArrayLike<number>, rank: number): void {
    const forest = this.#forest;
    let inside = 0;
    for (let i = 0; i < rank; i++) inside += forest.insideOf(tails[i]);
    for (const run of this.#runs) {
      const edge = forest.edgeCount;
      forest.addEdge(head, group, tails, rank, inside + this.#bestOf(run));
      if (forest.edgeCount > edge) forest.scored[edge] = run;
    }
  }

  #bestOf({ firstRule, score }: ScoredEdge): number {
    return this.model.ranking.rules[firstRule * RankedRule.Size + RankedRule.Score] + score;
  }
}
