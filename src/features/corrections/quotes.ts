/** Rules have one token for all spellings of a quotation mark, so their style is learnt apart. */
import type { Model } from "../../model/model.ts";
import { indexOf } from "./pair_index.ts";

/** Chosen on development text. */
const LEAST_LIKENESS = 0.6;

const isQuote = (token: string): boolean => token === "“" || token === "‘";

/** The target of the closest correction that quotes, if the translations do and one is close enough. */
export function exampleOfQuotes(
  model: Model,
  source: readonly string[],
  translations: readonly { tokens: string[] }[],
): string | undefined {
  if (!model.corrections?.length || !translations.some(({ tokens }) => tokens.some(isQuote))) {
    return undefined;
  }
  return indexOf(model).pairsFor(source)
    .filter(({ pair, likeness }) => likeness >= LEAST_LIKENESS && pair.target.some(isQuote))
    .sort((a, b) => b.likeness - a.likeness)[0]?.correction.target;
}
