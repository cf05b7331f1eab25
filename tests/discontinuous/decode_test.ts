import assert from "node:assert/strict";
import { Decoder } from "../../src/translate/decoder.ts";
import { cli, scratch } from "../support/environment.ts";
import {
  extract,
  FIGURE_1,
  FIGURE_2,
  FIGURE_4,
  FLAT_LM,
  GLUE,
  modelOf,
  type Pair,
  upsideDown,
  writeModel,
} from "./support.ts";

const RULES_1_2_7 = [
  "jouer [X] ||| to play [X] ||| 1 ||| 0-0 0-1",
  "veux [X] ||| do <gap> want [X2] ||| 1 ||| 0-0 0-2",
  "ne [X][X2] plus [X][X] [X] ||| [X][X2] not [X][X2] [X][X] anymore [X] ||| 1 ||| 1-0 1-2 3-3 0-1 2-4",
];

const runs = (...counts: [string, number][]) =>
  counts.flatMap(([word, count]) => Array(count).fill(word)).join(" ");

Deno.test("figure 2 maps a^n b^m c^n d^m to a^n b^m d^m c^n, and nothing else", async () => {
  const decoder = new Decoder(await modelOf(FIGURE_2, FLAT_LM), { nBest: 5 });
  for (let n = 1; n <= 5; n++) {
    for (let m = 1; m <= 5; m++) {
      const { nBest, warnings } = decoder.translate(runs(["a", n], ["b", m], ["c", n], ["d", m]));
      assert.deepEqual(nBest.map(({ text }) => text), [
        runs(["a", n], ["b", m], ["d", m], ["c", n]),
      ]);
      assert.deepEqual(warnings, []);
    }
  }
  for (const outside of ["a a b c d", "a b b c d", "a b d c", "a c"]) {
    assert.match(decoder.translate(outside).warnings[0], /no rule covers the whole sentence/);
  }
});

Deno.test("rules 1, 2 and 7 of figure 4 translate ne veux plus jouer", async () => {
  const options = { nBest: 1, derivations: true };
  const decoder = new Decoder(await modelOf([...GLUE, ...RULES_1_2_7]), options);
  const [{ text, alignment, derivation }] = decoder.translate("ne veux plus jouer").nBest;
  assert.equal(text, "do not want to play anymore");
  assert.deepEqual(alignment, [[0, 1], [1, 0], [1, 2], [2, 5], [3, 3], [3, 4]]);
  const [veux] = derivation!.children[0].children[1].children;
  assert.deepEqual([veux.source, veux.target], [[[1, 2]], [[0, 1], [2, 3]]]);

  const alone = decoder.translate("veux jouer");
  assert.deepEqual([alone.text, alone.warnings], ["veux to play", []]);
});

/** Whether the extracted rules that hold one translation unit each can derive the pair. */
async function derivesUnitByUnit(pair: Pair, fanOut: number[]) {
  const unitsOf = ([source, target]: string[]) =>
    new Set(`${source} ${target}`.toLowerCase().match(/(?<=^| )[a-d]/g));
  const rules = (await extract([pair], { fanOut })).filter((rule) => unitsOf(rule).size === 1)
    .map(([source, target, , links]) => [source, target, 1, links].join(" ||| "));
  const decoder = new Decoder(await modelOf([...GLUE, ...rules]), { nBest: 9999, distinct: true });
  return decoder.translate(pair[0]).nBest.some(({ text }) => text === pair[1]);
}

Deno.test("figure 1 is derived unit by unit with fan-out (2,2), and not with (1,1)", async () => {
  for (const pair of Object.values(FIGURE_1).flatMap((pair) => [pair, upsideDown(pair)])) {
    assert.equal(await derivesUnitByUnit(pair, [2, 2]), true, pair[0]);
    assert.equal(await derivesUnitByUnit(pair, [1, 1]), false, pair[0]);
  }
  assert.equal(await derivesUnitByUnit(["a b c d", "B A D C", "0-1 1-0 2-3 3-2"], [1, 1]), true);
});

