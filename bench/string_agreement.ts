// Counts, on tokenised German text alone, the runs of article, adjectives and noun (with their
// preposition) that no readings make agree. It uses no tree and none of the decoder's constraint
// code, so a system cannot lower the count by dodging its constraints.
// usage: deno run -A bench/string_agreement.ts ANALYSES TEXT... [--list]
import { type Analysis, readAnalyses } from "../src/languages/german/analyses.ts";
import { readLines, splitTokens } from "../src/text/lines.ts";

const FEATURES = ["Case", "Gender", "Number", "Decl"];
const DETERMINERS = ["ART", "PPOSAT", "PDAT", "APPRART"];

type Reading = ReadonlyMap<string, string>;
type Slot = Reading[];

const [analyses, ...texts] = Deno.args.filter((argument) => argument !== "--list");
const byForm = Map.groupBy(await readAnalyses(analyses), ({ form }) => form.toLowerCase());

function slot(word: string | undefined, tags: string[]): Slot {
  const all: Analysis[] = byForm.get(word?.toLowerCase() ?? "") ?? [];
  return all.filter(({ tag }) => tags.includes(tag)).map(({ features }) => features);
}

function agrees(slots: Slot[], chosen: Reading = new Map()): boolean {
  return slots.length === 0 ||
    slots[0].some((reading) =>
      FEATURES.every((f) =>
        !reading.has(f) || !chosen.has(f) || reading.get(f) === chosen.get(f)
      ) &&
      agrees(slots.slice(1), new Map([...chosen, ...reading]))
    );
}

/** Each way to read the words from `start` as adjectives and then a noun, with where it ends. */
function nominals(words: string[], start: number): { slots: Slot[]; end: number }[] {
  // In "eine blau gestrichene Wand" or "nach rechts", what could be a noun is none.
  const isAdverb = slot(words[start], ["ADV", "ADJD"]).length > 0;
  const noun = isAdverb ? [] : slot(words[start], ["NN"]), adjective = slot(words[start], ["ADJA"]);
  const longer = adjective.length === 0 ? [] : nominals(words, start + 1);
  return [
    ...longer.map(({ slots, end }) => ({ slots: [adjective, ...slots], end })),
    ...noun.length > 0 ? [{ slots: [noun], end: start + 1 }] : [],
  ];
}

interface Run {
  text: string;
  hasArticle: boolean;
  agrees: boolean;
}

/** The runs of a sentence. One fails only if it fails wherever its noun is taken to be. */
function* runs(words: string[]): Generator<Run> {
  for (let start = 0; start < words.length; start++) {
    // "Während" opens a clause more often than a phrase.
    if (slot(words[start], ["KOUS"]).length > 0) continue;
    const preposition = slot(words[start], ["APPR"]),
      second = start + Number(preposition.length > 0);
    const article = slot(words[second], DETERMINERS), hasArticle = article.length > 0;
    // After a comma, "der" or "mit der" more often opens a relative clause.
    const mayBeRelative = words[start - 1] === "," && slot(words[second], ["PRELS"]).length > 0;
    if (mayBeRelative) start = second;
    if (mayBeRelative || !hasArticle && preposition.length === 0) continue;
    const ways = nominals(words, second + Number(hasArticle));
    if (ways.length === 0) continue;
    const opening = [preposition, hasArticle ? article : [new Map([["Decl", "Strong"]])]]
      .filter((readings) => readings.length > 0);
    const { end } = ways[0];
    yield {
      text: words.slice(start, end).join(" "),
      hasArticle,
      agrees: ways.some(({ slots }) => agrees([...opening, ...slots])),
    };
    start = end - 1;
  }
}

console.log("text\truns with an article\tfailing\truns with a preposition alone\tfailing");
for (const path of texts) {
  const all = (await readLines(path)).flatMap((line) => [...runs(splitTokens(line))]);
  const counts = [true, false].flatMap((hasArticle) => {
    const own = all.filter((run) => run.hasArticle === hasArticle);
    return [own.length, own.filter((run) => !run.agrees).length];
  });
  console.log("%s", [path, ...counts].join("\t"));
  if (Deno.args.includes("--list")) {
    for (const run of all) if (!run.agrees) console.log("%s", `\t${run.text}`);
  }
}
