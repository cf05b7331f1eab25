import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  type Constraint,
  formatConstraints,
  partition,
  type Term,
} from "../../src/model/constraints/constraint.ts";
import { explainRule } from "../../src/model/constraints/explain.ts";
import {
  type FeatureStructure,
  formatStructure,
  nest,
  parseStructure,
  valueAt,
} from "../../src/model/constraints/feature_structure.ts";
import { ABSENT, MemoTable } from "../../src/model/constraints/memo_table.ts";
import { precompileConstraints } from "../../src/model/constraints/precompiled.ts";
import { NO_PROGRAM } from "../../src/model/constraints/program.ts";
import { unify } from "../../src/model/constraints/unification.ts";
import {
  atom,
  bytes,
  feature,
  openEvaluators,
  structure,
  system,
  type TestRule,
  texts,
} from "./support.ts";

const pathOf = ({ index, path }: Term) => [String(index), ...path];

/** Figure 5.10: tries every tuple of readings, as one structure with a feature for each symbol. */
function naive(constraints: Constraint[], readings: FeatureStructure[][]) {
  const tuples = readings.reduce<FeatureStructure[][]>(
    (partial, options) => partial.flatMap((tuple) => options.map((option) => [...tuple, option])),
    [[new Map()]],
  );
  return tuples.flatMap((tuple) => {
    let all: FeatureStructure | undefined = new Map(
      tuple.map((value, i) => [String(i), parseStructure(formatStructure(value))]),
    );
    for (const c of constraints) {
      if (c.kind === "absolute") all &&= unify(all, nest(pathOf(c.term), c.value));
      if (c.kind !== "relative" || !all) continue;
      const shared = new Map();
      const joined = unify(
        new Map([["all", all], ["link", new Map()]]),
        new Map([["all", nest(pathOf(c.term), shared)], ["link", shared]]),
      );
      const both = joined &&
        unify(joined, new Map([["all", nest(pathOf(c.other), shared)], ["link", shared]]));
      all = both && valueAt(both, ["all"]);
    }
    if (!all) return [];
    let probability = 1;
    for (const c of constraints) {
      if (c.kind !== "probabilistic") continue;
      const value = valueAt(all, pathOf(c.term)) ?? new Map();
      const isOpen = typeof value !== "string" && value.size === 0;
      probability *= Math.max(
        0,
        ...c.distribution.filter(([v]) => isOpen || v === value).map(([, p]) => p),
      );
    }
    return probability > 0 ? [{ root: valueAt(all, ["0"])!, probability }] : [];
  });
}

const SYMBOLS = 5;
const index = fc.integer({ min: 0, max: SYMBOLS });
const term = fc.record({ index, path: fc.array(feature, { maxLength: 2 }) });
const onSharedPath = fc.record({ index, path: fc.constant(["A"]) });
const belowSharedPath = fc.record({ index, path: fc.tuple(fc.constant("A"), feature) });
const distribution = fc.constantFrom<[string, number][]>([["x", 0.75], ["y", 0.25]], [["y", 0.5]]);

function constraintSet(related: fc.Arbitrary<Term>, valued: fc.Arbitrary<Term>) {
  const relative = fc.record({
    kind: fc.constant("relative" as const),
    term: related,
    other: related,
  });
  return fc.array(
    fc.oneof(
      relative,
      relative,
      fc.record({ kind: fc.constant("absolute" as const), term: valued, value: atom }),
      fc.record({ kind: fc.constant("probabilistic" as const), term: valued, distribution }),
    ),
    { minLength: 1, maxLength: 7 },
  );
}

const scenario = fc.record({
  // The first two kinds mostly take the chain path, and the last the solver.
  constraints: fc.oneof(
    constraintSet(onSharedPath, belowSharedPath),
    constraintSet(onSharedPath, term),
    constraintSet(term, term),
  ),
  symbols: fc.array(
    fc.record({
      isChild: fc.boolean(),
      readings: fc.array(structure, { minLength: 1, maxLength: 2 }),
    }),
    { minLength: SYMBOLS, maxLength: SYMBOLS },
  ),
});

