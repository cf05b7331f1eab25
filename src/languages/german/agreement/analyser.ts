import { InputError } from "../../../text/input_error.ts";
import type { ReadOptions } from "../../../text/lines.ts";
import { type Analysis, scanAnalyses } from "../analyses.ts";
import { dictionaryAnalyser } from "./dictionary.ts";
import { type Analyser, combinations, type Inflection, omit, VALUES } from "./inflection.ts";
import { FINITE_VERBS, HEADS, takesPart } from "./tags.ts";

const RENAMED = new Map(Object.entries({ masc: "m", fem: "f", neut: "n", sing: "sg", plur: "pl" }));

function toInflections({ tag, features }: Analysis): Inflection[] {
  const values = (name: string, feature: keyof Inflection): string[] =>
    (features.get(name) ?? "").toLowerCase().split(",").map((value) => RENAMED.get(value) ?? value)
      .filter((value) => VALUES[feature].includes(value));
  // The person of a possessive is that of the owner.
  const hasPerson = tag === "PPER" || FINITE_VERBS.has(tag);
  return combinations({
    case: values("Case", "case"),
    declension: values("Decl", "declension"),
    gender: values("Gender", "gender"),
    number: values("Number", "number"),
    person: hasPerson ? values("Person", "person") : HEADS.has(tag) ? ["3"] : [],
  });
}

/** A treebank shows only some of a word's readings, so they count for what the dictionary lacks. */
function completing(attested: Analyser, dictionary: Analyser): Analyser {
  return (form, tag) => {
    const known = dictionary(form, tag), seen = attested(form, tag);
    if (known.length === 0) return seen.map((reading) => omit(reading, "case"));
    return tag === "NN" ? [...known, ...seen] : known;
  };
}

/** The analyser for a file of analyses or, without one, the built-in one. Case is ignored. */
export async function openAnalyser(path?: string, options: ReadOptions = {}): Promise<Analyser> {
  if (path === undefined) return dictionaryAnalyser();
  const table = new Map<string, Analysis[]>();
  const format = await scanAnalyses(path, (analysis) => {
    if (!takesPart(analysis.tag)) return;
    const key = `${analysis.tag} ${analysis.form.toLowerCase()}`;
    if (!table.get(key)?.push(analysis)) table.set(key, [analysis]);
  }, options);
  if (table.size === 0) {
    const cause = "holds no word with an STTS tag that agrees, such as ART or NN";
    throw new InputError(cause, { file: path });
  }
  const listed: Analyser = (form, tag) =>
    (table.get(`${tag} ${form.toLowerCase()}`) ?? []).flatMap(toInflections);
  return format === "conllu" ? completing(listed, await dictionaryAnalyser()) : listed;
}
