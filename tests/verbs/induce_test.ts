import assert from "node:assert/strict";
import * as fc from "fast-check";
import { verbConstraintsOf } from "../../src/languages/german/annotator.ts";
import {
  checkVerbs,
  describeProblem,
  mainComplex,
} from "../../src/languages/german/verbs/check.ts";
import { mainComplexes } from "../../src/languages/german/verbs/clause_model.ts";
import { NO_LABEL, VerbFeatures } from "../../src/languages/german/verbs/features.ts";
import { VerbLexicon } from "../../src/languages/german/verbs/lexicon.ts";
import { VerbTable } from "../../src/languages/german/verbs/table.ts";
import { EMPTY } from "../../src/languages/german/verbs/verdict.ts";
import { ConstraintEvaluator } from "../../src/model/constraints/evaluator.ts";
import type { DerivedNode } from "../../src/model/constraints/language.ts";
import { ConstraintModel } from "../../src/model/constraints/model.ts";
import { isWord, type Tree } from "../../src/text/trees/tree.ts";
import { clause, lexicon, tree } from "./support.ts";

/** Cuts a tree into rules where `cuts` says so, and runs them through the decoder's evaluator. */
function derive(whole: Tree, cuts: () => boolean, edit = (table: string) => table) {
  const constraintsOf = verbConstraintsOf(whole);
  const rules: DerivedNode[] = [];
  let table = "";
  const frontierOf = (node: Tree): Tree[] =>
    node.children.flatMap((child) => isWord(child) || cuts() ? [child] : frontierOf(child));
  const build = (root: Tree): DerivedNode => {
    const frontier = frontierOf(root), phrases = frontier.filter((node) => !isWord(node));
    const children = phrases.map(build);
    const constraints = constraintsOf(root, frontier);
    if (constraints) table += `${rules.length + 1} ||| ${constraints}\n`;
    const annotation = constraints && `||| 1:${rules.length + 1}`;
    const target = frontier.map((node) => isWord(node) ? node.label : phrases.indexOf(node));
    rules.push({ label: root.label, annotation, target, children });
    return rules.at(-1)!;
  };
  const top = build(whole);
  const own = new VerbLexicon(lexicon.forms);
  own.addTree(whole);
  const model = new ConstraintModel(1, {
    "constraints.1.lexicon": new TextEncoder().encode(own.entries().format()),
    "constraints.1.table": new TextEncoder().encode(edit(table)),
  });
  const evaluator = new ConstraintEvaluator(model, {
    count: rules.length,
    annotation: (rule) => rules[rule].annotation,
    target: (rule) => rules[rule].target,
  });
  let failures = 0;
  const stateOf = (node: DerivedNode): number => {
    const outcome = evaluator.evaluate(rules.indexOf(node), node.children.map(stateOf));
    failures += outcome.failures;
    return outcome.state;
  };
  return {
    state: stateOf(top),
    failures,
    evaluator,
    verdict: mainComplexes(top, model)[0] ?? EMPTY,
  };
}

const withoutCompletenessCheck = (table: string) =>
  table.replaceAll('"REQUIRE-COMPLETE">="true"', '"REQUIRE-COMPLETE">="false"');

Deno.test("figure 8.7 gives the constraints of the thesis", () => {
  const s = tree(`(S-TOP (PP-MO (NN Zeit)) (VAFIN wurde) (NP-SB (PDS diese))
    (VP-OC (ADV wieder) (VVPP aufgebaut)))`);
  const [pp, finite, np, vp] = s.children;
  const constraintsOf = verbConstraintsOf(s);
  assert.equal(
    constraintsOf(vp, vp.children.map(({ children }) => children[0])),
    '<2"CAT">="VVPP" <0"VC">=<2"VC">',
  );
  assert.equal(
    constraintsOf(s, [pp, finite.children[0], np, vp]),
    '<2"CAT">="VAFIN" <0"VC""REQUIRE-COMPLETE">="true" <0"VC">=<2"VC"> <0"VC">=<4"VC">',
  );
  assert.equal(constraintsOf(np, np.children), "");
});

Deno.test("however a tree is cut into rules, they verdictOn it as the whole tree is judged", async () => {
  const finite = fc.constantFrom(
    ..."hat/VAFIN ist/VAFIN wird/VAFIN wurde/VAFIN muss/VMFIN spielt/VVFIN".split(" "),
  );
  const nonFinite = fc.constantFrom(
    ..."gesehen/VVPP gelaufen/VVPP sehen/VVINF worden/VAPP werden/VAINF sein/VAINF".split(" "),
  );
  const outcomes = new Set<string>();
  await fc.assert(
    fc.property(
      finite,
      fc.array(nonFinite, { maxLength: 3 }),
      fc.array(fc.boolean(), { minLength: 16, maxLength: 16 }),
      (first, rest, cuts) => {
        const whole = clause([first, ...rest].join(" "));
        const expected = mainComplex(whole, lexicon).verdict;
        let next = 0;
        const { failures, verdict } = derive(whole, () => cuts[next++]);
        outcomes.add(expected.outcome);
        assert.equal(failures > 0, checkVerbs(whole, lexicon).some(describeProblem));
        assert.equal(verdict.outcome, expected.outcome);
        if (verdict.outcome === "complete") assert.deepEqual(verdict, expected);
      },
    ),
    { seed: 8, numRuns: 200 },
  );
  assert.equal(outcomes.size, 3);
});

Deno.test("without the completeness check only inconsistent complexes fail", () => {
  const failures = (verbs: string) =>
    derive(clause(verbs), () => true, withoutCompletenessCheck).failures;
  assert.equal(derive(clause("muss/VMFIN gesehen/VVPP"), () => true).failures, 1);
  assert.equal(failures("muss/VMFIN gesehen/VVPP"), 0);
  assert.equal(failures("wurde/VAFIN gesehen/VVPP worden/VAPP"), 1);
});

Deno.test("h_vcm and h_mvp score the state of a clause", () => {
  const table = new VerbTable();
  table.add("is_*_VBZ_VBN", "present sein-passive indicative non-modal *", 15);
  table.add("is_*_VBZ_VBN", "present werden-passive indicative non-modal *", 5);
  const verbs = [{ word: "is", tag: "VBZ" }, { word: "closed", tag: "VBN" }];
  const scores = (s: Tree) => {
    const { state, evaluator } = derive(s, () => true);
    const features = new VerbFeatures(table, evaluator);
    assert.equal(features.labelOf({ start: 0, end: 2, verbs: verbs.slice(0, 1) }), NO_LABEL);
    assert.equal(features.complexScore(NO_LABEL, state), 0);
    const label = features.labelOf({ start: 0, end: 3, verbs });
    return [features.complexScore(label, state), features.missingVerb(state)];
  };
  const s = (words: string) => clause(words).children[0];
  assert.deepEqual(scores(s("ist/VAFIN geschlossen/VVPP")), [Math.log(0.75), 0]);
  assert.deepEqual(scores(s("werden/VAFIN geschlossen/VVPP")), [Math.log(0.25), 0]);
  assert.deepEqual(scores(s("ist/VAFIN")), [Math.log(0.025), 0]);
  assert.deepEqual(scores(tree("(S-TOP (NN tür) (VP-OC (VVPP geschlossen)))")), [
    Math.log(0.025),
    1,
  ]);
  const conjuncts = tree(`(CS-TOP (S-CJ (NN tür) (VAFIN ist) (VVPP geschlossen)) (KON und)
    (S-CJ (VVFIN klemmt)))`);
  assert.deepEqual(scores(conjuncts), [Math.log(0.75), 0]);
});
