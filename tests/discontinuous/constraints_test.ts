/** Agreement on rules with gaps: the search against brute force, and then training. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { translate } from "../../mod.ts";
import { failuresAt, failureText } from "../../src/measure/explain/findings.ts";
import { nodesOf } from "../../src/model/derivation.ts";
import type { Model } from "../../src/model/model.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import type { Alternative } from "../../src/translate/translation.ts";
import { testWithGpu } from "../support/gpu.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { linesOf, trainOn } from "../support/training.ts";
import {
  derive,
  line,
  OPTIONS,
  type Rule,
  rules,
  sentence,
  TOP_RULE,
  type Yield,
} from "./random_grammar.ts";
import { FLAT_LM } from "./support.ts";

// A word has a set of values of F, and a set of cells for its neighbours. The oracle holds both as bits.
const ROLES = { x: "determiner", y: "adjective", z: "noun" }, VALUES = ["p", "q"], ANY = 3;
type Bits = Record<string, number>;
/** Target symbols, from 1, that share F. 0 is the left-hand side. */
type Group = number[];

const bits = (...sets: number[]): fc.Arbitrary<Bits> =>
  fc.record({
    x: fc.constantFrom(...sets),
    y: fc.constantFrom(...sets),
    z: fc.constantFrom(...sets),
  });

/** Reads finished words, and knows nothing of rules or blocks. */
function neighboursAgree(words: (string | number)[], cells: Bits): boolean {
  return words.join("").match(/x?y*z?/g)!.every((run) =>
    [...run].reduce((shared, word) => shared & cells[word], 7) > 0
  );
}

/** They fill, widen and close a target gap, which few random rules would do in so short a sentence. */
const GAP_RULES: Rule[] = [
  { source: [["a"]], target: [["x"], ["z"]], probability: 0.4 },
  { source: [["b"]], target: [["z", "x"], ["y"]], probability: 0.3 },
  { source: [[0, 1]], target: [[0, 1, 0]], probability: 0.2 },
  { source: [[0, "b"]], target: [["x", 0], ["y", 0]], probability: 0.6 },
  { source: [["a", 0]], target: [[0, 0, "z"]], probability: 0.7 },
];

const system = fc.record({
  rules: rules.map((random) => [...GAP_RULES, ...random]),
  values: bits(1, 2, ANY),
  cells: bits(1, 3, 5, 6),
  groups: fc.array(fc.subarray([0, 1, 2, 3, 4]), { minLength: 30, maxLength: 30 }),
  sentences: fc.array(sentence.map((words) => words.slice(0, 3)), { minLength: 4, maxLength: 4 }),
}).map(({ rules, groups, ...rest }) => ({
  ...rest,
  // The search trusts a rule's own words, so only those that do agree are left.
  groups: new Map(
    rules.filter(({ target }) => target.every((block) => neighboursAgree(block, rest.cells)))
      .map((rule, i): [Rule, Group] => {
        const group = groups[i].filter((index) => index <= rule.target.flat().length);
        return [rule, group.length > 1 ? group : []];
      }),
  ),
}));
type System = typeof system extends fc.Arbitrary<infer T> ? T : never;

function load(lines: string[], sets: string[], values: Bits, cells: Bits): Promise<Model> {
  const words = Object.entries(ROLES);
  return loadFiles({
    "moses.ini": `[max-chart-span]\n0\n[resources]
      ${["lexicon", "table", "adjacency"].map((name) => `constraints.0.${name} ${name}`).join("\n")}
      [feature]
      KENLM name=LM path=lm
      PhraseDictionaryMemory name=Rules num-features=1 path=rules table-limit=0
      ConstraintFailures name=Failures model=0
      [weight]
      LM= 1\nRules= 1\nFailures= -0.7`,
    lm: FLAT_LM,
    rules: [...lines.map((own, i) => `${own} ||| ||| ||| ||| ${sets[i] && i + 1}`), TOP_RULE]
      .join("\n"),
    table: sets.map((set, i) => set && `${i + 1} ||| ${set}`).join("\n"),
    lexicon: words.flatMap(([word]) =>
      VALUES.filter((_, bit) => values[word] & 1 << bit).map((value) => `${word} ||| [F:${value}]`)
    ).join("\n"),
    adjacency: words.map(([word, role]) => `${word} ||| ${role} ${cells[word]}`).join("\n"),
  });
}

