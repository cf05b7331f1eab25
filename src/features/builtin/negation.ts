import type { CompiledModel } from "../../model/model.ts";
import type { FeatureKind } from "../feature.ts";
import { readTrained, TRAINED_FILE } from "../trained_file.ts";

/** For each side, the tokens that negate, with strengths up to 1 for a word such as "not". */
export interface Negators {
  negators: [token: string, strength: number][][];
}

/** A weaker word needs no counterpart, though it can be one. */
const LEAST_NEEDING = 0.25;
/** A word this strong stands for a whole negation, as "failed" does for "not". */
const SUFFICIENT = 1 / 3;

export class NegationBalance {
  /** Of the source and of the target. */
  readonly #strengths: Map<string, number>[];

  constructor({ negators }: Negators) {
    this.#strengths = negators.map((side) => new Map(side));
  }

  /** How much negation the target has gained, and how much it has lost. */
  of(source: readonly string[], target: readonly string[]): [gained: number, lost: number] {
    const [ofSource, ofTarget] = this.#strengths;
    let gained = 0, lost = 0;
    for (const token of source) {
      const strength = ofSource.get(token) ?? 0;
      if (strength >= LEAST_NEEDING) lost += strength;
      gained -= Math.min(1, strength / SUFFICIENT);
    }
    for (const token of target) {
      const strength = ofTarget.get(token) ?? 0;
      if (strength >= LEAST_NEEDING) gained += strength;
      lost -= Math.min(1, strength / SUFFICIENT);
    }
    return [Math.max(0, gained), Math.max(0, lost)];
  }

  /** For each side, the positions of the tokens that need a counterpart. */
  placesIn(...sides: (readonly string[])[]): number[][] {
    return sides.map((tokens, side) =>
      [...tokens.keys()].filter((at) => this.#strengths[side].get(tokens[at])! >= LEAST_NEEDING)
    );
  }
}

/** The negation that a rule adds, and the negation that it drops. */
export const negation: FeatureKind<{ path: string }, Negators> = {
  name: "Negation",
  // Chosen on development text.
  weights: [-4, -4],
  options: TRAINED_FILE,
  load: (own, { features }) => readTrained<Negators>(own, features, "negators"),
  // To BLEU, a sentence that says the opposite has only one wrong word.
  tuning: () => "tied",
  open({ data }) {
    let balance: NegationBalance | undefined;
    return {
      rule: ({ sourceWords, targetWords }) =>
        (balance ??= new NegationBalance(data!)).of(sourceWords, targetWords),
    };
  },
};

export function negationBalanceOf({ features }: CompiledModel): NegationBalance | undefined {
  const own = features.find(({ kind }) => kind === negation.name);
  return own && new NegationBalance(own.data as Negators);
}
