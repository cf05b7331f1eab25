import { readLines } from "../../src/text/lines.ts";
import { extractGrammar } from "../../src/train/grammar/extract_grammar.ts";
import { discontinuousSettings } from "../../src/train/grammar/flags.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { scratch } from "../support/environment.ts";
import { stepResources } from "../support/training.ts";

export type Pair = [source: string, target: string, links: string];

/** The alignments of figure 1 in Kaeshammer (2015). Words of one unit share their letter. */
export const FIGURE_1: Record<string, Pair> = {
  insideOut: ["a b c d", "B D A C", "0-2 1-0 2-3 3-1"],
  crossSerial: ["a b", "A1 B1 A2 B2", "0-0 0-2 1-1 1-3"],
  bonbon: ["a1 b a2", "B1 A B2", "0-1 2-1 1-0 1-2"],
};

export const FIGURE_4: Pair = [
  "je ne veux plus jouer",
  "I do not want to play anymore",
  "0-0 1-2 1-6 2-1 2-3 3-2 3-6 4-4 4-5",
];

export function upsideDown([source, target, links]: Pair): Pair {
  return [target, source, links.replace(/(\d+)-(\d+)/g, "$2-$1")];
}

/** The rule table of a corpus, each line split into its fields. */
export async function extract(pairs: Pair[], options = {}, scoring = {}) {
  using folder = scratch();
  const [source, target, alignment] = [0, 1, 2].map((side) =>
    folder.write(`side${side}`, pairs.map((pair) => `${pair[side]}\n`).join(""))
  );
  using own = stepResources();
  const { ruleTable } = await extractGrammar({
    source,
    target,
    alignment,
    out: folder.path,
    ...discontinuousSettings(options, { goodTuring: false, ...scoring }),
  }, own);
  return (await readLines(ruleTable)).map((line) => line.split("|||").map((field) => field.trim()));
}

export const GLUE = [
  "<s> [X] ||| <s> [S] ||| 1 ||| 0-0",
  "[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1",
  "[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 1 ||| 0-0 1-1",
];

/** Writes a model with one score a rule, all weights 1, and returns the path of its moses.ini. */
export function writeModel(folder: ReturnType<typeof scratch>, rules: string[], arpa?: string) {
  folder.write("rules", [...rules, ""].join("\n"));
  if (arpa) folder.write("lm.arpa", arpa);
  return folder.write(
    "moses.ini",
    `[max-chart-span]
0
[feature]
UnknownWordPenalty
PhraseDictionaryMemory name=Rules num-features=1 path=rules table-limit=0
${arpa ? "KENLM name=LM path=lm.arpa" : ""}
[weight]
Rules= 1
${arpa ? "LM= 1" : ""}
`,
  );
}

export async function modelOf(rules: string[], arpa?: string) {
  using folder = scratch();
  return await loadModel(writeModel(folder, rules, arpa));
}

export const FIGURE_2 = [
  "a <gap> c [X] ||| a <gap> c [C] ||| 1 ||| 0-0 2-2",
  "b <gap> d [X] ||| b d [D] ||| 1 ||| 0-0 2-1",
  "a [X][C] <gap> c [X][C] [X] ||| a [X][C] <gap> [X][C] c [C] ||| 1 ||| 0-0 3-4 1-1 1-3 4-1 4-3",
  "b [X][D] <gap> d [X][D] [X] ||| b [X][D] d [D] ||| 1 ||| 0-0 3-2 1-1 4-1",
  "[X][C] [X][D] [X][C] [X][D] [X] ||| [X][C] [X][D] [X][C] [T] ||| 1 ||| 0-0 0-2 2-0 2-2 1-1 3-1",
  "<s> [X][T] </s> [X] ||| <s> [X][T] </s> [S] ||| 1 ||| 1-1",
];

/** It knows no word. The beams are measured in language model scores, so they need one. */
export const FLAT_LM =
  "\\data\\\nngram 1=3\n\n\\1-grams:\n-1\t<unk>\n-1\t<s>\n-1\t</s>\n\n\\end\\\n";
