import assert from "node:assert/strict";
import {
  CaseCounter,
  predominantCases,
} from "../../src/languages/german/agreement/case_frequencies.ts";
import { agreementInducer } from "../../src/languages/german/agreement/constraints.ts";
import { dictionaryAnalyser } from "../../src/languages/german/agreement/dictionary.ts";
import { RELATIONS, wordReadings } from "../../src/languages/german/agreement/relations.ts";
import { SelectorTargetSets } from "../../src/languages/german/agreement/selector_target_sets.ts";
import { formatConstraints } from "../../src/model/constraints/constraint.ts";
import { parsePenn } from "../../src/text/trees/penn.ts";
import type { Tree } from "../../src/text/trees/tree.ts";
import { caseTable } from "../constraints/support.ts";

const CASES = caseTable("SB nom:1", "AG gen:1", "OA acc:0.9 dat:0.1");

function find(tree: Tree, label: string): Tree[] {
  return tree.label === label ? [tree] : tree.children.flatMap((child) => find(child, label));
}

/** The constraints of the rule whose root and target symbols are the first nodes with these labels. */
function induce(penn: string, rule: string): string[] {
  const tree = parsePenn(penn)!;
  const [root, ...symbols] = rule.split(" ").map((label) => find(tree, label)[0]);
  return agreementInducer(tree, { relations: RELATIONS, cases: CASES })(root, symbols).map(
    formatConstraints,
  );
}

function sets(penn: string): string[] {
  return new SelectorTargetSets(parsePenn(penn)!).sets
    .map(({ members }) => members.map((member) => member.children[0].label).join(" "));
}

const FIGURE_7_3 =
  `(TOP (S-TOP (NP-SB (ART das) (NN Protokoll) (NP-AG (ART der) (ADJA letzten) (NN Sitzung))) (VAFIN wurde) (VP-OC (VVPP verteilt))) (PUNC. .))`;

Deno.test("the tree of figure 7.2 has its four selector-target sets", () => {
  const tree =
    `(S-TOP (NP-SB (PPER ich)) (VVFIN hoffe) (PUNC, ,) (S-OC (KOUS daß) (NP-SB (PPOSAT mein) (NN Vorschlag) (PP-MNR (APPR in) (ART der) (ADJA morgigen) (NN Abstimmung))) (NP-OA (NN Berücksichtigung)) (VVFIN findet)))`;
  assert.deepEqual(sets(tree).sort(), [
    "Berücksichtigung",
    "ich hoffe",
    "in der morgigen Abstimmung",
    "mein Vorschlag findet",
  ]);
});

Deno.test("the graph of figure 7.3 gives the constraints of figure 7.4", () => {
  assert.deepEqual(induce(FIGURE_7_3, "TOP das NN der ADJA Sitzung wurde VP-OC PUNC."), [
    '<1"CAT">="ART" <6"CAT">="VAFIN" <1"INFL""CASE">="nom" <1"INFL">=<2"INFL"> <1"INFL">=<6"INFL">',
    '<3"CAT">="ART" <5"CAT">="NN" <3"INFL""CASE">="gen" <3"INFL">=<4"INFL"> <3"INFL">=<5"INFL">',
  ]);
});

Deno.test("a set that several rules share is passed up through their roots", () => {
  assert.deepEqual(induce(FIGURE_7_3, "ART das"), ['<1"CAT">="ART" <0"INFL">=<1"INFL">']);
  assert.deepEqual(induce(FIGURE_7_3, "NP-SB ART NN NP-AG"), [
    '<0"INFL""CASE">="nom" <0"INFL">=<1"INFL"> <0"INFL">=<2"INFL">',
  ]);
  assert.deepEqual(induce(FIGURE_7_3, "S-TOP NP-SB VAFIN VP-OC"), ['<1"INFL">=<2"INFL">']);
});

Deno.test("a phrase without a determiner demands strong endings, and a case may have odds", () => {
  assert.deepEqual(induce("(NP-OA (ADJA wilde) (NN Kätzchen))", "NP-OA ADJA NN"), [
    '<1"INFL""DECL">="strong" <1"INFL">=<2"INFL"> <1"INFL""CASE">={"acc":0.900,"dat":0.100}',
  ]);
});

Deno.test("sets reach into adjective phrases, first conjuncts and binarised nodes", () => {
  assert.deepEqual(
    sets(
      "(PP (APPR mit) (CNP-NK (NP-CJ (CAP-NK (ADJA rotem) (KON und) (ADJA weißem)) (NN Hut)) (KON und) (NN Stock)))",
    ),
    ["mit rotem weißem Hut", "Stock"],
  );
  assert.deepEqual(induce("(PP-MO (APPR mit) (^PP (ART dem) (NN Hut)))", "^PP ART NN"), [
    '<0"INFL">=<1"INFL"> <0"INFL">=<2"INFL">',
  ]);
});

Deno.test("ambiguous phrases follow the clear ones in the case frequencies", async () => {
  const counter = new CaseCounter(wordReadings(await dictionaryAnalyser()));
  const add = (times: number, penn: string) => {
    const [set] = new SelectorTargetSets(parsePenn(penn)!).sets;
    for (let i = 0; i < times; i++) counter.add(set);
  };
  add(10, "(NP-SB (ART der) (NN Hund))");
  add(20, "(NP-SB (ART die) (NN Katze))");
  add(9, "(NP-MO (ART den) (NN Hund))");
  add(1, "(NP-MO (ART des) (NN Hundes))");
  const demanded = (threshold: number) =>
    [...predominantCases(counter.table(), threshold)].map(([label, row]) =>
      `${label} ${row.distribution[0][0]}`
    );
  assert.deepEqual(demanded(0.95), ["SB nom"]);
  assert.deepEqual(demanded(0.85), ["SB nom", "MO acc"]);
});
