/**
 * How many of a glossary's terms are used, and what that does to BLEU. The glossary is drawn from the
 * test set, from English into German: the capitalised words of the reference, each with the one or two
 * source words that occur in the same lines. The second run has only the terms that the model mostly
 * misses by itself, and the third has those among 100,000 made-up ones.
 *
 *   deno run -A bench/glossary.ts MODEL SOURCE REFERENCE [--show]
 */
import { loadModel, translate } from "../mod.ts";
import { count } from "../src/maps.ts";
import { bleu } from "../src/measure/eval/bleu.ts";
import { corpusScore } from "../src/measure/eval/metric.ts";
import { readLines } from "../src/text/lines.ts";

const [path, sourceFile, referenceFile, show] = Deno.args;
const sources = await readLines(sourceFile), references = await readLines(referenceFile);
const LEAST_LINES = 2, LEAST_DICE = 0.6, MADE_UP = 100_000;

type Terms = [source: string, target: string][];

/** A word stands between spaces, quotation marks, brackets or punctuation, and so in no path. */
const BEFORE = String.raw`(?<=^|[\s"'\x60(\[„“»‘])`,
  AFTER = String.raw`(?=$|[\s"')\]“«’]|[.,:;!?](?:\s|$))`;
const WORD = new RegExp(
  String.raw`${BEFORE}(?=(\p{L}{4,})${AFTER}(?: (\p{L}{4,})${AFTER})?)`,
  "gu",
);

function phrasesOf(line: string): string[][] {
  return Array.from(
    line.matchAll(WORD),
    ([, word, next]) => next ? [`${word} ${next}`, word] : [word],
  );
}

function extract(): Terms {
  const lines = new Map<string, number>(), together = new Map<string, number>();
  sources.forEach((line, i) => {
    const own = new Set(phrasesOf(line.toLowerCase()).flat());
    const nouns = new Set(references[i].match(/(?<=\p{Ll} )\p{Lu}\p{Ll}{3,}(?![\p{L}-])/gu));
    for (const each of [...own, ...nouns]) count(lines, each);
    for (const source of own) for (const noun of nouns) count(together, `${source}\t${noun}`);
  });
  const taken = new Set<string>();
  return [...together].filter(([, times]) => times >= LEAST_LINES).map(([key, times]) => {
    const [source, target] = key.split("\t");
    return { source, target, dice: 2 * times / (lines.get(source)! + lines.get(target)!) };
  }).filter(({ dice }) => dice >= LEAST_DICE).sort((a, b) => b.dice - a.dice)
    .filter(({ source, target }) =>
      !taken.has(source) && !taken.has(target) && taken.add(source).add(target)
    )
    .map(({ source, target }) => [source, target]);
}

/** Each occurrence of a term, from the left and the longer first, and whether the output has it. */
function uses(terms: Terms, outputs: string[]) {
  const targets = new Map(terms);
  return sources.flatMap((line, i) => {
    let covered: string | undefined;
    const before = new Map<string, number>();
    return phrasesOf(line.toLowerCase()).flatMap((phrases) => {
      const source = phrases.at(-1) === covered
        ? undefined
        : phrases.find((each) => targets.has(each));
      covered = source?.split(" ")[1];
      if (!source) return [];
      const target = targets.get(source)!;
      count(before, source);
      const has = (pattern: string, flags: string): boolean =>
        [...outputs[i].matchAll(new RegExp(pattern, flags))].length >= before.get(source)!;
      return {
        source,
        line: i,
        isUsed: has(target, "giu"),
        isExact: has(`(?<!\\p{L})${target}(?!\\p{L})`, "gu"),
      };
    });
  });
}

async function translateAll(terms?: Terms): Promise<string[]> {
  const glossary = terms && await Deno.makeTempFile();
  if (glossary) {
    await Deno.writeTextFile(
      glossary,
      terms.map((pair) => `${pair.join("\t")}\n`).join(""),
    );
  }
  const model = await loadModel(path, { glossary });
  if (glossary) await Deno.remove(glossary);
  return sources.map((line) => translate(model, line).text);
}

const plain = await translateAll(), all = extract();
const byTerm = Map.groupBy(uses(all, plain), ({ source }) => source);
const missed = all.filter(([source]) => {
  const own = byTerm.get(source) ?? [];
  return 2 * own.filter(({ isUsed }) => isUsed).length < own.length;
});
const madeUp = Array.from({ length: MADE_UP }, (_, i): Terms[number] => [
  `${all[i % all.length][0]} q${i.toString(36)}`,
  `Q${i}`,
]);

console.log(
  "| Glossary | Terms | Occurrences | Used, without | with | Letter for letter, without | with | BLEU without | with |",
);
const runs: [string, Terms, Terms][] = [["All", all, []], ["Missed", missed, []], [
  "Padded",
  missed,
  madeUp,
]];
for (const [name, terms, padding] of runs) {
  const outputs = await translateAll([...terms, ...padding]);
  const both = [plain, outputs].map((each) => uses(terms, each)), { length } = both[0];
  const shares = (["isUsed", "isExact"] as const).flatMap((key) =>
    both.map((found) => `${(100 * found.filter((use) => use[key]).length / length).toFixed(1)}%`)
  );
  const scores = [plain, outputs].map((each) =>
    corpusScore(bleu("13a"), each, [references]).toFixed(2)
  );
  console.log(
    "| %s |",
    [name, terms.length + padding.length, length, ...shares, ...scores].join(" | "),
  );
  for (const { source, line, isExact } of show && padding.length === 0 ? both[1] : []) {
    if (!isExact) console.error("%s", `${source}: ${sources[line]}\n  ${outputs[line]}`);
  }
}
