import type { Model } from "../model/model.ts";
import { findWord, NOT_FOUND } from "../text/vocabulary.ts";

/**
 * The token that suggests a line is raw text, though the model wants it tokenised: an unknown first
 * word that is known in lower case, or an unknown last word that is known without its full stop.
 */
export function signOfRawText({ grammar, resources }: Model, tokens: string[]): string | undefined {
  if (resources.text || tokens.length < 2) return undefined;
  const isKnown = (word: string): boolean => findWord(grammar.sourceWords, word) !== NOT_FOUND;
  const [first] = tokens, last = tokens.at(-1)!;
  if (!isKnown(first) && isKnown(first.toLowerCase())) return first;
  const bare = /^(\p{L}{3,40})[.!?]$/u.exec(last)?.[1];
  return bare && !isKnown(last) && (isKnown(bare) || isKnown(bare.toLowerCase()))
    ? last
    : undefined;
}