const REFUSED: [string, RegExp][] = [
  ["<gap> a [X] ||| b [X] ||| 1 |||", /source side has an empty block/],
  ["a [X] ||| b <gap> [X2] ||| 1 |||", /target side has an empty block/],
  ["a <gap> b <gap> c [X] ||| b [X] ||| 1 |||", /source side has 3 blocks/],
  ["a [X] ||| a <gap> b <gap> c [X3] ||| 1 |||", /target side has 3 blocks/],
  ["a [X][X3] [X] ||| [X][X3] a [X][X3] b [X][X3] [X] ||| 1 ||| 1-0 1-2 1-4", /third block/],
  ["[X][X2] a [X][X2] [X] ||| [X][X2] b [X][X2] [X] ||| 1 ||| 0-2 2-0", /must be monotone/],
  ["[X][X2] a [X][X2] [X] ||| [X][X2] b [X][X2] [X] ||| 1 ||| 0-0 0-2 2-2", /needs a link to each/],
  ["a [X] ||| a <gap> b [X] ||| 1 |||", /X has two target blocks here/],
  ["a [X] ||| a [X2] ||| 1 |||", /X2 has one target block here/],
  ["[X][X] a [X][Y] [X] ||| [X][X] [X] ||| 1 ||| 0-0 2-0", /differ in label/],
  ["a [X][X] [X][X] [X] ||| [X][X] [X] ||| 1 ||| 1-0 2-0", /blocks touch/],
  ["[X][X] <gap> [X][X] [X] ||| [X][X] b [X] ||| 1 ||| 0-0 2-0", /only the two blocks/],
  ["a <gap> b [X] ||| a b [X] ||| 1 ||| 0-0 1-1", /leads to <gap>/],
  ["[X][X] <gap> [X][X] a [X][X] [X] ||| [X][X] [X][X] [X][X] [X] ||| 1 ||| 0-0 2-1 4-2", /not 3/],
];

Deno.test("a rule outside the formalism is refused with its line", async () => {
  for (const [rule, cause] of REFUSED) {
    await assert.rejects(modelOf([...RULES_1_2_7, rule]), (error: Error) => {
      assert.equal(error.name, "InputError");
      assert.match(error.message, /rules:4: /);
      assert.match(error.message, cause);
      return true;
    }, rule);
  }
});

Deno.test("a compiled model shows its gaps in jsonl", async () => {
  using folder = scratch();
  const out = `${folder.path}/model`;
  await cli(["compile", "-f", writeModel(folder, FIGURE_2), "--out", out]);
  const { stdout } = await cli(["-f", out, "--format", "jsonl"], "a a b c c d\na <gap> c\n");
  const [json, literal] = stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.equal(json.text, "a a b d c c");
  assert.deepEqual(json.alignment, [[0, 0], [1, 1], [2, 2], [3, 5], [4, 4], [5, 3]]);
  const [c, d] = json.derivation.children[0].children;
  assert.deepEqual([c.source, c.target], [[[0, 2], [3, 5]], [[0, 2], [4, 6]]]);
  assert.deepEqual([d.source, d.target], [[[2, 3], [5, 6]], [[2, 4]]]);
  assert.deepEqual(c.rule.source, ["a", "[C,1]", "<gap>", "c", "[C,1]"]);
  assert.equal(literal.text, "a <gap> c");
});

Deno.test("train reports the alignments and makes a model that uses its gaps", async () => {
  using folder = scratch();
  const pairs = [FIGURE_4, ["manger", "to eat", "0-0 0-1"], ["peux", "can", "0-0"]];
  const files = ["--source", "--target", "--alignment"].flatMap((flag, side) => [
    flag,
    folder.write(`side${side}`, pairs.map((pair) => `${pair[side]}\n`).join("")),
  ]);
  const out = `${folder.path}/model`;
  const train = (...args: string[]) =>
    cli(["train", ...files, "--tokenized", "--out", out, ...args]);
  const { code, stderr } = await train("--grammar", "discontinuous", "--fan-out", "1,2");
  assert.equal(code, 0, stderr);
  assert.match(stderr, /1 of 3 pairs \(33.3%\) need gaps: 0 inside-out, 1 cross-serial, 0 bonbon/);
  assert.match(Deno.readTextFileSync(`${out}/weights.txt`), /Model0= 0.2 0.2 0.2 0.2 0 0\n/);
  const { stdout } = await cli(["-f", out, "--n-best", "99"], "je ne veux plus manger\n");
  assert.match(stdout, /I do not want to eat anymore .*Model0= (\S+ ){4}0 (1|0.99999\d) /);

  assert.equal((await train("--grammar", "discontinuous", "--fan-out", "3,1")).code, 2);
  assert.equal((await train("--fan-out", "2,2")).code, 2);
});
