/**
 * A word that was always linked together with others has no rule of its own, and pruning takes the
 * long rules that could have translated it. It gets one from the lexical table instead.
 */
import { PairIndex } from "../pair_index.ts";
import type { NumberedCorpus } from "./corpus.ts";
import { NULL_WORD } from "./symbols.ts";

export interface WordRule {
  source: number;
  target: number;
  /** The links between the two, and of each in all. */
  count: number;
  sourceCount: number;
  targetCount: number;
}

/** For each linked word that is not among `covered`, its likeliest translation. */
export function missingWordRules(
  { lexicalCounts, unwritable }: NumberedCorpus,
  covered: Set<number>,
): WordRule[] {
  const { counts, sourceTotals, targetTotals } = lexicalCounts,
    pairs = new PairIndex(lexicalCounts.pairs);
  const best = new Map<number, WordRule>();
  // Of words that are linked equally often, the rarer says more.
  const strength = ({ count, targetCount }: WordRule): number => count * count / targetCount;
  counts.forEach((count, pair) => {
    const source = pairs.first(pair), target = pairs.second(pair);
    if (source === NULL_WORD || target === NULL_WORD || covered.has(source)) return;
    if (unwritable[source] || unwritable[target]) return;
    const rule = {
      source,
      target,
      count,
      sourceCount: sourceTotals[source],
      targetCount: targetTotals[target],
    };
    if (!best.has(source) || strength(rule) > strength(best.get(source)!)) best.set(source, rule);
  });
  return [...best.values()];
}
