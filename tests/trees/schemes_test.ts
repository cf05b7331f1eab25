/** The labels of the usual parsers. The parses are model-written, after each scheme's guidelines. */
import assert from "node:assert/strict";
import { pennClauses } from "../../src/languages/english/penn_clauses.ts";
import { toPhraseStructure } from "../../src/languages/phrase_structure.ts";
import { dependencyScheme, phraseScheme } from "../../src/languages/schemes.ts";
import { parseConllu } from "../../src/text/trees/conllu.ts";
import { formatPenn, parsePenn } from "../../src/text/trees/penn.ts";
import { CORPUS, PAIRS, parsed } from "../agreement/spacy_corpus.ts";
import { conllu, trainOn } from "../support/training.ts";

const WORDS =
  "Der/ART:DET Hund/NN:NOUN hat/VAFIN:AUX mit/APPR:ADP der/ART:DET Katze/NN:NOUN gespielt/VVPP:VERB ./$.:PUNCT"
    .split(" ");
const GERMAN = {
  tiger: "2/nk 3/sb 0/ROOT 7/mo 6/nk 4/nk 3/oc 3/punct",
  parzu: "2/det 3/subj 0/root 7/pp 6/det 4/pn 3/aux 0/root",
  universal: "2/det 7/nsubj 7/aux 6/case 6/det 7/obl 0/root 7/punct",
};

for (const [scheme, arcs] of Object.entries(GERMAN)) {
  Deno.test(`${scheme} dependencies are known by their labels, and give Tiger's phrases`, () => {
    const words = arcs.split(" ").map((arc, i) => `${WORDS[i]}/${arc}`).join(" ");
    const [sentence] = parseConllu(
      parsed(scheme === "parzu" ? words.replace(/:\w+/g, "") : words),
      "in",
    );
    assert.equal(dependencyScheme([sentence]), scheme);
    assert.equal(
      formatPenn(toPhraseStructure(sentence, "tiger")!),
      "(TOP (S-TOP (NP-SB (ART Der) (NN Hund)) (VAFIN hat) " +
        "(VP-OC (PP-MO (APPR mit) (ART der) (NN Katze)) (VVPP gespielt))) ($. .))",
    );
  });
}

Deno.test("spaCy's English gives clauses and prepositional phrases", () => {
  const words =
    "It/PRP:PRON/3/nsubjpass was/VBD:AUX/3/auxpass seen/VBN:VERB/0/ROOT by/IN:ADP/3/agent dogs/NNS:NOUN/4/pobj";
  const [sentence] = parseConllu(parsed(words), "in"), tree = toPhraseStructure(sentence, "penn")!;
  assert.equal(dependencyScheme([sentence]), "clearNlp");
  assert.match(formatPenn(tree), /\(PP \(IN by\) \(NP \(NNS dogs\)\)\)/);
  assert.deepEqual(pennClauses(tree).main!.verbs.map(({ word }) => word), ["was", "seen"]);
});

Deno.test("brackets are known by their tags and functions", () => {
  const schemes = [
    "(TOP (S-TOP (NP-SB (ART Der) (NN Hund)) (VVFIN bellt)))",
    "(S ($( -LRB-) (NP (ART Der) (NN Hund)) (VVFIN bellt))",
    "(S (NP (DT The) (NN dog)) (VP (VBZ barks)))",
  ].map((text) => phraseScheme([parsePenn(text)!]));
  assert.deepEqual(schemes, ["tigerPhrases", "bareTigerPhrases", "otherPhrases"]);
});

Deno.test("an empty line may have no tree, wherever it stands", async () => {
  const options = { tokenized: true, grammar: "ghkm" } as const;
  const rulesOf = (log: string) => /\d+ rules from \d+ pairs/.exec(log)![0];
  const expected = rulesOf((await trainOn(CORPUS, options)).log);
  for (const at of [0, 5, PAIRS.length]) {
    const spaced = (lines: string[]) => lines.toSpliced(at, 0, "", "");
    const [source, target, alignment] = [CORPUS.source, CORPUS.target, CORPUS.alignment].map(
      spaced,
    );
    const { log } = await trainOn({ ...CORPUS, source, target, alignment }, options);
    assert.equal(rulesOf(log), expected);
  }
  const tooFew = PAIRS.slice(0, -1).map(([, words]) => parsed(words)).join("");
  await assert.rejects(
    trainOn({ ...CORPUS, targetTrees: tooFew }, options),
    /has 11 trees, but .*target has 12 lines/,
  );
});

Deno.test("a line feed that spaCy kept as a token is left out", async () => {
  const tree = (noun: string) =>
    conllu("The/DET/2/det", `${noun}/NOUN/3/nsubj`, "sleeps/VERB/0/ROOT", "\n/SPACE/3/dep")
      .replace("\n\t_", "\n\t\n");
  const { run, log } = await trainOn({
    source: ["Der Hund schläft", "Der Mann schläft"],
    target: ["The dog sleeps", "The man sleeps"],
    targetTrees: tree("dog") + tree("man"),
  }, { grammar: "ghkm" });
  assert.match(log, /rules from 2 pairs/);
  assert.equal(run("Der Mann schläft"), "The man sleeps");
});
