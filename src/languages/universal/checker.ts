/**
 * What `check` knows of a language: a model's relations and lexicon, or those of some parsed text.
 */
import { valueAt } from "../../model/constraints/feature_structure.ts";
import type { Lexicon } from "../../model/constraints/lexicon.ts";
import { escapeToken } from "../../text/escape.ts";
import { type AgreementReport, type Clash, clashAt } from "../agreement.ts";
import { INFLECTION } from "./annotator.ts";
import { learnAgreement, type ParsedText, readSources, type Sources } from "./learning.ts";
import { agreeingReadings, groupsOf, type Relations } from "./relations.ts";
import type { Reading, Word } from "./words.ts";

/** Finds the groups whose words no readings make agree. `checked` counts those with two known words. */
export function checkWords(
  words: Word[],
  relations: Relations,
  lookUp: (word: Word) => readonly Reading[] | undefined,
): AgreementReport {
  const failures: Clash[] = [];
  let checked = 0;
  for (const { controller, satellites } of groupsOf(words, relations)) {
    const known = satellites.flatMap((member) => {
      const readings = lookUp(words[member.at]);
      return readings ? { ...member, readings } : [];
    });
    const own = lookUp(words[controller]);
    if (known.length + Number(own !== undefined) < 2) continue;
    checked++;
    const agreesIn = (counts: (name: string) => boolean): boolean => {
      const narrowed = known.map((each) => ({ ...each, features: each.features.filter(counts) }));
      return agreeingReadings(own ?? [{}], narrowed).length > 0;
    };
    if (agreesIn(() => true)) continue;
    const names = [...new Set(known.flatMap(({ features }) => features))].sort();
    const features = [
      names.filter((name) => !agreesIn((other) => other === name)),
      names.filter((name) => agreesIn((other) => other !== name)),
    ].find(({ length }) => length > 0) ?? names;
    const places = [controller, ...satellites.map(({ at }) => at)];
    failures.push(clashAt(places, words.map(({ form }) => form), features));
  }
  return { checked, failures: failures.sort((a, b) => a.positions[0] - b.positions[0]) };
}

export type WordChecker = (words: Word[]) => AgreementReport;

/** Nothing if the text shows no agreement. */
export async function checkerFromText(
  parsed: ParsedText,
  sources: Sources,
): Promise<WordChecker | undefined> {
  const { relations, forms } = await learnAgreement(parsed, sources);
  if (relations.shared.size === 0) return undefined;
  return (words) => checkWords(words, relations, (word) => forms.readings(word));
}

/** The readings that a model's lexicon has for a token with a tag. */
function storedReadings(lexicon: Lexicon, token: string, tag: string): Reading[] {
  return lexicon.readings(token).filter((reading) => valueAt(reading, ["CAT"]) === tag)
    .map((reading) => Object.fromEntries(valueAt(reading, [INFLECTION]) as Map<string, string>));
}

export async function checkerFromModel(
  own: Relations,
  lexicon: Lexicon,
  sources: Sources,
): Promise<WordChecker> {
  const { relations = own, forms } = await readSources(sources);
  forms.settle(relations);
  const lookUp = (word: Word): Reading[] | undefined => {
    const form = word.form.replaceAll("’", "'");
    const tokens = [form, form.toLowerCase()].flatMap((token) => [token, escapeToken(token)]);
    const stored = tokens.map((token) => storedReadings(lexicon, token, word.tag));
    return stored.find(({ length }) => length > 0) ?? forms.readings(word);
  };
  return (words) => checkWords(words, relations, lookUp);
}
