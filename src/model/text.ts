/** How a model makes its tokens of text. */
import { splitTokens } from "../text/lines.ts";
import { openTextProcessing } from "../text/processing.ts";
import { type TextProcessing, withoutMemory } from "../text/reading.ts";
import { Subwords } from "../text/subwords.ts";
import { findWord, NOT_FOUND } from "../text/vocabulary.ts";
import type { CompiledModel } from "./model.ts";

export function textProcessingOf(
  { resources, grammar, settings: { escapes = [] } }: CompiledModel,
): TextProcessing {
  if (resources.text) {
    return openTextProcessing(
      resources.text,
      resources.subwords
        ? undefined
        : (token) => findWord(grammar.sourceWords, token) !== NOT_FOUND,
    );
  }
  const encode = (raw: string): string[] =>
    splitTokens(escapes.reduce((text, [a, b]) => text.replaceAll(a, b), raw));
  return withoutMemory({
    encode,
    encodeTarget: encode,
    // A word of CoNLL-U may hold a space, and must stay one token.
    encodeWords: (words) => words.map((word) => encode(word).join("_")),
    decode: (tokens) => escapes.reduce((text, [a, b]) => text.replaceAll(b, a), tokens.join(" ")),
  });
}

/** What divides those tokens into the ones that the rules see, if the model has subwords. */
export function subwordsOf(
  { resources, grammar }: CompiledModel,
): [source: Subwords, target: Subwords] | undefined {
  if (!resources.subwords) return undefined;
  const merges = new TextDecoder().decode(resources.subwords.slice());
  const isKnown = (unit: string): boolean => findWord(grammar.sourceWords, unit) !== NOT_FOUND;
  return [new Subwords(merges, isKnown, "source"), new Subwords(merges, undefined, "target")];
}
