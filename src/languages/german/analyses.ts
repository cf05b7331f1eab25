/** Reads analyses of German word forms: SMOR output, tables of full forms, and CoNLL-U. */
import { cached } from "../../maps.ts";
import { InputError, type Location } from "../../text/input_error.ts";
import { type LineReader, type ReadOptions, scanText } from "../../text/lines.ts";
import { ConlluReader, splitColumns } from "../../text/trees/conllu.ts";
import { labelTable } from "../../text/trees/dependency.ts";
import { germanWords, sttsTag, verbClass } from "./trees/stts.ts";

/** One reading of a word form. */
export interface Analysis {
  form: string;
  lemma: string;
  /** An STTS tag. */
  tag: string;
  /** Universal Dependencies features, and Decl. Several values stay joined by commas. */
  features: ReadonlyMap<string, string>;
}

/** SMOR's feature tags as Universal Dependencies features, with Decl for the declension. */
const FEATURES = new Map(
  Object.entries({
    Case: { Nom: "Nom", Akk: "Acc", Acc: "Acc", Dat: "Dat", Gen: "Gen" },
    Gender: { Masc: "Masc", Fem: "Fem", Neut: "Neut" },
    Number: { Sg: "Sing", Pl: "Plur" },
    Person: { 1: "1", 2: "2", 3: "3" },
    Decl: {
      St: "Strong",
      Sw: "Weak",
      Mix: "Mixed",
      "St/Mix": "Strong,Mixed",
      "Sw/Mix": "Weak,Mixed",
      Wk: "Weak,Mixed",
    },
    Tense: { Pres: "Pres", Past: "Past" },
    Mood: { Ind: "Ind", Konj: "Sub", Subj: "Sub", Imp: "Imp" },
  }).flatMap(([name, values]) =>
    Object.entries(values).map(([tag, value]) => [tag.toLowerCase(), [name, value]] as const)
  ),
);

type HasTag = (tag: string) => boolean;

function verbTag(lemma: string, has: HasTag): string | undefined {
  const kind = verbClass(lemma);
  if (has("ppres")) return undefined;
  if (has("inf")) return has("zu") ? "VVIZU" : `${kind}INF`;
  return kind + (has("imp") ? "IMP" : has("ppast") ? "PP" : "FIN");
}

/** The thesis's table A.1, with the pronouns that can head a phrase added. */
function sttsTags(part: string, lemma: string, has: HasTag): (string | undefined)[] {
  if (part === "ADJ" || part === "ORD") return [has("adv") || has("pred") ? "ADJD" : "ADJA"];
  if (part === "V") return [verbTag(lemma, has)];
  if (part === "PPRO") {
    return [has("pers") && "PPER", has("prfl") && "PPER", (has("prfl") || has("refl")) && "PRF"]
      .filter((tag) => tag !== false);
  }
  const stem = PRONOUN_STEMS.get(part);
  if (!stem) return [PLAIN_TAGS.get(part)];
  const attributive = `${stem}AT`, alone = `${stem}S`;
  return has("subst") ? [alone] : has("pro") ? [attributive, alone] : [attributive];
}

/** Their tags end in AT before a noun, and in S alone. */
const PRONOUN_STEMS = labelTable("DEM=PD INDEF=PI WPRO=PW REL=PREL POSS=PPOS");
const PLAIN_TAGS = labelTable(
  "ART=ART NN=NN NPROP=NE PREP=APPR POSTP=APPO PREPART=APPRART PREP/ART=APPRART",
);

/** SMOR marks a determiner with its own ending's paradigm; we want the one that it imposes. */
function imposedDeclension(tag: string, lemma: string, has: HasTag): string | undefined {
  if (tag === "PPOSAT" || /^(irgend|k)?eine?$/.test(lemma) || has("indef")) return "Mixed";
  return tag === "PIAT" ? undefined : "Weak";
}

