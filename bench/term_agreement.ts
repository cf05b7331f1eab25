/**
 * Whether German articles follow the gender of a glossary's terms, in Multi30k's captions. MODEL is
 * from English, and has agreement. The glossary is model-written, and gives each noun another gender
 * than it usually has. The judge is the German dictionary, which decoding never sees.
 *
 *   deno run -A bench/term_agreement.ts MODEL [dev|test]
 */
import { loadModel, translate } from "../mod.ts";
import { dictionaryAnalyser } from "../src/languages/german/agreement/dictionary.ts";
import { readLines } from "../src/text/lines.ts";
import { CORPUS } from "./multi30k.ts";

const [path, part = "test"] = Deno.args;
const TERMS = `man Mannsperson f, woman Weib n, dog Bestie f, boy Bürschchen n, girl Göre f,
  child Sprössling m, ball Kugel f, shirt Bluse f, street Boulevard m, building Bau m, hat Haube f,
  bike Drahtesel m, group Trupp m, table Tafel f, field Acker m, beach Gestade n, bench Sitz m,
  wall Gemäuer n, car Karosse f, boat Kahn m`.split(",").map((entry) => entry.trim().split(" "));
const GENDERS: Record<string, string> = { m: "masculine", f: "feminine", n: "neuter" };

const lines = await readLines(`${CORPUS}/raw/${part}.en.gz`), analyse = await dictionaryAnalyser();

/** For each term after an article, with at most two adjectives between, whether that can be its own. */
function judge(text: string): boolean[] {
  return TERMS.flatMap(([, noun, gender]) => {
    const phrase =
      `\\b([Dd](?:e[rmns]|ie|as)|[Ee]in(?:e[rmns]?)?) (?:\\p{Ll}{3,}e[rmns]? ){0,2}${noun}(?![\\p{L}-])`;
    return Array.from(
      text.matchAll(new RegExp(phrase, "gu")),
      ([, article]) =>
        analyse(article, "ART").some((own) => own.gender === gender && own.number === "sg"),
    );
  });
}

console.log("| Constraints | Genders | Terms after an article | That agree |");
for (
  const [constraints, hasGenders] of [["off", false], ["hard", false], ["hard", true]] as const
) {
  const glossary = await Deno.makeTempFile();
  const rows = TERMS.map(([source, target, gender]) =>
    `${source}\t${target}\t${hasGenders ? GENDERS[gender] : ""}\n`
  );
  await Deno.writeTextFile(glossary, rows.join(""));
  const model = await loadModel(path, { glossary });
  await Deno.remove(glossary);
  const verdicts = lines.flatMap((line) => judge(translate(model, line, { constraints }).text));
  const share = (100 * verdicts.filter(Boolean).length / verdicts.length).toFixed(1);
  console.log(
    "| %s |",
    [constraints, hasGenders ? "given" : "guessed", verdicts.length, `${share}%`].join(" | "),
  );
}
