// How many groups `check` flags in a treebank of Universal Dependencies, and how many wrong adjectives it catches.
// The relations are learnt from each half and judged on the other. All its forms are the lexicon.
// usage: deno run -A bench/universal_check.ts TREEBANK
import { checkerFromText } from "../src/languages/universal/checker.ts";
import { wordsOf } from "../src/languages/universal/words.ts";
import { readLines } from "../src/text/lines.ts";
import { type ConlluWord, parseConllu } from "../src/text/trees/conllu.ts";

const [path] = Deno.args, sentences = parseConllu((await readLines(path)).join("\n"), path);
const adjectives = Map.groupBy(
  sentences.flatMap(({ words }) => words).filter(({ upos }) => upos === "ADJ"),
  ({ lemma }) => lemma,
);

/**
 * Other forms of an adjective, that the treebank shows with another gender or number. Some would
 * fit too.
 */
function otherForms({ lemma, form, features }: ConlluWord): string[] {
  const differs = (other: ConlluWord): boolean =>
    ["Gender", "Number"].some((name) =>
      features.has(name) && other.features.has(name) &&
      other.features.get(name) !== features.get(name)
    );
  const forms = adjectives.get(lemma)!.filter(differs).map((other) => other.form.toLowerCase());
  return [...new Set(forms)].filter((other) => other !== form.toLowerCase());
}

const halves = [sentences.slice(0, sentences.length / 2), sentences.slice(sentences.length / 2)];
const total = { groups: 0, flagged: 0, swaps: 0, caught: 0 };
for (const [learnt, judged] of [halves, halves.toReversed()]) {
  const check = await checkerFromText(
    (visit) => learnt.forEach((sentence) => visit(wordsOf(sentence))),
    { analyses: path },
  );
  if (!check) throw new Error(`${path} shows no agreement`);
  for (const sentence of judged) {
    const { checked, failures } = check(wordsOf(sentence));
    total.groups += checked;
    total.flagged += failures.length;
    for (
      const word of sentence.words.filter(({ upos, relation }) =>
        upos === "ADJ" && relation === "amod"
      )
    ) {
      const forms = otherForms(word), original = word.form;
      // One that is flagged already would be caught for free.
      if (forms.length === 0 || failures.some(({ words }) => words.includes(original))) continue;
      word.form = forms[total.swaps++ % forms.length];
      if (check(wordsOf(sentence)).failures.length > failures.length) total.caught++;
      word.form = original;
    }
  }
}
const share = (part: number, whole: number): string =>
  `${part} of ${whole} (${(100 * part / whole).toFixed(1)}%)`;
console.log(`groups flagged: ${share(total.flagged, total.groups)}`);
console.log(`swapped adjectives caught: ${share(total.caught, total.swaps)}`);