Deno.test("lazy, precompiled and explained evaluation equal the naive algorithm", async () => {
  const seen = { held: 0, failed: 0, filtered: 0 };
  await fc.assert(
    fc.property(scenario, ({ constraints, symbols }) => {
      const lexicon = symbols.flatMap(({ readings }, i) =>
        texts(readings).map((r) => `w${i} ||| ${r}`)
      ).join("\n");
      const target = symbols.map(({ isChild }, i) => isChild ? i : `w${i}`);
      const grammar = symbols.map((_, i): TestRule => [[`w${i}`], "<0>=<1>"]);
      const { resources, rules, evaluator: lazy } = system(lexicon, [...grammar, [
        target,
        formatConstraints(constraints),
      ]]);
      const withoutLexicon = {
        ...resources,
        ...precompileConstraints(resources, rules),
        "constraints.0.lexicon": bytes("unread"),
      };
      const readings = symbols.map((symbol) => symbol.readings);
      const solutions = naive(constraints, readings);
      const failures = partition(constraints).filter((group) =>
        naive(group, readings).length === 0
      ).length;
      const explained = explainRule(lazy.model, rules.annotation(SYMBOLS), target, readings);
      assert.equal(failures === 0, solutions.length > 0);
      assert.equal(explained.failures.length, failures);
      seen[failures === 0 ? "held" : "failed"]++;
      if (failures === 0) {
        assert.deepEqual(explained.structures, texts(solutions.map(({ root }) => root)));
        const best = Math.max(...solutions.map(({ probability }) => probability));
        assert.ok(Math.abs(explained.logProbability - Math.log(best)) < 1e-9);
      }
      for (const evaluator of [lazy, ...openEvaluators(withoutLexicon, rules)]) {
        const states = symbols.map((_, rule) => evaluator.evaluate(rule, []).state);
        const outcome = evaluator.evaluate(SYMBOLS, states);
        assert.equal(evaluator.evaluate(SYMBOLS, states), outcome);
        assert.equal(outcome.failures, failures);
        assert.deepEqual(texts(evaluator.values(outcome.state)), explained.structures);
        assert.ok(Math.abs(outcome.logProbability - explained.logProbability) < 1e-9);
        if (states.every((state, child) => evaluator.admits(SYMBOLS, child, state))) continue;
        assert.ok(failures > 0, "the filter drops only what fails");
        seen.filtered++;
      }
    }),
    { seed: 5, numRuns: 600 },
  );
  assert.ok(Math.min(...Object.values(seen)) > 100, JSON.stringify(seen));
});

Deno.test("the left-hand side keeps only the selected features", () => {
  const stateWith = (selection: string) => {
    const { evaluator } = system(
      "a ||| [I:[CASE:nom;AGR:[N:sg]];CAT:N]",
      [[["a"], "<0>=<1>"]],
      selection,
    );
    return texts(evaluator.values(evaluator.evaluate(0, []).state));
  };
  assert.deepEqual(stateWith("[I:[AGR;OTHER]]"), ["[I:[AGR:[N:sg]]]"]);
  assert.deepEqual(stateWith("drop"), ["[]"]);
});

Deno.test("completeness is required of the whole, not of one child", () => {
  const lexicon =
    "hat ||| [VC:[F:[FOUND:true];N:[FOUND:[]]]]\ngespielt ||| [VC:[F:[FOUND:[]];N:[FOUND:true]]]";
  const { evaluator } = system(lexicon, [
    [["hat"], '<0"VC">=<1"VC">'],
    [["gespielt"], '<0"VC">=<1"VC">'],
    [[0, 1], '<1"VC">=<2"VC"> <1"VC""REQUIRE-COMPLETE">="true"'],
  ]);
  const [hat, gespielt] = [0, 1].map((rule) => evaluator.evaluate(rule, []).state);
  assert.equal(evaluator.evaluate(2, [hat, gespielt]).failures, 0);
  assert.equal(evaluator.evaluate(2, [hat, 0]).failures, 1);
  assert.ok(evaluator.admits(2, 0, hat));
});

Deno.test("two models see only their own sets and lexicon", () => {
  const resources = {
    "constraints.3.lexicon": bytes("a ||| [X:2]"),
    "constraints.3.table": bytes('1 ||| <1"X">="1"'),
    "constraints.0.lexicon": bytes("a ||| [X:1]"),
    "constraints.0.table": bytes('1 ||| <1"X">="1"'),
  };
  const annotations = ["||| 0:1 3:1", "||| 0:1"];
  const evaluators = openEvaluators(resources, {
    count: 2,
    annotation: (r) => annotations[r],
    target: () => ["a"],
  });
  assert.deepEqual(evaluators.map((e) => e.evaluate(0, []).failures), [0, 1]);
  assert.deepEqual(evaluators.map((e) => e.programOf(1) !== NO_PROGRAM), [true, false]);
});

Deno.test("a full memo table forgets, but never answers wrongly", () => {
  const table = new MemoTable(4096);
  for (let i = 0; i < 5000; i++) table.add(i, -i, 0, 1, i);
  const found = Array.from({ length: 5000 }, (_, i) => table.get(i, -i, 0, 1));
  assert.ok(found.every((value, i) => value === i || value === ABSENT));
  assert.deepEqual([found[0], found[4999]], [ABSENT, 4999]);
});
