// How many sets `check` flags in correct trees, and how many wrong articles it catches.
// usage: deno run -A bench/check_accuracy.ts TREES [ANALYSES]
import { openAnalyser } from "../src/languages/german/agreement/analyser.ts";
import { checkAgreement } from "../src/languages/german/agreement/constraints.ts";
import { wordReadings } from "../src/languages/german/agreement/relations.ts";
import { readTrees } from "../src/languages/treebanks.ts";
import { isPreterminal, leaves, type Tree } from "../src/text/trees/tree.ts";

// For each article, forms that fit none of its genders and numbers. They are chosen without our
// lexicon, so its gaps count as misses, as do nouns with one form for both numbers ("die Fenster").
const SWAPS = new Map(
  Object.entries({
    das: ["die", "der", "den"],
    dem: ["die", "der"],
    des: ["die", "der"],
    die: ["das", "dem", "des"],
    der: ["das"],
    den: ["das"],
    ein: ["eine", "einer"],
    einem: ["eine", "einer"],
    einen: ["eine", "einer"],
    eines: ["eine", "einer"],
    eine: ["ein", "einem", "einen", "eines"],
    einer: ["ein", "einem", "einen", "eines"],
  }),
);

function articles(node: Tree): Tree[] {
  if (!isPreterminal(node)) return node.children.flatMap(articles);
  return node.label === "ART" ? node.children : [];
}

const [path, analyses] = Deno.args;
const lookUp = wordReadings(await openAnalyser(analyses));
const total = { sets: 0, flagged: 0, swaps: 0, caught: 0 };
for (const tree of await readTrees(path, { style: "tiger" })) {
  if (!tree) continue;
  const { checked, failures } = checkAgreement(tree, lookUp);
  total.sets += checked;
  total.flagged += failures.length;
  for (const article of articles(tree)) {
    const position = leaves(tree).indexOf(article) + 1, original = article.label;
    const forms = SWAPS.get(original.toLowerCase());
    // An article that is flagged already would be caught for free.
    if (!forms || failures.some(({ positions }) => positions.includes(position))) continue;
    article.label = forms[total.swaps++ % forms.length];
    const after = checkAgreement(tree, lookUp).failures;
    if (after.some(({ positions }) => positions.includes(position))) total.caught++;
    article.label = original;
  }
}
const share = (part: number, whole: number): string =>
  `${part} of ${whole} (${(100 * part / whole).toFixed(1)}%)`;
console.log(`sets flagged: ${share(total.flagged, total.sets)}`);
console.log(`swapped articles caught: ${share(total.caught, total.swaps)}`);
