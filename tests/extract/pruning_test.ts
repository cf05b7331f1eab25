import assert from "node:assert/strict";
import { discontinuousSettings } from "../../src/train/grammar/flags.ts";
import { extract, type Lines, randomCorpus } from "./support.ts";

/** Few words, so that many rules recur. */
const CORPUS = await randomCorpus(120, 2);

const GRAMMARS = {
  hiero: {},
  ghkm: { grammar: "ghkm" },
  samt: { grammar: "samt" },
  discontinuous: discontinuousSettings({ gapsAnywhere: true }, {}),
} as const;

/** By brute force: the number of pairs whose own grammar has each rule. */
async function pairsWithEachRule(options: Parameters<typeof extract>[1]) {
  const seen = new Map<string, number>();
  for (const at of CORPUS.source.keys()) {
    if (CORPUS.alignment[at].trim() === "") continue;
    const pair = Object.fromEntries(
      Object.entries(CORPUS).map(([name, lines]) => [name, [lines[at]]]),
    );
    const { table } = await extract(pair as unknown as Lines, options).catch(() => ({ table: [] }));
    for (const { key } of table) seen.set(key, (seen.get(key) ?? 0) + 1);
  }
  return seen;
}

/** The pairs that a rule needs under a `minSeen` of 4, as the manual gives them. */
function needed(sides: string, grammar: string) {
  const source = sides.split(" ||| ")[0].split(" ").slice(0, -1);
  const holes = source.filter((symbol) => symbol.startsWith("[")).length;
  if (holes === 0 && source.length === 1) return 1;
  if (grammar === "ghkm" || grammar === "samt") return source.length <= 4 ? 2 : 4;
  return holes > 1 ? 6 : holes === 0 && source.length <= 3 ? 2 : 4;
}

for (const [name, options] of Object.entries(GRAMMARS)) {
  Deno.test(`pruning keeps just the ${name} rules of enough pairs, with their counts in the whole grammar`, async () => {
    const whole = await extract(CORPUS, options), seen = await pairsWithEachRule(options);
    const pruned = await extract(CORPUS, { ...options, pruning: { minSeen: 4, tableLimit: 1000 } });
    const summary = (
      { key, counts, scores }: typeof whole.table[0],
    ) => [key, counts, scores[0], scores[2]];
    const expected = whole.table.filter(({ key, sides }) => seen.get(key)! >= needed(sides, name));
    assert.ok(
      expected.some(({ sides }) => needed(sides, name) > 1) && expected.length < whole.rules / 2,
    );
    assert.deepEqual(pruned.table.map(summary), expected.map(summary));
    assert.equal(pruned.rules + pruned.droppedRules, whole.rules);
  });
}

Deno.test("a source side keeps its most frequent rules, with their usual links", async () => {
  const pairs = [..."wwwxxyz"].map((word) => ["a b", `${word} c`, "0-0 1-1"]);
  pairs[0][2] = "0-1 1-0";
  const [source, target, alignment] = [0, 1, 2].map((field) => pairs.map((pair) => pair[field]));
  const { table } = await extract({ source, target, alignment }, {
    pruning: { minSeen: 1, tableLimit: 2 },
  });
  assert.deepEqual(
    table.filter(({ sides }) => sides.startsWith("a b [X]")).map(({ sides, links }) =>
      `${sides} ${links}`
    ).sort(),
    ["a b [X] ||| w c [X] 0-0 1-1", "a b [X] ||| x c [X] 0-0 1-1"],
  );
});

Deno.test("a grammar that is too large gets the lowest threshold at which it fits", async () => {
  const withMinSeen = (minSeen: number, maxRules?: number) =>
    extract(CORPUS, { pruning: { minSeen, tableLimit: 5, maxRules } });
  const third = await withMinSeen(3), fitted = await withMinSeen(1, third.rules);
  assert.equal(fitted.minSeen, 3);
  assert.deepEqual(fitted.files, third.files);
  assert.equal((await withMinSeen(1, third.rules - 1)).minSeen, 4);
});

Deno.test("a word that loses all its rules gets its likeliest translation", async () => {
  const lines = {
    source: ["a b c d", "e"],
    target: ["x", "y"],
    alignment: ["0-0 1-0 2-0 3-0", "0-0"],
  };
  const { table } = await extract(lines, { pruning: { minSeen: 2, tableLimit: 20 } });
  assert.deepEqual(
    table.map(({ sides }) => sides).sort(),
    [..."abcde"].map((word) => `${word} [X] ||| ${word === "e" ? "y" : "x"} [X]`),
  );
});
