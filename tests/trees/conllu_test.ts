import assert from "node:assert/strict";
import * as fc from "fast-check";
import { germanWords } from "../../src/languages/german/trees/stts.ts";
import { guessLabelStyle, toPhraseStructure } from "../../src/languages/phrase_structure.ts";
import { readTrees } from "../../src/languages/treebanks.ts";
import { readLines } from "../../src/text/lines.ts";
import { parseConllu } from "../../src/text/trees/conllu.ts";
import { formatPenn } from "../../src/text/trees/penn.ts";
import { leaves } from "../../src/text/trees/tree.ts";
import { DATA, ROOT, testWithData } from "../support/environment.ts";

const GERMAN = `${ROOT}tests/fixtures/trees/german.conllu`;

/** Rows of `form upos xpos head relation`. */
function conllu(rows: string[]) {
  return rows.map((row, i) => {
    const [form, upos, xpos, head, relation] = row.split(" ");
    return [i + 1, form, form, upos, xpos, "_", head, relation, "_", "_"].join("\t");
  }).join("\n");
}

Deno.test("a sentence keeps its features, comments and contractions", () => {
  const [first] = parseConllu(Deno.readTextFileSync(GERMAN), "in");
  assert.deepEqual([...first.words[1].features], [["Case", "Nom"], ["Gender", "Masc"]]);
  assert.equal(first.metadata.get("text"), "Der Bär hat im Wald geschlafen.");
  const { form, xpos, head, features } = germanWords(first)[3];
  assert.deepEqual([form, xpos, head, features.get("Case")], ["im", "APPRART", 5, "Dat"]);
});

Deno.test("German gets Tiger's labels and functions", async () => {
  assert.deepEqual((await readTrees(GERMAN)).map((tree) => formatPenn(tree!)), [
    "(TOP (S-TOP (NP-SB (ART Der) (NN Bär)) (VAFIN hat) " +
    "(VP-OC (PP-MO (APPRART im) (NN Wald)) (VVPP geschlafen))) ($. .))",
    "(TOP (S-TOP (NP-OA (PPER Ihn)) (VAFIN hat) (NP-SB (PPER sie)) (VP-OC (VVPP gesehen))))",
  ]);
});

Deno.test("English gets one VP for each verb, PPs over NPs and SBARs", () => {
  const text = conllu([
    ...["It PRON PRP 4 nsubj", "has AUX VBZ 4 aux", "been AUX VBN 4 cop", "cold ADJ JJ 0 root"],
    ...["since SCONJ IN 7 mark", "we PRON PRP 7 nsubj", "went VERB VBD 4 advcl"],
    ...["to ADP IN 9 case", "town NOUN NN 7 obl", ". PUNCT . 4 punct"],
  ]);
  assert.equal(
    formatPenn(toPhraseStructure(parseConllu(text, "in")[0], "penn")!),
    "(TOP (S (NP (PRP It)) (VP (VBZ has) (VP (VBN been) (ADJP (JJ cold)) (SBAR (IN since) " +
      "(S (NP (PRP we)) (VP (VBD went) (PP (IN to) (NP (NN town)))))))) (. .)))",
  );
});

Deno.test("any dependency tree, projective or not, keeps its words in order", async () => {
  const relations = "nsubj obj aux cop conj cc case mark punct acl amod nmod flat det xcomp";
  const word = fc.record({
    rank: fc.nat(),
    choice: fc.nat(),
    upos: fc.constantFrom("NOUN", "VERB", "AUX", "ADJ", "ADP", "PUNCT", "PART", "PRON"),
    relation: fc.constantFrom(...relations.split(" ")),
  });
  const sentences = fc.array(word, { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.property(sentences, fc.nat(), (words, contracted) => {
      const order = [...words.keys()].sort((a, b) => words[a].rank - words[b].rank);
      const rows = words.map(({ choice, upos, relation }, i) => {
        const above = order.slice(0, order.indexOf(i));
        const head = above.length === 0 ? 0 : above[choice % above.length] + 1;
        return `w${i} ${upos} _ ${head} ${relation}`;
      });
      const [sentence] = parseConllu(conllu(rows), "in");
      const spelled = (style: "penn" | "tiger") =>
        leaves(toPhraseStructure(sentence, style)!).map((leaf) => leaf.label);
      const forms = words.map((_, i) => `w${i}`);
      assert.deepEqual(spelled("penn"), forms);
      const first = contracted % words.length + 1;
      if (first < words.length) {
        sentence.contractions.push({ form: "both", first, last: first + 1 });
        forms.splice(first - 1, 2, "both");
      }
      assert.deepEqual(spelled("tiger"), forms);
    }),
    { seed: 4, numRuns: 1000 },
  );
});

Deno.test("a sentence without heads is a failed parse", () => {
  assert.equal(toPhraseStructure(parseConllu(conllu(["a X _ _ _"]), "in")[0], "penn"), null);
});

Deno.test("broken CoNLL-U is reported with its line", () => {
  const chain = Array.from({ length: 20_000 }, (_, i) => `a X _ ${i} dep`);
  const cases: [string, RegExp][] = [
    ["# c\n1 a a X _ _ 0 root _ _", /in:2: expected 10 tab-separated columns, found 1/],
    [conllu(["a X _ 2 dep", "b X _ 1 dep"]), /in:1: .* its own ancestor/],
    [conllu(["a X _ 3 dep"]), /in:1: word 1 has head 3/],
    [conllu(["a X _ x dep"]), /in:1: the head "x"/],
    [`${conllu(["a X _ 0 root"])}\n${conllu(["b X _ 0 root"])}`, /in:2: expected word 2/],
    [conllu(chain), /in:1: .* levels deep/],
  ];
  for (const [text, message] of cases) {
    assert.throws(() => parseConllu(text, "in"), { name: "InputError", message });
  }
});

for (const name of ["de_gsd-ud-dev", "de_pud-ud-test", "en_pud-ud-test"]) {
  testWithData(`the leaves of ${name} spell its text`, async () => {
    const lines = await readLines(`${DATA}/treebanks/${name}.conllu.gz`);
    const sentences = parseConllu(lines.join("\n"), name);
    const style = guessLabelStyle(sentences.slice(0, 20));
    assert.equal(style, name.startsWith("de") ? "tiger" : "penn");
    const squeezed = (text: string) => text.replace(/\s/g, "");
    assert.deepEqual(
      sentences.map((s) =>
        squeezed(leaves(toPhraseStructure(s, style)!).map((l) => l.label).join(""))
      ),
      sentences.map((s) => squeezed(s.metadata.get("text")!)),
    );
  });
}
