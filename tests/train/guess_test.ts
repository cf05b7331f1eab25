/** Words that no rule translates. The corpora are model-written. */
import assert from "node:assert/strict";
import { translate } from "../../mod.ts";
import { seededRandom } from "../../src/random.ts";
import { ROOT } from "../support/environment.ts";
import { trainOn } from "../support/training.ts";

const [source, target] = ["de", "en"].map((side) =>
  Deno.readTextFileSync(`${ROOT}examples/corpus/train.${side}`)
);

Deno.test("an unknown word is guessed at, and a name is copied", async () => {
  const { model, run } = await trainOn({ source, target });
  const cases = {
    "Das Gartenhaus ist klein.": /^The garden house is small/,
    "Das Haus ist schoen.": /^The house is beautiful/,
    "Der GARTEN ist gross.": /^The garden is big/i,
    "Der Graten ist klein.": /^The garden is small/,
    "Die Frau liest die Briefes.": /letter/,
    "Wo ist Zoë?": /^Where is Zoë\?$/,
    "Peter Gartner schläft.": /^Peter Gartner is sleeping/,
    "Peter Hausmann schläft.": /^Peter Hausmann is sleeping/,
  };
  for (const [line, expected] of Object.entries(cases)) assert.match(run(line), expected);
  assert.match(run("Das Haus ist schoen.", { unknownWords: "mark" }), /UNKschoen/);
  const { nBest } = translate(model, "Das Haus ist schoen.", { nBest: 50, distinct: true });
  assert.equal(nBest[0].features.Guess0[0], 1);
  assert.deepEqual(nBest.find(({ text }) => text.includes("schoen"))!.features.Guess0, [
    0,
    0,
    0,
    0,
  ]);
});

Deno.test("a word that was seen has a translation, under any grammar", async () => {
  const files = {
    source: ["ein hemd aus baumwolle", "ein hut", "ein hut dort"],
    target: ["a cotton shirt", "a hat", "a hat there"],
    alignment: ["0-0 1-2 2-1 3-1", "0-0 1-1", "0-0 1-1"],
  };
  const targetTrees = [
    "(NP (DT a) (NN cotton) (NN shirt))",
    "(NP (DT a) (NN hat))",
    "(NP (DT a) (NN hat) (RB there))",
  ];
  for (
    const [more, options] of [[{}, {}], [{}, { minCount: 0 }], [{ targetTrees }, {
      grammar: "ghkm",
    }]] as const
  ) {
    const { run } = await trainOn({ ...files, ...more }, { tokenized: true, ...options });
    assert.deepEqual([run("baumwolle"), run("dort")], ["cotton", "there"]);
  }
});

Deno.test("a compound's first part may be known only from others, or be a name", async () => {
  const pairs = [
    ["ein weihnachtsbaum", "a christmas tree", "0-0 1-1 1-2"],
    ["ein weihnachtsmarkt", "a christmas market", "0-0 1-1 1-2"],
    ["ein sonnenschirm", "a beach umbrella", "0-0 1-1 1-2"],
    ["ein licht", "a light", "0-0 1-1"],
    ["ein schild", "a sign", "0-0 1-1"],
  ];
  const [source, target, alignment] = [0, 1, 2].map((side) => pairs.map((pair) => pair[side]));
  const { model } = await trainOn({ source, target, alignment }, { tokenized: true });
  const offered = (word: string) =>
    translate(model, word, { nBest: 20, distinct: true }).nBest.map(({ text }) => text);
  assert.ok(offered("weihnachtslicht").includes("christmas light"));
  assert.ok(offered("vietnam-schild").includes("vietnam sign"));
  // One compound does not tell what its first part means.
  assert.deepEqual(offered("sonnenlicht"), ["sonnenlicht"]);
});

Deno.test("compounds of raw German are split unless that is turned off", async () => {
  const tokens = async (splitCompounds?: boolean) =>
    translate((await trainOn({ source, target }, { splitCompounds })).model, "Gartenhaus", {
      derivations: true,
    }).source;
  assert.deepEqual([await tokens(), await tokens(false)], [["Garten", "Haus"], ["Gartenhaus"]]);
});

Deno.test("a number is never the guess for a word", async () => {
  const { run } = await trainOn({
    source: ["350 cyclists ride", "they ride"],
    target: ["350 fahren", "sie fahren"],
    alignment: ["0-0 1-0 2-1", "0-0 1-1"],
    targetTrees: ["(S (CARD 350) (VVFIN fahren))", "(S (PPER sie) (VVFIN fahren))"],
  }, { tokenized: true, grammar: "ghkm" });
  assert.doesNotMatch(`${run("cyclists")} ${run("cyclist")}`, /350/);
});

Deno.test("words that only look alike are guessed at only if the corpus shows that to work", async () => {
  const random = seededRandom(1);
  const word = () =>
    Array.from({ length: 7 }, () => "bdfgklmnprt"[Math.floor(11 * random())]).join("");
  const stems = Array.from({ length: 300 }, () => [word(), word()]);
  const offered = async (areRelated: boolean) => {
    const pairs = [
      ...stems,
      ...stems.slice(1).map(([stem, other]) => [`${stem}s`, areRelated ? `${other}s` : word()]),
    ];
    const [source, target] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    const files = { source, target, alignment: pairs.map(() => "0-0") };
    const { model } = await trainOn(files, { tokenized: true });
    return translate(model, `${stems[0][0]}s`, { nBest: 9, distinct: true }).nBest.map((n) =>
      n.text
    );
  };
  assert.ok((await offered(true)).includes(stems[0][1]));
  assert.deepEqual(await offered(false), [`${stems[0][0]}s`]);
});