function modelOf({ groups, values, cells }: System): Promise<Model> {
  const sets = [...groups.values()].map(([first, ...others]) =>
    others.map((index) => `<${first}"F">=<${index}"F">`).join(" ")
  );
  return load([...groups.keys()].map(line), sets, values, cells);
}

/** What a derivation passes on, or 0 if a constraint fails anywhere in it. */
function valueOf({ rule, children }: Yield, system: System): number {
  const below = children.map((child) => child ? valueOf(child, system) : ANY);
  const group = system.groups.get(rule)!;
  const shared = group.filter(Boolean).map((index) => rule.target.flat()[index - 1])
    .reduce<number>((all, s) => all & (typeof s === "string" ? system.values[s] : below[s]), ANY);
  if (shared === 0 || below.includes(0)) return 0;
  return group.includes(0) ? shared : ANY;
}

const hasTargetGap = ({ rule, children }: Yield): boolean =>
  rule.target.length > 1 || children.some((child) => child && hasTargetGap(child));

const FAILURES = 2;
const key = (words: string[], score: number) =>
  `${words.join(" ")} ${Math.round(score * 10 + 0.123)}`;
const keysOf = (list: Alternative[]) => list.map((a) => key(a.tokens, a.features[1])).sort();
const reported = ({ derivation }: Alternative) => nodesOf(derivation).flatMap(failuresAt).length;

Deno.test("masks, the general evaluator and the report find the derivations with gaps that agree", async () => {
  const withGaps = { sound: 0, clashing: 0, failing: 0 };
  const property = fc.asyncProperty(system, async (system) => {
    const expected = system.sentences.map((words) => derive([...system.groups.keys()], words));
    fc.pre(expected.every(({ length }) => length < 300));
    const model = await modelOf(system);
    assert.ok(model.masks?.lexicon);
    const [[hard, soft], [generalHard, generalSoft]] = [model, { ...model, masks: undefined }].map((
      own,
    ) =>
      (["hard", "soft"] as const).map((constraints) =>
        new Decoder(own, { ...OPTIONS, constraints, derivations: own === model })
      )
    );
    system.sentences.forEach((words, i) => {
      const sound = expected[i].filter((derived) => {
        const verdict = !neighboursAgree(derived.target[0], system.cells)
          ? "clashing"
          : valueOf(derived, system)
          ? "sound"
          : "failing";
        if (hasTargetGap(derived)) withGaps[verdict]++;
        return verdict === "sound";
      }).map(({ target, score }) => key(target[0], score)).sort();
      const listOf = (decoder: Decoder) => decoder.translate(words.join(" ")).nBest;
      const all = listOf(soft), scores = (list: Alternative[]) => list.map(({ score }) => score);
      assert.equal(all.length, expected[i].length);
      assert.deepEqual(keysOf(all.filter(({ features }) => features[FAILURES] === 0)), sound);
      assert.deepEqual(all.map(reported), all.map(({ features }) => features[FAILURES]));
      assert.deepEqual(scores(all), scores(listOf(generalSoft)));
      if (sound.length === 0) return;
      for (const decoder of [hard, generalHard]) assert.deepEqual(keysOf(listOf(decoder)), sound);
    });
  });
  await fc.assert(property, { seed: 8, numRuns: 20, endOnFailure: true });
  assert.ok(Math.min(...Object.values(withGaps)) > 50, JSON.stringify(withGaps));
});

