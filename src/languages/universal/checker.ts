/**
 * What `check` knows of a language: a model's relations and lexicon, or those of some parsed text.
 */
import type { Lexicon } from "../../model/constraints/lexicon.ts";
import { escapeToken } from "../../text/escape.ts";
import { checkWords } from "./check.ts";
import { Forms } from "./forms.ts";
import {
  learnAgreement,
  type ParsedText,
  readRelations,
  scanForms,
  type Sources,
} from "./learning.ts";
import type { Relations } from "./relations.ts";
import { storedReadings } from "./training.ts";
import type { Reading, Word } from "./words.ts";

export type WordChecker = (words: Word[]) => ReturnType<typeof checkWords>;

/** Nothing if the text shows no agreement. */
export async function checkerFromText(
  parsed: ParsedText,
  sources: Sources,
): Promise<WordChecker | undefined> {
  const { relations, forms } = await learnAgreement(parsed, sources);
  if (relations.shared.size === 0) return undefined;
  return (words) => checkWords(words, relations, (word) => forms.readings(word));
}

export async function checkerFromModel(
  own: Relations,
  lexicon: Lexicon,
  sources: Sources,
): Promise<WordChecker> {
  const relations = sources.relations ? await readRelations(sources.relations, sources) : own,
    forms = new Forms();
  if (sources.analyses) await scanForms(sources.analyses, (word) => forms.trust(word), sources);
  forms.settle(relations);
  const lookUp = (word: Word): Reading[] | undefined => {
    const form = word.form.replaceAll("’", "'");
    const tokens = [form, form.toLowerCase()].flatMap((token) => [token, escapeToken(token)]);
    return tokens.map((token) => storedReadings(lexicon, token, word.tag)).find(({ length }) =>
      length > 0
    ) ?? forms.readings(word);
  };
  return (words) => checkWords(words, relations, lookUp);
}
