import { type VerbCounts, verbScores } from "./accuracy.ts";

/** The weights of h_vcm and h_mvp. */
export interface VerbWeights {
  complex: number;
  missingVerb: number;
}

/** Translates the development set with the given weights and compares it with the references. */
export type Trial = (
  weights: VerbWeights,
) => Promise<VerbCounts & { bleu?: number }> | VerbCounts & { bleu?: number };

/** Relative to the summed sizes of the other weights. */
const STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5];
/** Half of what the verbs may cost, since they tend to cost more on other text. */
const BLEU_ALLOWANCE = 0.025;

/**
 * Tunes each feature in turn on F1 with all else fixed (thesis, section 9.3). Each point is a real
 * decoding, since a k-best list seldom holds the other complexes. Of equal points the weight
 * nearest to 0 wins, which disturbs the tuned system least. If a trial gives BLEU, a weight grows
 * only while that holds up.
 */
export async function tuneVerbWeights(
  trial: Trial,
  features: readonly (keyof VerbWeights)[] = ["complex", "missingVerb"],
): Promise<{ weights: VerbWeights; f1: number }> {
  const zero = { complex: 0, missingVerb: 0 }, first = await trial(zero);
  let best = { weights: zero, f1: verbScores(first).f1 };
  for (const feature of features) {
    for (const step of STEPS) {
      const weights = { ...best.weights, [feature]: feature === "complex" ? step : -step };
      const result = await trial(weights), { f1 } = verbScores(result);
      if (result.bleu !== undefined && result.bleu < first.bleu! - BLEU_ALLOWANCE) break;
      if (f1 > best.f1) best = { weights, f1 };
    }
  }
  return best;
}
