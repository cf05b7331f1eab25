/** The other inflections of a word, for when the corpus lacks the one that agrees. */
import type { Analyser } from "./inflection.ts";
import { FINITE_VERBS, MODIFIERS } from "./tags.ts";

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

/** Only forms that the analyser knows. A noun keeps its number, which is part of its meaning. */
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