/** Reads a line such as `wild<+ADJ><Pos><Fem><Nom><Sg>`. Undefined if it is no analysis. */
export function parseSmorAnalysis(form: string, text: string): Analysis[] | undefined {
  const match = /^(.*)<\+([^<>]+)>(.*)$/.exec(text);
  if (!match) return undefined;
  const lemma = match[1].replace(/<[^<>]*>/g, "");
  const tags: string[] = match[3].toLowerCase().match(/[^<>]+/g) ?? [];
  const has = (tag: string): boolean => tags.includes(tag);
  return sttsTags(match[2], lemma, has).filter((tag) => tag !== undefined).map((tag) => {
    const features = new Map(tags.map((t) => FEATURES.get(t)).filter((pair) => pair !== undefined));
    if (!tag.startsWith("V")) features.delete("Mood");
    if (/^(ART|APPRART|P.*AT)$/.test(tag)) {
      const imposed = imposedDeclension(tag, lemma, has);
      if (imposed) features.set("Decl", imposed);
      else features.delete("Decl");
    }
    return { form, lemma, tag, features };
  });
}

export type AnalysesFormat = "smor" | "full-forms" | "conllu";

type Visitor = (analysis: Analysis) => void;

function smorReader(file: string, visit: Visitor): LineReader {
  let form = "";
  return {
    push(text, line) {
      if (text.startsWith("> ")) return void (form = text.slice(2).trim());
      if (/^\s*$|^no result for /.test(text)) return;
      const analyses = parseSmorAnalysis(form, text.trim());
      if (analyses) return analyses.forEach(visit);
      const cause = 'expected "> word" or an analysis such as wild<+ADJ><Pos>';
      throw new InputError(cause, { file, line });
    },
  };
}

function parseFeatures(text: string, at: Location): Map<string, string> {
  const pairs = text === "_" || text === "" ? [] : text.split("|").map((pair) => pair.split("="));
  if (pairs.every((pair) => pair.length === 2)) {
    return new Map(pairs.map(([name, value]) => [name, value]));
  }
  throw new InputError(`expected features such as Case=Nom|Number=Sing, found "${text}"`, at);
}

function fullFormReader(file: string, visit: Visitor): LineReader {
  const parsed = new Map<string, Map<string, string>>();
  return {
    push(text, line) {
      if (/^\s*$|^#[^\t]*$/.test(text)) return;
      const [form, lemma, tag, written = "", ...rest] = splitColumns(text), at = { file, line };
      if (!form || !tag || rest.length > 0) {
        throw new InputError("expected form, lemma, STTS tag and features, separated by tabs", at);
      }
      const features = cached(parsed, written, () => parseFeatures(written, at));
      visit({ form, lemma, tag, features });
    },
  };
}

function conlluReader(file: string, visit: Visitor): LineReader {
  return new ConlluReader(file, (sentence) => {
    for (const word of germanWords(sentence)) {
      visit({ form: word.form, lemma: word.lemma, tag: sttsTag(word), features: word.features });
    }
  });
}

const READERS = { smor: smorReader, "full-forms": fullFormReader, conllu: conlluReader };

function detectFormat(text: string): AnalysesFormat {
  if (text.startsWith("> ")) return "smor";
  return /^\d+(-\d+)?(\t[^\t]*){9}/.test(text) ? "conllu" : "full-forms";
}

/** Visits the analyses in Morphisto or SMOR output, a table of full forms, or CoNLL-U. */
export async function scanAnalyses(
  path: string,
  visit: Visitor,
  options: ReadOptions = {},
): Promise<AnalysesFormat> {
  let format: AnalysesFormat | undefined, reader: LineReader | undefined;
  await scanText(path, (text, line) => {
    if (!reader && /^\s*(#|$)/.test(text)) return;
    reader ??= READERS[format = detectFormat(text)](path, visit);
    reader.push(text, line);
  }, options);
  reader?.end?.();
  if (format) return format;
  throw new InputError("holds no analyses", { file: path });
}

export async function readAnalyses(path: string, options: ReadOptions = {}): Promise<Analysis[]> {
  const analyses: Analysis[] = [];
  await scanAnalyses(path, (analysis) => analyses.push(analysis), options);
  return analyses;
}
