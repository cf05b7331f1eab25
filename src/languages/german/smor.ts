import type { Analysis } from "./analysis.ts";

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
    Object.entries(values).map((
      [tag, value],
    ): [string, [string, string]] => [tag.toLowerCase(), [name, value]])
  ),
);

function verbTag(lemma: string, has: (tag: string) => boolean): string | undefined {
  const isModal = /^(können|müssen|dürfen|sollen|wollen|mögen)$/.test(lemma);
  const kind = /^(sein|haben|werden)$/.test(lemma) ? "VA" : isModal ? "VM" : "VV";
  if (has("ppres")) return undefined;
  if (has("inf")) return has("zu") ? "VVIZU" : `${kind}INF`;
  return kind + (has("imp") ? "IMP" : has("ppast") ? "PP" : "FIN");
}

/** The thesis's table A.1, with the pronouns that can head a phrase added. */
function sttsTags(
  part: string,
  lemma: string,
  has: (tag: string) => boolean,
): (string | undefined)[] {
  const byUse = (attributive: string, alone: string): string[] =>
    has("subst") ? [alone] : has("pro") ? [attributive, alone] : [attributive];
  switch (part) {
    case "ADJ":
    case "ORD":
      return [has("adv") || has("pred") ? "ADJD" : "ADJA"];
    case "DEM":
      return byUse("PDAT", "PDS");
    case "INDEF":
      return byUse("PIAT", "PIS");
    case "WPRO":
      return byUse("PWAT", "PWS");
    case "REL":
      return byUse("PRELAT", "PRELS");
    case "POSS":
      return byUse("PPOSAT", "PPOSS");
    case "PPRO":
      return [has("pers") && "PPER", has("prfl") && "PPER", (has("prfl") || has("refl")) && "PRF"]
        .filter((tag) => tag !== false);
    case "V":
      return [verbTag(lemma, has)];
    default:
      return [PLAIN_TAGS.get(part)];
  }
}

const PLAIN_TAGS = new Map([
  ["ART", "ART"],
  ["NN", "NN"],
  ["NPROP", "NE"],
  ["PREP", "APPR"],
  ["POSTP", "APPO"],
  ["PREPART", "APPRART"],
  ["PREP/ART", "APPRART"],
]);

/** SMOR marks a determiner with its own ending's paradigm; we want the one that it imposes. */
function imposedDeclension(
  tag: string,
  lemma: string,
  has: (tag: string) => boolean,
): string | undefined {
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
