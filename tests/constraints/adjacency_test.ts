import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  type AdjacencyLexicon,
  checkAdjacency,
  type Ends,
  formatAdjacency,
  readAdjacency,
  type Role,
} from "../../src/model/constraints/adjacency.ts";
import { AdjacencyEvaluator } from "../../src/model/constraints/adjacency_evaluator.ts";
import { ConstraintEvaluator } from "../../src/model/constraints/evaluator.ts";
import { ConstraintModel, type TargetSymbol } from "../../src/model/constraints/model.ts";

/** A word is the first letter of its role and its cells, as `d5`. Any other is unknown. */
const ROLES: Record<string, Role> = {
  p: "preposition",
  c: "contraction",
  d: "determiner",
  r: "relative",
  a: "adjective",
  n: "noun",
};
const WORDS = Object.keys(ROLES).flatMap((role) => [1, 2, 3, 5, 6, 7].map((cells) => role + cells));
const BARE = 3;
const LEXICON: AdjacencyLexicon = {
  words: new Map([
    ...WORDS.map((word) => [word, { role: ROLES[word[0]], cells: BigInt(word[1]) }] as const),
    [",", { role: "comma", cells: 0n }],
    ["@-@", { role: "hyphen", cells: 0n }],
  ]),
  bareCells: BigInt(BARE),
};

/** Reads the finished sentence, and knows nothing of rules. */
function agrees(words: string[]) {
  const runs = words.join("").match(/(p\d([dr]\d)?|[cdr]\d)?(a\d)*(n\d)?/g)!;
  return runs.every((run) =>
    (run.match(/\d/g) ?? []).reduce((all, cells) => all & +cells, /^p\da/.test(run) ? BARE : 7) > 0
  );
}

type Derivation = string | Derivation[];
const { derivation } = fc.letrec<{ derivation: Derivation }>((tie) => ({
  derivation: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("x", ...WORDS),
    fc.array(tie("derivation"), { minLength: 1, maxLength: 3 }),
  ),
}));

Deno.test("however rules divide a sentence, they find a clash exactly if its words have one", () => {
  const targets: TargetSymbol[][] = [[0], [0, 1], [0, 1, 2], ...["x", ...WORDS].map((w) => [w])];
  const rules = { count: targets.length, annotation: () => "", target: (r: number) => targets[r] };
  const unification = new ConstraintEvaluator(new ConstraintModel(0, {}), rules);
  const evaluator = new AdjacencyEvaluator(unification, LEXICON, rules), verdicts = new Set();
  fc.assert(
    fc.property(derivation, (root) => {
      let failures = 0;
      const apply = (node: Derivation): { state: number; ends: Ends[] } => {
        const isWord = typeof node === "string", children = isWord ? [] : node.map(apply);
        const rule = isWord ? targets.findIndex(([w]) => w === node) : node.length - 1;
        const { ends, clashes } = checkAdjacency(
          targets[rule],
          children.map((c) => c.ends),
          LEXICON,
        );
        const outcome = evaluator.evaluate(rule, children.map(({ state }) => state));
        assert.equal(outcome.failures, clashes.length);
        if (isWord) assert.equal(evaluator.stateOfWords([node]), outcome.state);
        failures += clashes.length;
        return { state: outcome.state, ends };
      };
      apply(root);
      const expected = agrees([root].flat(4) as string[]);
      verdicts.add(expected);
      assert.equal(failures === 0, expected);
    }),
    { seed: 1, numRuns: 5000 },
  );
  assert.equal(verdicts.size, 2);
});

Deno.test("a rule's own words exempt a relative pronoun, half a compound, and each other", () => {
  const clashes = (rule: string, ...children: string[]) =>
    checkAdjacency(
      rule.split(" ").map((symbol) => /^\d/.test(symbol) ? +symbol : symbol),
      children.map((word) => checkAdjacency([word], [], LEXICON).ends),
      LEXICON,
    ).clashes;
  assert.deepEqual(clashes("x r1 0", "n2"), [2]);
  assert.deepEqual([clashes(", r1 0", "n2"), clashes(", p7 r1 0", "n2")], [[], []]);
  assert.deepEqual(clashes(", d1 0", "n2"), [2]);
  assert.deepEqual(clashes("d1 0 @-@ 1", "n2", "n1"), []);
  assert.deepEqual(clashes("d1 0 @-@ 1", "n1", "n2"), [3]);
  assert.deepEqual(clashes("d1 n2"), []);
});

Deno.test("the lexicon of adjacent words is read back, and a bad line is named", () => {
  const read = (text: string) =>
    readAdjacency({ "constraints.0.adjacency": new TextEncoder().encode(text) }, 0);
  assert.deepEqual(read(formatAdjacency(LEXICON)), LEXICON);
  assert.throws(() => read("der ||| noun 1\ndie ||| verb 2\n"), /adjacency:2: expected "word/);
});
