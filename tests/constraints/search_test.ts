import assert from "node:assert/strict";
import * as fc from "fast-check";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import { scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { arpaText, ngrams } from "../support/random_model.ts";

// One model or two; the first of plain chains without odds is made of masks. Each has one feature F, whose value is p
// or q. The oracle holds such sets as two bits.
const WORDS = ["u", "v", "w"], P = 1, Q = 2, EITHER = P | Q, ODDS = 0.75;
const WEIGHTS = { failures: [-0.7, -0.2], probability: 0.9 };

const group = fc.record({
  symbols: fc.uniqueArray(fc.integer({ min: 1, max: 3 }), { minLength: 1 }),
  passesOn: fc.boolean(),
  isChain: fc.boolean(),
  demand: fc.constantFrom("none", "none", "p", "q", "odds"),
});

const rule = fc.record({
  source: fc.constantFrom("a", "b", "a X", "X b", "X X", "X a X", "X X X"),
  word: fc.constantFrom(...WORDS),
  probability: fc.integer({ min: 1, max: 100 }).map((n) => n / 100),
  groups: fc.tuple(fc.option(group), fc.option(group)),
}).chain(({ source, word, ...rest }) => {
  const symbols = [word, ...source.split(" ").filter((s) => s === "X").keys()];
  return fc.shuffledSubarray(symbols, { minLength: symbols.length }).map((target) => ({
    ...rest,
    source: source.split(" "),
    target,
    groups: rest.groups.map((g) => {
      const own = g?.symbols.filter((index) => index <= target.length) ?? [];
      return own.length > 0 ? { ...g!, symbols: own } : null;
    }),
  }));
});

const readings = fc.tuple(...WORDS.map(() => fc.constantFrom(P, Q, EITHER)));
const system = fc.record({
  rules: fc.array(rule, { minLength: 6, maxLength: 10 }),
  lexicons: fc.tuple(readings, readings),
  lm: ngrams,
  modelCount: fc.constantFrom(1, 2),
  fitsMasks: fc.boolean(),
}).map(({ rules, fitsMasks, ...rest }) => ({
  ...rest,
  rules: rules.map((rule) => ({
    ...rule,
    groups: rule.groups.slice(0, rest.modelCount)
      .map((g) =>
        g && fitsMasks
          ? { ...g, isChain: true, demand: g.demand === "odds" ? "none" as const : g.demand }
          : g
      ),
  })),
})).filter(({ rules }) => ["a", "b"].every((w) => rules.some(({ source }) => source.join() === w)));
const sentence = fc.array(fc.constantFrom("a", "b"), { minLength: 2, maxLength: 4 });

type System = typeof system extends fc.Arbitrary<infer T> ? T : never;
type Group = NonNullable<System["rules"][0]["groups"][0]>;

function setText({ symbols: [first, ...others], passesOn, isChain, demand }: Group) {
  const term = `<${first}"F">`;
  return [
    isChain ? `${term}=${term}` : `<${first}"G">="g"`,
    ...[...others, ...passesOn ? [0] : []].map((index) => `${term}=<${index}"F">`),
    demand === "odds" ? `${term}={"p":${ODDS},"q":${1 - ODDS}}` : "",
    demand.length === 1 ? `${term}="${demand}"` : "",
  ].join(" ");
}

async function load({ rules, lexicons, lm, modelCount }: System) {
  using folder = scratch();
  const lines = rules.map(({ source, target, probability, groups }, i) => {
    const slots = source.flatMap((s, at) => s === "X" ? [at] : []);
    const spell = (side: (string | number)[]) =>
      side.map((s) => s === "X" || typeof s === "number" ? "[X][X]" : s).join(" ");
    const links = target.flatMap((s, j) => typeof s === "number" ? `${slots[s]}-${j}` : []);
    const sets = groups.flatMap((g, model) => g ? `${model}:${i + 1}` : []);
    const fields = [`${spell(source)} [X]`, `${spell(target)} [X]`, probability, links.join(" ")];
    return [...fields, "", "", "", sets.join(" ")].join(" ||| ");
  });
  folder.write(
    "rules",
    [
      ...lines,
      "<s> [X] ||| <s> [S] ||| 1 ||| 0-0",
      "[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1",
      "[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 0.1 ||| 0-0 1-1",
    ].join("\n"),
  );
  folder.write("lm", arpaText(lm));
  const resources = lexicons.slice(0, modelCount).flatMap((bits, model) => {
    const entries = WORDS.flatMap((word, i) =>
      ["p", "q"].filter((_, bit) => bits[i] & 1 << bit).map((value) => `${word} ||| [F:${value}]`)
    );
    const sets = rules.flatMap(({ groups }, i) =>
      groups[model] ? `${i + 1} ||| ${setText(groups[model])}` : []
    );
    return [
      `constraints.${model}.lexicon ${folder.write(`lexicon${model}`, entries.join("\n"))}`,
      `constraints.${model}.table ${folder.write(`table${model}`, sets.join("\n"))}`,
    ];
  });
  const ini = `[max-chart-span]\n0\n[resources]\n${resources.join("\n")}
    [feature]
    KENLM name=LM path=lm
    PhraseDictionaryMemory name=Table num-features=1 table-limit=0 path=rules
    ConstraintFailures name=First model=0
    ConstraintProbability name=Odds model=0
    ${modelCount > 1 ? "ConstraintFailures name=Second model=1" : ""}
    [weight]
    LM= 0.5\nTable= 1\nFirst= ${WEIGHTS.failures[0]}\nOdds= ${WEIGHTS.probability}
    ${modelCount > 1 ? `Second= ${WEIGHTS.failures[1]}` : ""}`;
  return await loadModel(folder.write("moses.ini", ini));
}

interface Derived {
  words: string[];
  table: number;
  values: number[];
  failures: number[];
  odds: number;
}

function apply({ lexicons }: System, rule: System["rules"][0], children: Derived[]): Derived {
  const sum = (part: (child: Derived) => number) => children.reduce((s, c) => s + part(c), 0);
  const derived = {
    words: rule.target.flatMap((s) => typeof s === "string" ? s : children[s].words),
    table: Math.log(rule.probability) + sum((c) => c.table),
    values: [EITHER, EITHER],
    failures: [0, 1].map((model) => sum((c) => c.failures[model])),
    odds: sum((c) => c.odds),
  };
  rule.groups.forEach((group, model) => {
    if (!group) return;
    const shared = group.symbols.map((index) => rule.target[index - 1])
      .map((s) =>
        typeof s === "string" ? lexicons[model][WORDS.indexOf(s)] : children[s].values[model]
      )
      .reduce((a, b) => a & b, group.demand === "p" ? P : group.demand === "q" ? Q : EITHER);
    if (shared === 0) return void derived.failures[model]++;
    if (group.passesOn) derived.values[model] = shared;
    if (group.demand === "odds" && model === 0) {
      derived.odds += Math.log(shared & P ? ODDS : 1 - ODDS);
    }
  });
  return derived;
}

/** Every derivation, with what the constraints make of it. */
function enumerate(system: System, tokens: string[]) {
  const match = ([first, ...rest]: string[], words: string[]): Derived[][] => {
    if (first === undefined) return words.length === 0 ? [[]] : [];
    if (first !== "X") return words[0] === first ? match(rest, words.slice(1)) : [];
    return words.slice(rest.length).flatMap((_, i) =>
      match(rest, words.slice(i + 1)).flatMap((others) =>
        derive(words.slice(0, i + 1)).map((d) => [d, ...others])
      )
    );
  };
  const derive = (words: string[]): Derived[] =>
    system.rules.flatMap((rule) =>
      match(rule.source, words).map((children) => apply(system, rule, children))
    );
  return tokens.flatMap((_, i) => {
    const target = [...new Array(i + 1).keys()], source = target.map(() => "X");
    const glue = { source, target, probability: 0.1 ** (i + 1), groups: [] };
    return match(source, tokens).map((children) => apply(system, glue, children));
  });
}

const key = (text: string, features: number[]) =>
  `${text} ${features.map((n) => Math.round(n * 100 + 0.123))}`;
const keyOf = ({ modelCount }: System, { words, table, failures, odds }: Derived) =>
  key(words.join(" "), [table, failures[0], odds, ...failures.slice(1, modelCount)]);
const dot = (a: number[], b: Float64Array) => a.reduce((sum, value, i) => sum + value * b[i], 0);

Deno.test("unpruned hard search equals filtering all derivations, and soft search counts their failures", async () => {
  // By the number of models, without masks and with them.
  const kept = [0, 0, 0, 0], filtered = [0, 0, 0, 0];
  await fc.assert(
    fc.asyncProperty(system, sentence, async (system, tokens) => {
      const all = enumerate(system, tokens),
        sound = all.filter(({ failures }) => !failures.some(Boolean));
      fc.pre(all.length < 1500);
      const model = await load(system);
      for (const constraints of ["hard", "soft"] as const) {
        const options = { constraints, popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 10_000 };
        const { nBest, warnings } = new Decoder(model, options).translate(tokens.join(" "));
        const isSoftened = constraints === "hard" && sound.length === 0;
        assert.equal(warnings.length, Number(isSoftened));
        assert.deepEqual(
          nBest.map(({ text, features }) => key(text, features.slice(1))).sort(),
          (constraints === "soft" || isSoftened ? all : sound).map((d) => keyOf(system, d)).sort(),
        );
        nBest.forEach(({ score, features }, i) => {
          assert.ok(Math.abs(dot(features, model.weights) - score) < 1e-3);
          assert.ok(i === 0 || score <= nBest[i - 1].score);
        });
      }
      const kind = system.modelCount - 1 + (model.masks ? 2 : 0);
      kept[kind] += sound.length;
      filtered[kind] += all.length - sound.length;
    }),
    { seed: 5, numRuns: 240 },
  );
  assert.ok(
    Math.min(...kept, ...filtered) > 300,
    `only ${kept} were kept and ${filtered} filtered`,
  );
});

Deno.test("a narrow search always translates, and breaks a hard constraint only with a warning", async () => {
  await fc.assert(
    fc.asyncProperty(system, sentence, fc.nat(3), async (system, tokens, pops) => {
      const model = await load(system);
      for (const constraints of ["hard", "soft"] as const) {
        const decoder = new Decoder(model, { constraints, popLimit: pops + 1, nBest: 1 });
        const { nBest: [{ text, score, features }], warnings } = decoder.translate(
          tokens.join(" "),
        );
        assert.notEqual(text, "");
        assert.ok(Math.abs(dot(features, model.weights) - score) < 1e-3);
        if (constraints === "hard" && warnings.length === 0) {
          assert.deepEqual([features[2], features[4] ?? 0], [0, 0]);
        }
      }
    }),
    { seed: 6, numRuns: 60 },
  );
});

testWithGpu("both devices give the same lists under hard and soft constraints", async () => {
  const lines = (await fc.sample(sentence, { seed: 1, numRuns: 12 })).map((tokens) =>
    [...tokens, ...tokens].join(" ")
  );
  const kinds = new Set<boolean>();
  for (const [i, sample] of (await fc.sample(system, { seed: 7, numRuns: 8 })).entries()) {
    const modelCount = i < 2 ? sample.modelCount : 1,
      rules = sample.rules.map((r) => ({ ...r, groups: r.groups.slice(0, modelCount) }));
    const model = await load({ ...sample, rules, modelCount }),
      options = { constraints: i % 2 ? "soft" : "hard", popLimit: 8, nBest: 5 } as const;
    const pool = new Pool(model, { ...options, device: "gpu" }), cpu = new Decoder(model, options);
    const found = await Promise.all(lines.map((line) => pool.translate(line))).finally(() =>
      pool.close()
    );
    const { candidates, overflows } = pool.gpuStats,
      fits = modelCount === 1 && Boolean(model.masks);
    assert.deepEqual([candidates > 0, overflows > 0], [fits, !fits]);
    kinds.add(fits);
    assert.deepEqual(found, lines.map((line) => cpu.translate(line)));
  }
  assert.equal(kinds.size, 2, "some models should be masks, and some left to the CPU");
});
