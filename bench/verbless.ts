// Counts missing finite verbs in German translations of parsed English. It reads the German text alone: a
// form is finite if German trees tag it so at least a fifth of the time.
// usage: deno run -A bench/verbless.ts GERMAN_TREES ENGLISH_TREES TRANSLATION...
import { pennClauses } from "../src/languages/english/penn_clauses.ts";
import { isFiniteTag } from "../src/languages/german/verbs/annotate.ts";
import { readTrees, scanTrees } from "../src/languages/treebanks.ts";
import { count } from "../src/maps.ts";
import { readLines } from "../src/text/lines.ts";
import { isPreterminal, type Tree } from "../src/text/trees/tree.ts";

const [german, english, ...translations] = Deno.args, balance = new Map<string, number>();

function tally(node: Tree): void {
  if (!isPreterminal(node)) return node.children.forEach(tally);
  count(balance, node.children[0].label, isFiniteTag(node.label) ? 4 : -1);
}

function countFinite(line: string): number {
  const words = line.match(/\p{L}+/gu) ?? [];
  return words.filter((word) => (balance.get(word) ?? -1) >= 0).length;
}

await scanTrees(german, (tree) => tree && tally(tree));
const parses = (await readTrees(english)).map((tree) => tree && pennClauses(tree));
for (const file of translations) {
  let sentences = 0, verbless = 0, clauses = 0, missing = 0;
  (await readLines(file)).forEach((line, i) => {
    const parse = parses[i], verbs = countFinite(line);
    if (!parse?.main) return;
    sentences++;
    if (verbs === 0) verbless++;
    clauses += parse.clauses.length;
    missing += Math.max(parse.clauses.length - verbs, 0);
  });
  console.log(
    `${file}: ${verbless} of ${sentences} sentences have no finite verb, and ${missing} of ${clauses} clauses lack one`,
  );
}
