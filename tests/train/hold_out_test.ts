import assert from "node:assert/strict";
import { readLines } from "../../src/text/lines.ts";
import { train, type TrainOptions } from "../../train.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { conllu, linesOf, trainOn } from "../support/training.ts";

const [DE, EN] = await Promise.all(
  ["de", "en"].map(async (side) =>
    (await readLines(`${ROOT}examples/corpus/train.${side}`)).slice(0, 100)
  ),
);
const QUICK = { maxNonTerminals: 0, lmOrder: 2, iterations: 1, threads: 1 };

Deno.test("held-out pairs and their duplicates reach neither the rules nor the language model", async () => {
  using folder = scratch();
  const files = {
    source: folder.write("de", linesOf([...DE, ...DE.map((line) => line.toLowerCase())])),
    target: folder.write("en", linesOf([...EN, ...EN.map((line) => line.slice(0, -1))])),
    monolingual: folder.write("more", linesOf(EN)),
  };
  const heldWith = async (options: Partial<TrainOptions>) => {
    await train({ ...files, ...QUICK, out: folder.path, holdOut: 20, ...options });
    return await readLines(`${folder.path}/stages/hold-out/target.txt`);
  };
  const held = await heldWith({}), numbers = held.map((line) => EN.indexOf(line));
  assert.equal(numbers.filter((at) => at >= 0).length, 20);
  for (const name of ["source.txt", "target.whole.txt"]) {
    const lines = await readLines(`${folder.path}/stages/corpus/${name}`);
    assert.equal(lines.length, 200);
    assert.deepEqual(numbers.flatMap((at) => [lines[at], lines[at + 100]]).filter(Boolean), []);
    assert.ok(lines.filter(Boolean).length >= 156);
  }
  const letters = (line: string) => line.toLowerCase().replace(/[^a-z]/g, "");
  const learnt = (await readLines(`${folder.path}/stages/text0/text.txt`)).map(letters);
  assert.deepEqual(held.filter((line) => learnt.includes(letters(line))), []);
  assert.ok(learnt.length >= 78);

  await Deno.remove(`${folder.path}/stages`, { recursive: true });
  assert.deepEqual(await heldWith({}), held);
  assert.notDeepEqual(await heldWith({ seed: 2 }), held);
});

Deno.test("pairs can be held out of a corpus with trees and links", async () => {
  const words = Array.from({ length: 12 }, (_, at) => "abcdefghijkl"[at]);
  const { log } = await trainOn({
    source: words.map((word) => `${word} x`),
    target: words.map((word) => `${word}${word} y`),
    targetTrees: words.map((word) => conllu(`${word}${word}/NOUN/2/nsubj`, "y/VERB/0/root")).join(
      "",
    ),
    alignment: words.map(() => "0-0 1-1"),
  }, { tokenized: true, grammar: "ghkm", holdOut: 4, iterations: 1 });
  assert.match(log, /16 links/);
  assert.doesNotMatch(log, /skipped/);
});

Deno.test("holding out is offered where there is no development set, and may not take most", async () => {
  const files = { source: DE, target: EN };
  assert.match((await trainOn(files, QUICK)).log, /no development set; --hold-out 10 would/);
  await assert.rejects(
    trainOn(files, { holdOut: 60 }),
    /source: has 100 pairs, .* too few to train on/,
  );
});
