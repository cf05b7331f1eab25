import type { ReadOptions } from "../../../text/lines.ts";
import { readAnalyses } from "../analyses.ts";
import { INFLECTIONS } from "./closed_class.ts";
import { addDictionaryForms } from "./dictionary.ts";
import { FiniteForms } from "./finite_forms.ts";
import { VerbLexicon } from "./lexicon.ts";
import { isFiniteTag } from "./tags.ts";

/** A lexicon that takes a finite verb from a file of analyses, or else from the dictionary. */
export async function openVerbLexicon(
  file?: string,
  { encoding }: ReadOptions = {},
): Promise<VerbLexicon> {
  const analyses = file ? await readAnalyses(file, { encoding }) : [], forms = new FiniteForms();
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
