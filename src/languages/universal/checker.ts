/**
 * What `check` knows of a language: a model's relations and lexicon, or those of some parsed text.
 */
import type { Lexicon } from "../../model/constraints/lexicon.ts";
import { escapeToken } from "../../text/escape.ts";
import { Forms } from "./forms.ts";
import { agreeingReadings, groupsOf } from "./groups.ts";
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

interface Clash {
  words: string[];
  /** Counted from 1. */
  positions: number[];
  features: string[];
}

/** Finds the groups whose words no readings make agree. `checked` counts those with two known words. */
export function checkWords(
  words: Word[],
  relations: Relations,
  lookUp: (word: Word) => readonly Reading[] | undefined,
): { checked: number; failures: Clash[] } {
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
    const agreesIn = (counts: (name: string) => boolean): boolean =>
      agreeingReadings(
        own ?? [{}],
        known.map(({ readings, features }) => [readings, features.filter(counts)]),
      ).length > 0;
    if (agreesIn(() => true)) continue;
    const names = [...new Set(known.flatMap(({ features }) => features))].sort();
    const features = [
      names.filter((name) => !agreesIn((other) => other === name)),
      names.filter((name) => agreesIn((other) => other !== name)),
    ].find(({ length }) => length > 0) ?? names;
    const places = [controller, ...satellites.map(({ at }) => at)].sort((a, b) => a - b);
    failures.push({
      words: places.map((at) => words[at].form),
      positions: places.map((at) => at + 1),
      features,
    });
  }
  return { checked, failures: failures.sort((a, b) => a.positions[0] - b.positions[0]) };
}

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
