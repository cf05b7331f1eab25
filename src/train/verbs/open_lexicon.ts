import type { Analysis } from "../../languages/german/analyses.ts";
import { INFLECTIONS } from "../../languages/german/verbs/closed_class.ts";
import { FiniteForms } from "../../languages/german/verbs/finite_forms.ts";
import { VerbLexicon } from "../../languages/german/verbs/lexicon.ts";
import { isFiniteTag } from "../../languages/german/verbs/tags.ts";
import { addDictionaryForms } from "./dictionary.ts";

/** A lexicon that takes a finite verb from the analyses if they have it, else from the dictionary. */
export async function openVerbLexicon(analyses: Iterable<Analysis> = []): Promise<VerbLexicon> {
  const forms = new FiniteForms();
  for (const { form, lemma, tag, features } of analyses) {
    if (!isFiniteTag(tag)) continue;
    const has = (name: string, value: string): boolean => !!features.get(name)?.includes(value);
    for (const { tense, mood } of INFLECTIONS) {
      const fits = has("Tense", tense === "present" ? "Pres" : "Past") &&
        has("Mood", mood === "indicative" ? "Ind" : "Sub");
      if (fits) forms.add(form, { lemma, tense, mood });
    }
  }
  await addDictionaryForms(forms);
  return new VerbLexicon(forms);
}
