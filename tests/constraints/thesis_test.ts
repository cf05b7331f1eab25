// The examples of chapter 5 of Williams (2014), "Unification-based Constraints for Statistical
// Machine Translation".
import assert from "node:assert/strict";
import { parseConstraints, partition } from "../../src/model/constraints/constraint.ts";
import { explainRule } from "../../src/model/constraints/explain.ts";
import { system, type TestRule, texts } from "./support.ts";

const G2_LEXICON = `
the ||| [CAT:DET;AGR:[PER:3]]
an ||| [CAT:DET;AGR:[NUM:sg;PER:3]]
owl ||| [CAT:N;AGR:[NUM:sg;PER:3]]
owls ||| [CAT:N;AGR:[NUM:pl;PER:3]]
screeches ||| [CAT:V;AGR:[NUM:sg;PER:3]]
screech ||| [CAT:V;AGR:[NUM:sg;PER:¬3]]
screech ||| [CAT:V;AGR:[NUM:pl]]`;
const WORDS = {
  the: "DET",
  an: "DET",
  owl: "N",
  owls: "N",
  screech: "V",
  screeches: "V",
  hoot: "V",
};
const NP = 0, S = 1;
const G2: TestRule[] = [
  [[0, 1], '<0"AGR">=<1"AGR"> <0"AGR">=<2"AGR">'],
  [[0, 1], '<1"AGR">=<2"AGR">'],
  ...Object.entries(WORDS).map((
    [word, tag],
  ): TestRule => [[word], `<1"CAT">="${tag}" <0"AGR">=<1"AGR">`]),
];

function g2() {
  const { evaluator } = system(G2_LEXICON, G2);
  const word = (text: string) => evaluator.evaluate(2 + Object.keys(WORDS).indexOf(text), []).state;
  const failures = (sentence: string) => {
    const [determiner, noun, verb] = sentence.split(" ").map(word);
    const subject = evaluator.evaluate(NP, [determiner, noun]);
    return subject.failures + evaluator.evaluate(S, [subject.state, verb]).failures;
  };
  return { evaluator, word, failures };
}

Deno.test("grammar G2 gives the states of figure 5.8", () => {
  const { evaluator, word } = g2();
  const state = (id: number) => texts(evaluator.values(id));
  assert.deepEqual(state(word("the")), ["[AGR:[PER:3]]"]);
  assert.deepEqual(state(word("screech")), ["[AGR:[NUM:pl]]", "[AGR:[NUM:sg;PER:¬3]]"]);
  const subject = evaluator.evaluate(NP, [word("the"), word("owls")]).state;
  assert.deepEqual(state(subject), ["[AGR:[NUM:pl;PER:3]]"]);
  assert.equal(subject, word("owls"), "equal sets recombine");
  assert.deepEqual(evaluator.evaluate(S, [subject, word("screech")]), {
    state: 0,
    failures: 0,
    logProbability: 0,
  });
});

Deno.test("grammar G2 counts each error once, and an unknown word constrains nothing", () => {
  const { failures } = g2();
  const expected = {
    "the owls screech": 0,
    "an owl screeches": 0,
    "the owl screech": 1,
    "the owls screeches": 1,
    "an owls screech": 1,
    "an owl hoot": 0,
  };
  for (const [sentence, count] of Object.entries(expected)) {
    assert.equal(failures(sentence), count, sentence);
  }
});

Deno.test("the plural subject is a dead end with the singular reading alone (figure 5.4)", () => {
  const { evaluator } = system(G2_LEXICON.replace("screech ||| [CAT:V;AGR:[NUM:pl]]", ""), [[[
    "owls",
    "screech",
  ], G2[S][1]]]);
  assert.equal(evaluator.evaluate(0, []).failures, 1);
  const { failures } = explainRule(evaluator.model, "||| 0:1", ["owls", "screech"], []);
  assert.deepEqual(failures.map(({ features }) => features), [["AGR NUM", "AGR PER"]]);
  assert.deepEqual(failures[0].symbols.map(({ word }) => word), ["owls", "screech"]);
});

Deno.test("subject and verb must share a vowel, whatever the object has", () => {
  const entries = { kittens: "N I @", skittered: "V I @", garden: "N A @", owl: "N aU" };
  const lexicon = Object.entries(entries).flatMap(([word, values]) => {
    const [tag, ...vowels] = values.split(" ");
    return vowels.map((vowel) => `${word} ||| [CAT:${tag};VOWEL:${vowel}]`);
  }).join("\n");
  const noun = (word: string): TestRule => [["the", word], '<0"VOWEL">=<2"VOWEL"> <2"CAT">="N"'];
  const { evaluator } = system(lexicon, [
    [[0, "skittered", "down", 1], '<1"VOWEL">=<2"VOWEL"> <2"CAT">="V"'],
    ...["kittens", "garden", "owl"].map(noun),
  ]);
  const [kittens, garden, owl] = [1, 2, 3].map((rule) => evaluator.evaluate(rule, []).state);
  assert.deepEqual(texts(evaluator.values(kittens)), ["[VOWEL:@]", "[VOWEL:I]"]);
  assert.equal(evaluator.evaluate(0, [kittens, garden]).failures, 0);
  assert.equal(evaluator.evaluate(0, [kittens, owl]).failures, 0);
  assert.equal(evaluator.evaluate(0, [owl, kittens]).failures, 1);
  assert.deepEqual([0, 1].map((child) => evaluator.admits(0, child, owl)), [false, true]);
  assert.equal(
    partition(parseConstraints('<1"V">=<2"V"> <4"V">=<5"V"> <8"V">=<9"V"> <2"C">="V"')).length,
    3,
  );
});

Deno.test("a probabilistic constraint scores the best reading", () => {
  const odds = '<1"CAT">={"V":0.950,"N":0.050}';
  const lexicon = "both ||| [CAT:N]\nboth ||| [CAT:V]\nnoun ||| [CAT:N]\nother ||| [CAT:A]";
  const { evaluator } = system(
    lexicon,
    ["both", "noun", "unknown", "other"].map((word) => [[word], odds]),
  );
  const outcomes = [0, 1, 2, 3].map((rule) => evaluator.evaluate(rule, []));
  assert.deepEqual(outcomes.map((o) => o.logProbability), [0.95, 0.05, 0.95, 1].map(Math.log));
  assert.deepEqual(outcomes.map((o) => o.failures), [0, 0, 0, 1]);
});
