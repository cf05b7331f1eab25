import assert from "node:assert/strict";
import { mainComplex } from "../../src/languages/german/verbs/check.ts";
import {
  referenceType,
  tuneVerbWeights,
  verbCounts,
  verbScores,
} from "../../src/languages/german/verbs/evaluation.ts";
import { probability, VerbTable } from "../../src/languages/german/verbs/table.ts";
import { estimateVerbTable, type TreePair } from "../../src/languages/german/verbs/training.ts";
import { clause, lexicon, tree } from "./support.ts";

const english = (verb: string) =>
  tree(`(TOP (S (NP (PRP it)) (VP (VBZ is) (VP (VBN ${verb}))) (. .)))`);
const STATE = clause("ist/VAFIN geschlossen/VVPP"), EVENT = clause("wird/VAFIN geschlossen/VVPP");
const STATE_VALUE = "present sein-passive indicative non-modal *";

Deno.test("a label needs ten observations, or else a coarser one stands in", () => {
  const times = (count: number, pair: TreePair) => Array<TreePair>(count).fill(pair);
  const pairs = [
    ...times(8, [english("closed"), STATE]),
    ...times(2, [english("closed"), EVENT]),
    ...times(9, [english("built"), EVENT]),
    ...times(5, [english("built"), clause("wurde/VAFIN bauen/VVINF")]),
    ...times(5, [english("built"), null]),
  ];
  const table = VerbTable.parse(estimateVerbTable(pairs, lexicon).format().split("\n"), "table");
  const find = (verb: string, within = table) =>
    within.find([`is_${verb}_VBZ_VBN`, "is_*_VBZ_VBN"]);
  assert.equal(probability(find("closed")!, STATE_VALUE), 8 / 10);
  assert.equal(probability(find("built")!, STATE_VALUE), 8 / 19);
  assert.equal(find("built", estimateVerbTable(pairs, lexicon, { backOff: false })), undefined);
});

Deno.test("a bad verb table is refused with its line", () => {
  assert.throws(() => VerbTable.parse(["a ||| b ||| 1"], "t"), /t:1: a verb table must start/);
  for (const row of ["a ||| b", "a ||| b ||| 0", "a ||| b ||| x"]) {
    assert.throws(() => VerbTable.parse(["chartloom verb table 1", "", row], "t"), /t:3: expected/);
  }
});

Deno.test("the scores are those of table 9.4", () => {
  const row = (test: number, gold: number, matches: number) =>
    Object.values(verbScores({ test, gold, matches })).map((x) => x.toFixed(1)).join(" ");
  assert.equal(row(1597, 1824, 811), "50.8 44.5 47.4 12.4");
  assert.equal(row(1777, 1824, 941), "53.0 51.6 52.3 2.6");
  assert.equal(row(0, 0, 0), "0.0 0.0 0.0 0.0");
});

Deno.test("only simple declarative pairs count, and only complete complexes are test values", () => {
  const phrase = tree("(TOP (NP (NN door)))"), source = english("closed");
  const references = [[source, STATE], [source, STATE], [source, STATE], [phrase, STATE], [
    source,
    phrase,
  ]]
    .map(([from, to]) => referenceType(from, to, lexicon));
  const translations = [STATE, EVENT, clause("muss/VMFIN geschlossen/VVPP"), STATE, STATE]
    .map((t) => mainComplex(t, lexicon).verdict);
  assert.deepEqual(verbCounts(translations, references), { test: 2, gold: 3, matches: 1 });
  assert.throws(() => verbCounts(translations, []), /5 translations, but 0/);
});

Deno.test("the line search takes the smallest weights that reach the best F1", async () => {
  const { weights, f1 } = await tuneVerbWeights(({ complex, missingVerb }) => ({
    test: 10,
    gold: 10,
    matches: 5 + 2 * Number(complex >= 0.1 && complex < 1) + Number(missingVerb < -0.3),
  }));
  assert.deepEqual([weights, f1], [{ complex: 0.1, missingVerb: -0.5 }, 80]);
});

Deno.test("the line search stops where BLEU begins to fall", async () => {
  const { weights } = await tuneVerbWeights(({ missingVerb }) => ({
    test: 10,
    gold: 10,
    matches: 4 - missingVerb,
    bleu: missingVerb < -0.5 ? 29 : 30,
  }), ["missingVerb"]);
  assert.deepEqual(weights, { complex: 0, missingVerb: -0.5 });
});
