import * as fc from "fast-check";
import { readLines } from "../../src/text/lines.ts";
import { extractGrammar } from "../../src/train/grammar/extract_grammar.ts";
import type { ExtractOptions } from "../../src/train/grammar/options.ts";
import type { Machine } from "../../src/train/workspace/workspace.ts";
import { scratch } from "../support/environment.ts";
import { stepResources } from "../support/training.ts";

export interface Lines {
  source: string[];
  target: string[];
  alignment: string[];
  sourceTrees?: string[];
  targetTrees?: string[];
}

/** A line of a rule table or of one of Moses's extract files. */
export function parseRule(line: string) {
  const fields = line.split("|||").map((field) => field.trim());
  const isExtract = /^\d+-\d+( |$)/.test(fields[2]);
  const [source, target] = fields;
  const links = fields[isExtract ? 2 : 3].split(" ").sort();
  const symbols = target.split(" ");
  const coindex = links.filter((link) => symbols[Number(link.split("-")[1])]?.startsWith("[X]["));
  const numbers = (field: string) => field.split(" ").map(Number);
  return {
    sides: `${source} ||| ${target}`,
    key: `${source} ||| ${target} ||| ${coindex.join(" ")}`,
    links: links.join(" "),
    scores: isExtract ? [] : numbers(fields[2]),
    counts: numbers(fields[isExtract ? 3 : 4]),
    annotation: fields.slice(7).join(" ||| "),
  };
}

/** Extracts a grammar from lines in memory and reads all results back. */
export async function extract(
  lines: Lines,
  { threads, memory, ...options }: Partial<ExtractOptions & Machine> = {},
) {
  using own = stepResources(threads, memory);
  using folder = scratch();
  const write = (name: string, content: string[]) =>
    folder.write(name, content.map((line) => `${line}\n`).join(""));
  const warnings: string[] = [];
  const out = `${folder.path}/out`;
  Deno.mkdirSync(out);
  const result = await extractGrammar({
    source: write("source", lines.source),
    target: write("target", lines.target),
    alignment: write("alignment", lines.alignment),
    sourceTrees: lines.sourceTrees && write("source-trees", lines.sourceTrees),
    targetTrees: lines.targetTrees && write("trees", lines.targetTrees),
    out,
    grammar: "hiero",
    warn: (message) => warnings.push(message),
    ...options,
  }, own);
  const names = [...Deno.readDirSync(out)].map(({ name }) => name).sort();
  const files = Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await readLines(`${out}/${name}`)])),
  ) as Record<string, string[]>;
  const table = files["rule-table"].map(parseRule);
  const find = (sides: string) => table.find((rule) => rule.sides === sides);
  return { ...result, files, table, find, warnings };
}

export async function randomCorpus(pairs: number, words = 30): Promise<Lines> {
  const word = fc.tuple(fc.nat(words), fc.nat(words), fc.constantFrom("A", "B", "C"), fc.nat(5));
  const sentences = await fc.sample(fc.array(word, { minLength: 2, maxLength: 6 }), {
    seed: 5,
    numRuns: pairs,
  });
  const lines = (spell: (word: typeof sentences[0][0], i: number) => string) =>
    sentences.map((sentence) => sentence.map(spell).join(" "));
  return {
    source: lines(([source]) => `s${source}`),
    target: lines(([, target]) => `t${target}`),
    alignment: lines(([, , , link], i) => link === 0 ? "" : `${i}-${link === 1 ? 0 : i}`),
    targetTrees: lines(([, target, tag]) => `(${tag} t${target})`).map((line) => `(S ${line})`),
  };
}
