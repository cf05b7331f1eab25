/** The glossaries are model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel as loadPublicModel, translate } from "../../mod.ts";
import { saveModel } from "../../src/model/folder.ts";
import type { Model } from "../../src/model/model.ts";
import { readLines } from "../../src/text/lines.ts";
import { modelDigest } from "../../src/translate/bulk/identity.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { internalModel } from "../../src/translate/library/models.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { withGlossary } from "../../src/translate/terms/load.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { assertGraphsGiveList } from "../support/graph_readers.ts";
import { TOY, writeToy } from "../support/toy_model.ts";
import { trainOn } from "../support/training.ts";

const EXAMPLE = await loadModel();

/** Rows have `=` for a tab. */
async function bound(model: Model, ...rows: string[]): Promise<Model> {
  using folder = scratch();
  return await withGlossary(
    model,
    folder.write("terms", rows.join("\n").replaceAll("=", "\t")),
    {},
  );
}

function assertTexts(model: Model, cases: Record<string, string>, options: DecoderOptions = {}) {
  const decoder = new Decoder(model, options);
  const found = Object.keys(cases).map((line) => [line, decoder.translate(line).text]);
  assert.deepEqual(Object.fromEntries(found), cases);
}

Deno.test("a term moves with its phrase, and keeps its case and its tags", async () => {
  assertTexts(await bound(EXAMPLE, "Buch=eBook", "Hund=hound", "Brief=Brief", "Yahoo!=Yahoo!"), {
    "Der Mann hat ein Buch gelesen.": "The man has read a eBook.",
    "%s: Der Mann hat ein <b>Buch</b> gelesen.": "%s: The man has read a <b>eBook</b>.",
    "Die Frau hat einen Brief gelesen.": "The woman has read a Brief.",
    "DER HUND SCHLÄFT.": "THE hound IS SLEEPING.",
    "Der <code>Hund</code> schläft.": "The <code>Hund</code> is sleeping.",
    "Der Mann hat zwei Hunde.": "The man has two hounds.",
    "Buch": "eBook",
    "YAHOO!": "YAHOO!",
  });
});

Deno.test("the longer term wins, then the earlier, and markup wins over both", async () => {
  const model = await bound(
    EXAMPLE,
    ...["aa=1st", "aa bb=two", "bb cc=late", "bb cc dd=three", "Ee=Name", "ee=word", "f-g=joined"],
  );
  const { tokens } = new Decoder(model, { nBest: 1 }).translate("x Ee ee EE f g F-G").nBest[0];
  assert.deepEqual(tokens.map((token) => token.toLowerCase()).sort(), [
    ...["joined", "joined", "name", "name", "word", "x"],
  ]);
  assertTexts(model, { "aa bb cc": "two cc", "aa bb cc dd": "1st three", "aabb": "aabb" });
  assertTexts(model, { 'aa <n translation="mine">bb</n>': "1st mine" }, { xmlInput: "exclusive" });
});

Deno.test("a rule may keep a term's words only if it gives the term", async () => {
  using folder = scratch();
  const rules = `${TOY.rules}das haus [X] ||| the house [X] ||| 1 ||| 0-0 1-1\n` +
    "das haus [X] ||| at home [X] ||| 0.9 ||| 0-0 1-1\n";
  const path = writeToy(folder, { rules, lm: TOY.lm.replace("-1 of", "-1 at") });
  const listed = async (terms: string, parser?: "scope3") => {
    const model = await loadPublicModel(path, { glossary: folder.write("terms", terms) });
    return translate(model, "das haus", { nBest: 9, distinct: true, parser }).nBest
      .map(({ text }) => text);
  };
  assert.deepEqual(await listed("haus\thome"), ["at home", "the home"]);
  assert.deepEqual(await listed("haus\thome", "scope3"), ["at home", "the home"]);
  assert.deepEqual(await listed("haus\thut"), ["the hut"]);
  assert.deepEqual(await listed("haus\thut\nhaus\thouse"), ["the house", "the hut"]);
  // Its links show that this rule has the word for another.
  assert.deepEqual(await listed("das\thome"), ["home house", "home home"]);
});

