/** Why a translation is not its reference: for want of rules, or by a fault of the model or the search. */
import { NeuralValue } from "../../features/neural/network.ts";
import { neural } from "../../features/registry.ts";
import { shortfall } from "../../translate/forced/reach.ts";
import { SOFTENED } from "../../translate/sentence_search.ts";
import type { Translation } from "../../translate/translation.ts";
import { termsOf, type WeightedFeature, type Weighting } from "./comparison.ts";
import { decimal } from "./notation.ts";

/** A difference of totals that three decimals would not show. */
const TIE = 0.0005;

/** Its `value` and `score` are what the reference has more than the winner. */
export interface ComparedFeature extends WeightedFeature {
  winner: number;
  reference: number;
}

export interface Diagnosis {
  verdict: string;
  /** The reference's worst loss first. Empty unless both have a derivation. */
  features: ComparedFeature[];
  margin: number;
}

export function diagnose(own: Translation, forced: Translation, model: Weighting): Diagnosis {
  const only = (verdict: string): Diagnosis => ({ verdict, features: [], margin: 0 });
  const [winner] = own.nBest, [reference] = forced.nBest, { reach, error } = forced;
  if (!reach) return only(`The reference was not tried: ${error}.`);
  if (!reference) {
    const fault = reach.isExhaustive ? "The rules are" : "The rules or the beams are";
    return only(`${fault} at fault, since ${shortfall(reach)}.`);
  }
  if (winner?.text === reference.text) return only("The translation is the reference.");
  if (!winner?.derivation || own.match?.percent === 100) {
    return only("The reference can be reached, but the translation did not come from a search.");
  }

  // Consensus compares a translation with the others of its list, and a reference has none.
  const networks = model.features.find(({ kind }) => kind === neural.name);
  const consensus = networks && networks.offset + NeuralValue.Consensus;
  const changes = reference.features.map((value, at) => value - winner.features[at]);
  const features = termsOf(changes, model)
    .map((term, at) => ({
      ...term,
      winner: winner.features[at],
      reference: reference.features[at],
    }));
  const uncounted = consensus === undefined ? 0 : features.splice(consensus, 1)[0].score;
  const margin = reference.score - winner.score - uncounted;
  const isRuledOut = forced.warnings.includes(SOFTENED) && !own.warnings.includes(SOFTENED);
  return {
    verdict: isRuledOut
      ? "The model is at fault, since its constraints rule the reference out."
      : verdictOn(margin),
    features: features.filter(({ winner, reference }) => winner !== 0 || reference !== 0)
      .sort((a, b) => a.score - b.score),
    margin,
  };
}

function verdictOn(margin: number): string {
  if (Math.abs(margin) < TIE) return "The model is at fault, since it scores the two alike.";
  return margin < 0
    ? `The model is at fault, since it scores the reference ${decimal(-margin)} lower.`
    : `The search is at fault, since the reference scores ${decimal(margin)} higher.`;
}