testWithGpu("both devices give the same lists under constraints on rules with gaps", async () => {
  // Compiling the shader is slow, so one model serves.
  const [sample] = await fc.sample(system, { seed: 9, numRuns: 1 }), model = await modelOf(sample);
  const lines = (await fc.sample(sentence, { seed: 1, numRuns: 12 })).map((words) =>
    words.join(" ")
  );
  for (const constraints of ["soft", "hard"] as const) {
    const options = { constraints, popLimit: 100, nBest: 100, shortLists: true };
    const pool = new Pool(model, { ...options, device: "gpu" }),
      cpu = new Decoder(model, options);
    const found = await Promise.all(lines.map((line) => pool.translate(line)))
      .finally(() => pool.close());
    assert.deepEqual(found, lines.map((line) => cpu.translate(line)));
    assert.deepEqual([pool.gpuStats.candidates > 0, pool.gpuStats.overflows], [true, 0]);
    const failing = found.flatMap(({ nBest }) => nBest).filter((own) => own.features[FAILURES] > 0);
    assert.equal(failing.length > 100, constraints === "soft");
  }
});

Deno.test("a failure is named by its words, though a gap stands before them", async () => {
  const lines = [
    "a [X] ||| x <gap> y z [L2] ||| 1 ||| 0-0",
    "[X][L2] b [X] ||| [X][L2] w [X][L2] [L1] ||| 1 ||| 0-0 0-2",
  ];
  const model = await load(lines, ['<1"F">=<3"F">', ""], { x: 1, y: 1, z: 2 }, {
    x: 1,
    y: 1,
    z: 1,
  });
  const [{ derivation, tokens }] =
    new Decoder(model, { constraints: "soft", nBest: 1, derivations: true }).translate("a b").nBest;
  assert.deepEqual(
    nodesOf(derivation).flatMap((node) =>
      failuresAt(node).map((f) => failureText(node, f, tokens))
    ),
    ["fails on F: “x” + “z”"],
  );
});

/** A verb with its particle, and the subject between them. */
const CLAUSES = [["schläft", "er", "Sing"], ["schlafen", "sie", "Plur"]];
const tabbed = (...rows: string[]) => linesOf(rows.map((row) => row.replaceAll(" ", "\t")));
const TREES = {
  "German's own": {
    targetTrees: CLAUSES.map(([verb, subject]) =>
      `(S (VVFIN ${verb}) (NP-SB (PPER ${subject})) (PTKVZ ein))`
    ),
    analyses: CLAUSES.map(([verb, subject, number]) =>
      tabbed(`${verb} _ VVFIN Number=${number}`, `${subject} _ PPER Number=${number}`)
    ).join(""),
  },
  "universal": {
    targetTrees: CLAUSES.map(([verb, subject, number]) =>
      tabbed(
        `1 ${verb} _ VERB _ Number=${number} 0 root _ _`,
        `2 ${subject} _ PRON _ Number=${number} 1 nsubj _ _`,
        "3 ein _ ADP _ _ 1 compound:prt _ _",
      )
    ),
    agreement: ["chartloom agreement 1", "PRON nsubj VERB Number"],
  },
};

for (const [name, trees] of Object.entries(TREES)) {
  Deno.test(`${name} agreement ties a verb of two blocks to the subject in its gap`, async () => {
    const { model } = await trainOn({
      source: ["sleep one", "sleep two"],
      target: CLAUSES.map(([verb, subject]) => `${verb} ${subject} ein`),
      alignment: CLAUSES.map(() => "0-0 1-1 0-2"),
      ...trees,
    }, {
      grammar: "discontinuous",
      constraints: ["agreement"],
      tokenized: true,
      gapsAnywhere: true,
    });
    /** The translations that have an item of two blocks. */
    const gapped = (constraints: "off" | "hard") =>
      translate(model, "sleep one", { ...OPTIONS, constraints, derivations: true })
        .nBest
        .filter(({ derivation }) => nodesOf(derivation).some(({ label }) => label === "X2"))
        .map(({ text }) => text).sort();
    assert.deepEqual(gapped("off"), ["schlafen er ein", "schläft er ein"]);
    assert.deepEqual(gapped("hard"), ["schläft er ein"]);
  });
}

Deno.test("verb constraints and constraints without trees are refused", async () => {
  const files = { source: ["a"], target: ["b"] }, grammar = "discontinuous";
  await assert.rejects(
    trainOn(files, { grammar, constraints: ["agreement"] }),
    /needs targetTrees/,
  );
  await assert.rejects(
    trainOn({ ...files, targetTrees: ["(S b)"] }, { grammar, constraints: ["verbs"] }),
    /verb constraints need grammar ghkm or constituent/,
  );
});