Deno.test("an approved translation outranks a term, and a near match does not", async () => {
  using folder = scratch();
  const model = await loadPublicModel(undefined, {
    glossary: folder.write("terms", "Hund\thound"),
    translationMemory: folder.write(
      "pairs",
      "Der Hund schläft im Garten.\tThe dog naps in the garden.",
    ),
  });
  assert.equal(translate(model, "Der Hund schläft im Garten.").text, "The dog naps in the garden.");
  assert.match(translate(model, "Der Hund schläft im Haus.").text, /^The hound /);
});

const SENTENCES = await readLines(`${ROOT}examples/corpus/dev.de`);

Deno.test("every entry of a list has the term, and the score of its features", async () => {
  const target = fc.constantFrom("garden", "red bicycle", "Zzz", "iThing 2");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...SENTENCES),
      fc.nat(),
      fc.integer({ min: 1, max: 3 }),
      target,
      async (line, at, length, text) => {
        const runs = line.match(new RegExp(`\\p{L}+( \\p{L}+){${length - 1}}`, "gu"));
        fc.pre(runs !== null);
        const model = await bound(EXAMPLE, `${runs[at % runs.length]}=${text}`);
        for (const each of new Decoder(model, { nBest: 20 }).translate(line).nBest) {
          assert.ok(each.text.includes(text), each.text);
          const total = each.features.reduce((sum, value, i) => sum + value * model.weights[i], 0);
          assert.ok(Math.abs(total - each.score) < 0.01, `${each.score} is not ${total}`);
        }
      },
    ),
    { seed: 31, numRuns: 60 },
  );
});

Deno.test("a job's identity and its stored model have the glossary", async () => {
  using folder = scratch();
  const [hound, cur] = [await bound(EXAMPLE, "Hund=hound"), await bound(EXAMPLE, "Hund=cur")];
  assert.equal(new Set([EXAMPLE, hound, cur].map(modelDigest)).size, 3);
  await saveModel(hound, folder.path);
  const stored = await loadModel(folder.path);
  assert.equal(modelDigest(stored), modelDigest(hound));
  assertTexts(stored, { "Der Hund schläft.": "The hound is sleeping." });
});

const contents = (name: string) => Deno.readTextFileSync(`${ROOT}examples/${name}`);

Deno.test("terms are whole words in a model with subwords", async () => {
  const files = { source: contents("corpus/train.de"), target: contents("corpus/train.en") };
  const { model } = await trainOn(files, { subwords: 60, lmOrder: 3 });
  const decoder = new Decoder(await bound(internalModel(model), "Fahrrad=velocipede"));
  assert.match(decoder.translate("Wir wollen ein Fahrrad kaufen.").text, /^We .* a velocipede\b/);
});

const FRENCH_CASES = {
  // A known word, one that ends like a known one, and one whose gender is given.
  "The boy sees a green book.": "La fille voit une chemise verte.",
  "The girl sees a green dog.": "La fille voit une créature verte.",
  "The girl sees a green door.": "La fille voit un vestibule vert.",
};

Deno.test("articles and adjectives follow a term's gender", async () => {
  const [source, target, targetTrees] = ["en", "fr", "conllu"]
    .map((kind) => contents(`french/train.${kind}`));
  const trained = await trainOn({ source, target, targetTrees }, {
    grammar: "ghkm",
    constraints: ["agreement"],
  });
  const model = await bound(
    internalModel(trained.model),
    "boy=fille",
    "book=chemise",
    "dog=créature",
    "door=vestibule=masculine",
  );
  assertTexts(model, FRENCH_CASES);
  assertTexts({ ...model, masks: undefined }, FRENCH_CASES);
  assertGraphsGiveList(model, "The girl sees a green dog.", { constraints: "soft" });
  const free = new Decoder(model, { constraints: "off", derivations: true, nBest: 1 });
  const wrong = Object.entries(FRENCH_CASES).map(([line, text]) =>
    [free.translate(line), text] as const
  )
    .filter(([found, text]) => found.text !== text);
  assert.ok(wrong.length > 0);
  assert.match(JSON.stringify(wrong), /"features":\["INFL Gender"\]/);
});
