// Counts the German translations without a finite verb, where the English source is a finite main clause.
// It reads the text alone: a form is finite if German trees tag it so at least a fifth of the time.
// usage: deno run -A bench/verbless.ts GERMAN_TREES ENGLISH_TREES TRANSLATION...
import { pennClauses } from "../src/languages/english/penn_clauses.ts";
import { isFiniteTag } from "../src/languages/german/verbs/tags.ts";
import { readTrees, scanTrees } from "../src/languages/treebanks.ts";
import { count } from "../src/maps.ts";
import { readLines, splitTokens } from "../src/text/lines.ts";
import { isPreterminal, type Tree } from "../src/trees/tree.ts";

const [german, english, ...translations] = Deno.args, balance = new Map<string, number>();

function tally(node: Tree): void {
  if (isPreterminal(node)) count(balance, node.children[0].label, isFiniteTag(node.label) ? 4 : -1);
  else node.children.forEach(tally);
}

await scanTrees(german, (tree) => tree && tally(tree));
const isClause = (await readTrees(english)).map((tree) => tree && pennClauses(tree).main);
for (const file of translations) {
  const clauses = (await readLines(file)).filter((_, line) => isClause[line]);
  const verbless = clauses.filter((line) =>
    !splitTokens(line).some((word) => (balance.get(word) ?? -1) >= 0)
  );
  console.log(`${file}: ${verbless.length} of ${clauses.length}`);
}
