/** Agreement from Universal Dependencies. The small corpora are model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel, translate } from "../../mod.ts";
import { checkWords } from "../../src/languages/universal/checker.ts";
import { learnAgreement } from "../../src/languages/universal/learning.ts";
import { agreeingReadings, Relations } from "../../src/languages/universal/relations.ts";
import { parseWords, wordsOf } from "../../src/languages/universal/words.ts";
import { readLines } from "../../src/text/lines.ts";
import { parseConllu } from "../../src/text/trees/conllu.ts";
import { cli, DATA, ROOT, scratch, testWithData } from "../support/environment.ts";

const FRENCH = `${ROOT}examples/french`;
const TRAINING = [
  ...["train", "--source", `${FRENCH}/train.en`, "--target", `${FRENCH}/train.fr`],
  ...[
    "--target-trees",
    `${FRENCH}/train.conllu`,
    "--grammar",
    "ghkm",
    "--constraints",
    "agreement",
    "--threads",
    "1",
  ],
];
const sentence = (...words: string[]) => parseWords(words.join("\t"));
const relationsOf = (...lines: string[]) =>
  Relations.parse(["chartloom agreement 1", ...lines], "file");

Deno.test("a French model keeps agreement, as its file of relations says", async (t) => {
  using folder = scratch();
  const out = `${folder.path}/model`, line = "The boy sees a green door.";
  const text = async (constraints: "off" | "soft" | "hard") =>
    translate(await loadModel(out), line, { constraints }).text;
  assert.equal((await cli([...TRAINING, "--out", out])).code, 0);
  const learnt = Deno.readTextFileSync(`${out}/agreement.relations`);

  await t.step("the relations are learnt", () => {
    assert.deepEqual([...Relations.parse(learnt.split("\n"), "").shared].sort(), [
      ["ADJ amod NOUN", ["Gender", "Number"]],
      ["DET det NOUN", ["Gender", "Number"]],
      ["NOUN nsubj VERB", ["Number"]],
    ]);
  });

  await t.step("both modes mend what the language model gets wrong", async () => {
    assert.notEqual(await text("off"), "Le garçon voit une porte verte.");
    assert.equal(await text("hard"), "Le garçon voit une porte verte.");
    assert.equal(await text("soft"), "Le garçon voit une porte verte.");
  });

  await t.step("explain and check name the feature", async () => {
    assert.match(
      (await cli(["explain", "-f", out, "--constraints", "off"], line)).stdout,
      /✗.*Gender/,
    );
    const parses = Deno.readTextFileSync(`${FRENCH}/train.conllu`).replace("\tverte\t", "\tvert\t");
    for (const flags of [["-f", out], ["--learn-from", `${FRENCH}/train.conllu`]]) {
      assert.match(
        (await cli(["check", ...flags], parses)).stdout,
        /^sentence \d+: Gender clash in "une \S+ vert"\n$/,
      );
    }
  });

  await t.step("an edited file counts, and is not overwritten", async () => {
    const edited = learnt.replace(/^(ADJ.*)Gender /m, "$1").replace(/^(DET.*)Gender /m, "$1");
    const file = folder.write("model/agreement.relations", edited);
    assert.equal((await cli([...TRAINING, "--out", out, "--agreement", file])).code, 0);
    assert.equal(await text("hard"), await text("off"));
    assert.equal((await cli([...TRAINING, "--out", out])).code, 0);
    assert.equal(Deno.readTextFileSync(file), edited);
  });

  await t.step("what does not go with it is refused", async () => {
    const cases: [string[], RegExp][] = [
      [["--agreement", folder.write("a", "DET det NOUN Gender\n")], /a:1: .*must start with/],
      [
        ["--agreement", folder.write("b", "chartloom agreement 1\n\nDET det NOUN\n")],
        /b:3: expected dependent/,
      ],
      [
        ["--analyses", folder.write("c", "porte\tporte\tNOUN\tFem\n")],
        /c:1: expected CoNLL-U, or form/,
      ],
      [
        ["--agreement", folder.write("d", "chartloom agreement 1\nDET det NOUN gender\n")],
        /d: .*feature gender/,
      ],
      [["--constraints", "agreement,verbs"], /only with the German model/],
    ];
    for (const [flags, message] of cases) {
      const { code, stderr } = await cli([...TRAINING, "--out", out, ...flags]);
      assert.equal(code, 1);
      assert.match(stderr, message);
    }
  });
});

Deno.test("a rare reading licenses nothing, and a missing one forbids nothing", async () => {
  using folder = scratch();
  const phrase = (article: string, noun: string, tagged: string) =>
    sentence(
      `${article} DET 1 det ${article === "la" ? "Gender=Fem" : "Gender=Masc"}`,
      `${noun} NOUN -1 root ${tagged}`,
    );
  const text = [
    ...new Array(60).fill(phrase("la", "porte", "Gender=Fem")),
    ...new Array(60).fill(phrase("le", "chien", "Gender=Masc")),
    // The parser's mistakes.
    phrase("la", "porte", "Gender=Masc"),
    phrase("la", "porte", ""),
    phrase("le", "buisson", "Gender=Fem"),
  ];
  const analyses = folder.write(
    "forms",
    "tour\ttour\tNOUN\tGender=Fem,Masc\nvis\tvis\tNOUN\tGender=Fem\n",
  );
  const { relations, forms } = await learnAgreement((visit) => text.forEach(visit), { analyses });
  const fails = (text: string) =>
    checkWords(
      phrase(...text.split(" ") as [string, string], ""),
      relations,
      (word) => forms.readings(word),
    ).failures.length > 0;
  assert.deepEqual(["le porte", "la chien", "le vis"].filter(fails).length, 3);
  assert.deepEqual(
    ["la porte", "le buisson", "le inconnu", "le tour", "la tour"].filter(fails),
    [],
  );
});

Deno.test("a verb need not agree with one conjunct, nor a preposition with a counted noun", () => {
  const relations = relationsOf("NOUN nsubj VERB Number", "ADP case NOUN Case");
  const failures = (...words: string[]) =>
    checkWords(
      sentence(...words),
      relations,
      ({ features }) => [Object.fromEntries([features.split("=")])],
    ).failures.length;
  const [subject, verb] = ["chien NOUN 1 nsubj Number=Sing", "dorment VERB -1 root Number=Plur"];
  assert.deepEqual([
    failures(subject, verb),
    failures(subject, verb, "chat NOUN 0 conj Number=Sing"),
  ], [1, 0]);
  const [preposition, noun] = ["pro ADP 1 case Case=Acc", "mužů NOUN -1 root Case=Gen"];
  assert.deepEqual([
    failures(preposition, noun),
    failures(preposition, noun, "pět NUM 1 nummod:gov Case=Acc"),
  ], [1, 0]);
});

Deno.test("a group agrees exactly if some choice of readings does", () => {
  const names = ["A", "B", "C"];
  const reading = fc.dictionary(fc.constantFrom(...names), fc.constantFrom("x", "y"), {
    noNullPrototype: true,
  });
  const readings = fc.array(reading, { minLength: 1, maxLength: 3 });
  const worlds = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
    Object.fromEntries(names.map((name, i) => [name, "xy"[bits >> i & 1]]))
  );
  fc.assert(
    fc.property(
      readings,
      fc.array(fc.tuple(readings, fc.subarray(names)), { maxLength: 3 }),
      (own, satellites) => {
        const expected = worlds.some((world) =>
          [[own, names] as const, ...satellites].every(([all, shared]) =>
            all.some((one) => shared.every((name) => (one[name] ?? world[name]) === world[name]))
          )
        );
        const given = satellites.map(([readings, features]) => ({ readings, features }));
        assert.equal(agreeingReadings(own, given).length > 0, expected);
      },
    ),
    { seed: 1 },
  );
});

testWithData("what is learnt from treebanks is what grammars of French and Czech say", async () => {
  const learn = async (language: string) => {
    const sentences = parseConllu(
      (await readLines(`${DATA}/treebanks/${language}_pud.conllu.gz`)).join("\n"),
      "",
    ).map(wordsOf);
    return (await learnAgreement((visit) => sentences.forEach(visit), {})).relations.shared;
  };
  const [french, czech] = [await learn("fr"), await learn("cs")];
  assert.deepEqual(french.get("DET det NOUN"), ["Gender", "Number"]);
  assert.deepEqual(french.get("ADJ amod NOUN"), ["Gender", "Number"]);
  assert.deepEqual(czech.get("ADP case NOUN"), ["Case"]);
  for (const name of ["Case", "Gender", "Number"]) {
    assert.ok(czech.get("ADJ amod NOUN")!.includes(name));
  }
  for (const shared of [french, czech]) assert.equal(shared.get("NOUN obj VERB"), undefined);
});
