import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  nested,
  pennClauses,
  type SourceSentence,
} from "../../src/languages/english/penn_clauses.ts";
import { verbLabels } from "../../src/languages/english/verb_label.ts";
import { toPhraseStructure } from "../../src/languages/phrase_structure.ts";
import { ClauseProjection } from "../../src/search/parse/clause_gate.ts";
import { readLines } from "../../src/text/lines.ts";
import { parseConllu } from "../../src/text/trees/conllu.ts";
import { parsePenn } from "../../src/text/trees/penn.ts";
import { DATA, testWithData } from "../support/environment.ts";

const read = (text: string) => pennClauses(parsePenn(text)!);
const summary = ({ clauses }: SourceSentence) =>
  clauses.map(({ start, end, verbs }) => `${start}-${end} ${verbLabels(verbs)[0]}`);

Deno.test("the example of section 9.2.1 has its two clauses, without the full stop", () => {
  const sentence = read(`(TOP (S (S (NP (JJ Official) (NNS forecasts)) (VP (VBD predicted)
    (NP (RB just) (CD 3) (NN percent)))) (, ,) (NP (NNP Bloomberg)) (VP (VBD said)) (. .)))`);
  assert.deepEqual(summary(sentence), ["0-9 said_VBD", "0-6 predicted_VBD"]);
  assert.equal(sentence.main, sentence.clauses[0]);
  assert.equal(sentence.simple, false);
});

Deno.test("a label holds auxiliaries and particles, but no other clause's verbs", () => {
  const sentence = read(`( (S (NP-SBJ-1 (PRP It)) (VP (VBZ has) (RB not) (VP (VBN been)
    (VP (VBN picked) (NP (-NONE- *-1)) (PRT (RP up)) (S (VP (TO to) (VP (VB dry))))))) (. !)))`);
  assert.deepEqual(verbLabels(sentence.main!.verbs), [
    "has_been_picked_up_VBZ_VBN_VBN_RP",
    "has_been_*_*_VBZ_VBN_VBN_RP",
    "VBZ_VBN_VBN_RP",
  ]);
  assert.deepEqual([sentence.tokens.length, sentence.main!.end, sentence.simple], [9, 8, true]);
});

Deno.test("a subordinate clause takes its conjunction, and a coordination its first verb", () => {
  const sentence = read(`(TOP (S (NP (NNS men)) (VP (VP (VBP sit)) (CC and) (VP (VBP eat)
    (SBAR (IN while) (S (NP (PRP it)) (VP (VBZ rains))))))))`);
  assert.deepEqual(summary(sentence), ["0-7 sit_VBP", "4-7 rains_VBZ"]);
});

Deno.test("questions, commands and phrases are no declarative clauses", () => {
  for (
    const text of [
      "(TOP (SQ (VBZ is) (NP (PRP it)) (ADJP (JJ red)) (. ?)))",
      "(TOP (S (VP (VB go) (ADVP (RB home))) (. !)))",
      "(TOP (NP (NP (NNS men)) (VP (VBG sitting))))",
      "(TOP (UH hello))",
    ]
  ) assert.deepEqual([read(text).clauses, read(text).main], [[], undefined]);
});

Deno.test("a derivation keeps the rules exactly if it has a node over each clause", async () => {
  const LENGTH = 6;
  const span = fc.tuple(fc.nat(LENGTH - 1), fc.nat(LENGTH - 1))
    .map(([a, b]) => ({ start: Math.min(a, b), end: Math.max(a, b) + 1, verbs: [] }));
  const spans = (most: number) => fc.array(span, { maxLength: most });
  await fc.assert(
    fc.property(spans(2), spans(12), (wanted, built) => {
      const projection = new ClauseProjection(nested(wanted));
      const nodes = nested([{ start: 0, end: LENGTH, verbs: [] }, ...built]);
      const parentOf = (child: typeof nodes[0]) =>
        nodes.findLast((n) => n !== child && n.start <= child.start && child.end <= n.end);
      const childrenFit = nodes.every((node) => {
        const children = nodes.filter((child) => parentOf(child) === node);
        const bounds = children.flatMap(({ start, end }) => [start, end]);
        return projection.allowsChildren(node.start, node.end, bounds, children.length);
      });
      const spansFit = nodes.every(({ start, end }) => projection.allowsSpan(start, end));
      const covered = nodes.filter(({ start, end }) => projection.clauseAt(start, end) >= 0);
      assert.equal(
        childrenFit && spansFit,
        covered.length === projection.clauses.length,
      );
    }),
    { seed: 9, numRuns: 1000 },
  );
});

Deno.test("relaxing gives up the innermost failed clause first, and always ends", () => {
  const [outer, inner, other] = [[0, 9], [1, 3], [5, 8]]
    .map(([start, end]) => ({ start, end, verbs: [] }));
  const projection = new ClauseProjection([outer, inner, other]);
  assert.equal(projection.allowsSpan(2, 4), false);
  assert.deepEqual(projection.relaxed((clause) => clause === other).clauses, [outer, other]);
  assert.deepEqual(projection.relaxed(() => true).clauses, []);
});

testWithData("CoNLL-U: the main clause's label starts with the root's finite verb", async () => {
  const file = `${DATA}/treebanks/en_pud-ud-test.conllu.gz`;
  let expected = 0, found = 0;
  for (const sentence of parseConllu((await readLines(file)).join("\n"), file)) {
    const root = sentence.words.find(({ head }) => head === 0)!;
    const finite = sentence.words.find((w) =>
      /^(VB[DPZ]|MD)$/.test(w.xpos) &&
      (w === root || (w.head === root.id && /^(aux|cop)/.test(w.relation)))
    );
    const { main } = pennClauses(toPhraseStructure(sentence, "penn")!);
    if (!finite || sentence.words.some(({ form }) => form === "?")) continue;
    expected++;
    if (main?.verbs[0].word === finite.form) found++;
  }
  assert.ok(expected > 900 && found / expected > 0.97, `${found} of ${expected}`);
});
