import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  type FeatureStructure,
  formatStructure,
  parseStructure,
} from "../../src/model/constraints/feature_structure.ts";
import { unify } from "../../src/model/constraints/unification.ts";
import { structure } from "./support.ts";

type Maybe = FeatureStructure | undefined;
const join = (a: Maybe, b: Maybe) => a === undefined || b === undefined ? undefined : unify(a, b);
const show = (value: Maybe) => value === undefined ? "clash" : formatStructure(value);
const unified = (a: string, b: string) => show(unify(parseStructure(a), parseStructure(b)));
const settings = { seed: 1, numRuns: 1500 };

/** Whether `specific` has all the values and all the re-entrancy of `general`. */
function subsumes(general: FeatureStructure, specific: FeatureStructure): boolean {
  const images = new Map<FeatureStructure, FeatureStructure>();
  const maps = (from: FeatureStructure, to: FeatureStructure | undefined): boolean => {
    if (typeof from === "string" || to === undefined) return from === to;
    if (images.has(from)) return images.get(from) === to;
    images.set(from, to);
    return [...from].every(([name, value]) => typeof to !== "string" && maps(value, to.get(name)));
  };
  return maps(general, specific);
}

Deno.test("unification merges information and fails on a clash", () => {
  assert.equal(unified("[AGR:[NUM:sg]]", "[AGR:[PER:3];CAT:N]"), "[AGR:[NUM:sg;PER:3];CAT:N]");
  assert.equal(unified("[AGR:[NUM:sg]]", "[AGR:[NUM:pl]]"), "clash");
  assert.equal(unified("[AGR:[NUM:sg]]", "[AGR:none]"), "clash");
  assert.equal(unified("[FOUND:[]]", "[FOUND:true]"), "[FOUND:true]");
});

Deno.test("information reaches every path to a shared value", () => {
  const shared = "[AGR:#1[NUM:sg];SUBJ:[AGR:#1[]]]";
  assert.equal(unified(shared, "[SUBJ:[AGR:[PER:3]]]"), "[AGR:#1[NUM:sg;PER:3];SUBJ:[AGR:#1[]]]");
  assert.equal(unified("[A:#1[];B:#1[]]", "[A:x;B:y]"), "clash");
  assert.equal(unified("[A:#1[];B:#1[]]", "[A:#1[];B:[C:#1[]]]"), "[A:#1[C:#1[]];B:#1[]]");
});

Deno.test("equal values are more general than a shared one", () => {
  const equal = parseStructure("[A:[N:sg];B:[N:sg]]"),
    shared = parseStructure("[A:#1[N:sg];B:#1[]]");
  assert.ok(subsumes(equal, shared));
  assert.ok(!subsumes(shared, equal));
});

Deno.test("unification is commutative, associative and idempotent", async () => {
  await fc.assert(
    fc.property(structure, structure, structure, (a, b, c) => {
      assert.equal(show(join(a, b)), show(join(b, a)));
      assert.equal(show(join(join(a, b), c)), show(join(a, join(b, c))));
      assert.equal(show(join(a, a)), show(a));
    }),
    settings,
  );
});

Deno.test("a structure subsumes another exactly when it adds nothing to it", async () => {
  await fc.assert(
    fc.property(structure, structure, (a, b) => {
      const both = join(a, b);
      assert.equal(subsumes(a, b), show(both) === show(b));
      assert.ok(both === undefined || subsumes(a, both) && subsumes(b, both));
    }),
    settings,
  );
});

Deno.test("a structure survives writing and reading", async () => {
  await fc.assert(
    fc.property(structure, (a) => {
      const copy = parseStructure(formatStructure(a));
      assert.ok(subsumes(a, copy) && subsumes(copy, a));
    }),
    settings,
  );
});
