/** The corpora are model-written. */
import assert from "node:assert/strict";
import { translate } from "../../mod.ts";
import { reweigh } from "../../src/features/ranking.ts";
import { readNumberedSide } from "../../src/train/align/aligned_text.ts";
import { learnNegators } from "../../src/train/negation/learn.ts";
import { handleOf, internalModel } from "../../src/translate/library/models.ts";
import { scratch } from "../support/environment.ts";
import { linesOf, stepResources, trainOn } from "../support/training.ts";

const NOUNS = "file page line table folder window menu list key link".split(" ");
const VERBS = "read write copy close move print sort merge".split(" ");

/** Every verb with every noun, in each pair of frames. */
function corpusOf(frames: string[][], verbs = VERBS) {
  return frames.flatMap((frame) =>
    verbs.flatMap((verb) =>
      NOUNS.map((noun) => frame.map((side) => side.replace("V", verb).replace("N", noun)))
    )
  );
}

async function strengthsIn(pairs: string[][], negators: string[][]) {
  using folder = scratch();
  using resources = stepResources();
  const texts = await Promise.all([0, 1].map((side) => {
    const file = folder.write(`${side}`, linesOf(pairs.map((pair) => pair[side])));
    return readNumberedSide(file, `${side}`, resources);
  }));
  return learnNegators(texts, negators)?.map((side) => Object.fromEntries(side));
}

Deno.test("one word of one language is enough to find the negators of both", async () => {
  const pairs = corpusOf([
    ["V the N", "Ver le N"],
    ["we V the N", "on Ve le N"],
    ["we do not V the N", "on ne Ve pas le N"],
    ["we do V the N", "on Ve le N"],
    ["we cannot V the N", "on ne peut pas Ver le N"],
    ["we can V the N", "on peut Ver le N"],
  ]);
  const [english, french] = (await strengthsIn(pairs, [["Not"], []]))!;
  assert.deepEqual(Object.keys(english).sort(), ["cannot", "not"]);
  assert.deepEqual(Object.keys(french).sort(), ["ne", "pas"]);
  assert.ok(Math.abs(french.ne + french.pas - english.not) < 0.1, "two words make one negation");
  assert.equal(await strengthsIn(pairs, [["never"], []]), undefined);
});

Deno.test("a prefix negates a rare word too, but not a common one that only begins alike", async () => {
  const pairs = [
    ...corpusOf([["V N", "Vuj N"], ["not V N", "neVuj N"]]),
    ...corpusOf([["N or V", "N nebo Vuj"]]),
    ["open", "otevri"],
    ["keep shut", "neotevri"],
  ];
  const [, czech] = (await strengthsIn(pairs, [["not"], []]))!;
  assert.ok(czech.nereaduj > 0.8 && czech.neotevri > 1 / 3, JSON.stringify(czech));
  assert.deepEqual([czech.nebo, czech.otevri, czech.readuj], [undefined, undefined, undefined]);
});

Deno.test("rules that add or drop a negation lose, and are flagged if they are used", async () => {
  const pairs = [
    ...corpusOf([["V N", "N Ven", "0-1 1-0"], [
      "cannot V N",
      "kann N nicht Ven",
      "0-0 0-2 1-3 2-1",
    ]]),
    // The aligner's usual slip with a verb that is mostly negated.
    ...corpusOf([["cannot V N", "kann N nicht Ven", "0-0 1-2 1-3 2-1"]], ["open", "open"]),
    ["open menu", "menu openen", "0-1 1-0"],
    ...corpusOf([["can V N", "kann N Ven", "0-0 1-2 2-1"]]),
  ];
  const [source, target, alignment] = [0, 1, 2].map((side) => pairs.map((pair) => pair[side]));
  const { model, log } = await trainOn({ source, target, alignment }, {
    tokenized: true,
    negators: ["nicht"],
  });
  assert.match(log, /1 source word and 1 target word negate/);
  const assessed = (line: string, by = model) => {
    const { text, flags } = translate(by, line, { confidence: true });
    return { text, flags };
  };
  assert.deepEqual(assessed("open file"), { text: "file openen", flags: [] });
  assert.deepEqual(assessed("cannot open file"), { text: "kann file nicht openen", flags: [] });

  const own = internalModel(model),
    { offset } = own.features.find(({ name }) => name === "Negation0")!;
  const weighing = (...weights: number[]) => {
    const all = own.weights.slice();
    all.set(weights, offset);
    return handleOf(reweigh(own, all));
  };
  assert.deepEqual(assessed("open file", weighing(0, 0)), {
    text: "file nicht openen",
    flags: [{ kind: "negation-gained", source: [], target: ["nicht"] }],
  });
  assert.deepEqual(assessed("cannot read file", weighing(0, 20)).flags, [
    { kind: "negation-lost", source: ["cannot"], target: [] },
  ]);
});
