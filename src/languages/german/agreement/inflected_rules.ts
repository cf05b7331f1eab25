/**
 * A small corpus shows few of a word's forms, so a failed check may have no right form to choose.
 * Each rule that writes a single word is therefore copied with that word's other inflections. A
 * sparse feature marks the copies, and tuning sets what they cost.
 */
import { scanText, splitTokens } from "../../../text/lines.ts";
import { INFLECTED, SCORES, SOURCE, TARGET, withFeature } from "../../rule_features.ts";
import type { Analyser } from "./inflection.ts";
import { categoryOf, FINITE_VERBS, MODIFIERS, takesPart } from "./tags.ts";

/** The place of p(target | source) among the scores. */
const DIRECT = 2;
const ONE_WORD = /^[^|]+ \|\|\| \S+ \[\S+\] \|\|\|/;

const DECLINING = ["", "e", "em", "en", "er", "es"];
const NOUN_ENDINGS = ["", "n", "s", "es", "en"];
/** Forms that share no stem. */
const IRREGULAR = ["der die das des dem den", "im ins", "am ans", "zum zur"]
  .map((forms) => forms.split(" "));

function withEndings(form: string, endings: string[]): string[] {
  return endings.filter((ending) => form.endsWith(ending))
    .map((ending) => form.slice(0, form.length - ending.length))
    .flatMap((stem) => endings.map((ending) => stem + ending));
}

function candidates(form: string, tag: string): string[] {
  if (tag === "NN") return withEndings(form, NOUN_ENDINGS);
  // English marks the number of a verb except in the past, which German ends in -te and -ten.
  if (FINITE_VERBS.has(tag)) return /ten?$/.test(form) ? withEndings(form, ["te", "ten"]) : [];
  if (tag === "ADJA") return withEndings(form, DECLINING.slice(1));
  if (!MODIFIERS.has(tag)) return [];
  return IRREGULAR.find((forms) => forms.includes(form)) ?? withEndings(form, DECLINING);
}

/**
 * The other inflections that the analyser knows of a word, for when the corpus lacks the one that
 * agrees. A noun keeps its number, which is part of its meaning.
 */
export function otherForms(form: string, tag: string, analyser: Analyser): string[] {
  const own = analyser(form, tag);
  const isSameWord = (other: string): boolean =>
    analyser(other, tag).some(({ number, gender }) =>
      own.some((reading) =>
        tag !== "NN" || reading.number === number && (number === "pl" || reading.gender === gender)
      )
    );
  return [...new Set(candidates(form, tag))].filter((other) => other !== form && isSameWord(other));
}

/** The lines to add to a rule table. Each has the scores of the likeliest rule that gives its form. */
export async function inflectedRules(
  ruleTable: string,
  /** For the words whose rules have a phrase's label. */
  usualTags: ReadonlyMap<string, string>,
  formsOf: (word: string, tag: string) => string[],
): Promise<string[]> {
  const seen = new Set<string>(), best = new Map<string, { line: string; score: number }>();
  await scanText(ruleTable, (line) => {
    if (!ONE_WORD.test(line)) return;
    const fields = line.split("|||"), [word, lhs] = splitTokens(fields[TARGET]);
    const label = categoryOf(lhs.slice(1, -1));
    const tag = takesPart(label) ? label : usualTags.get(word);
    const score = Number(splitTokens(fields[SCORES])[DIRECT]);
    seen.add(fields[SOURCE] + fields[TARGET]);
    for (const form of tag ? formsOf(word, tag) : []) {
      const copy = withFeature(fields.with(TARGET, ` ${form} ${lhs} `), INFLECTED, 1);
      const key = copy[SOURCE] + copy[TARGET];
      if (score > (best.get(key)?.score ?? 0)) best.set(key, { line: copy.join("|||"), score });
    }
  });
  return [...best].filter(([key]) => !seen.has(key)).map(([, { line }]) => line);
}
