/** Training from several corpora, each with its weight. All text here is model-written. */
import assert from "node:assert/strict";
import { loadModel, translate } from "../../mod.ts";
import { asKey, takeOptions } from "../../src/options.ts";
import { prepareCorpus } from "../../src/train/corpus/stage.ts";
import { planTraining, TRAIN_OPTIONS } from "../../src/train/options.ts";
import { readDevelopmentSet } from "../../src/train/tune/development_set.ts";
import { Workspace } from "../../src/train/workspace/workspace.ts";
import { train, type TrainOptions, tune } from "../../train.ts";
import { tmx, tu } from "../support/corpora.ts";
import { cli, scratch } from "../support/environment.ts";
import { linesOf } from "../support/training.ts";

const PAIRS = [
  ["Der Hund schläft im Garten.", "The dog is sleeping in the garden."],
  ["Die Katze spielt im Park.", "The cat is playing in the park."],
  ["Der Mann liest ein Buch.", "The man is reading a book."],
];
const GERMAN = PAIRS.map(([de]) => de), ENGLISH = PAIRS.map(([, en]) => en);
const table = (pairs: string[][]) => linesOf(pairs.map((pair) => pair.join("\t")));
const memory = (srclang: string) => tmx(srclang, PAIRS.map(([de, en]) => tu({ en, de })));

async function trained(out: string, options: Partial<TrainOptions>) {
  let log = "";
  await train({ ...options, out, threads: 1, onProgress: ({ message }) => log += `${message}\n` });
  const model = await loadModel(out);
  return { log, run: (line: string) => translate(model, line).text };
}

Deno.test("no file is dropped when an option is given twice", async () => {
  using folder = scratch();
  const file = (name: string, text: string) => [`--${name.slice(0, -1)}`, folder.write(name, text)];
  const out = `${folder.path}/model`;
  const { code, stderr } = await cli(["train", "--out", out, "--iterations", "1"].concat(
    file("corpus1", "Hund\tdog\n"),
    file("source1", "Maus\n"),
    file("target1", "mouse\n"),
    file("corpus2", "Katze\tcat\n"),
    file("source2", "Kuh\n"),
    file("target2", "cow\n"),
    file("alignment1", ""),
    file("alignment2", "0-0\n".repeat(4)),
    file("dev-corpus1", "Hund\tdog\n"),
    file("dev-corpus2", "Katze\tcat\n"),
  ));
  assert.equal(code, 0, stderr);
  assert.match(stderr, /--alignment takes one file, so \S+2 replaces \S+1/);
  assert.equal(
    (await cli(["-f", out], "Hund\nKatze\nMaus\nKuh\n")).stdout,
    "dog\ncat\nmouse\ncow\n",
  );
});

Deno.test("lists of files that do not match are refused", async () => {
  for (
    const [options, cause] of [
      [{ source: ["a", "b"], target: "c" }, /source and target need as many files, not 2 and 1/],
      [{ corpus: ["a", "b"], corpusWeights: [1] }, /a number for each corpus: 2, not 1/],
      [{ corpus: ["a", "b"], corpusWeights: [1, 0] }, /numbers above 0/],
      [{ corpus: "a", devSource: ["b", "c"], devTarget: "d" }, /devTarget needs one for each/],
    ] as const
  ) await assert.rejects(train({ ...options, out: "unused" }), cause);
});

Deno.test("every pair can be traced to its file and line", async () => {
  using folder = scratch();
  const [source, target] = [
    folder.write("s", linesOf(GERMAN)),
    folder.write("t", linesOf(ENGLISH)),
  ];
  const corpus = [folder.write("a", `de\ten\n\n${table(PAIRS)}`), folder.write("b", memory("de"))];
  const options = takeOptions(TRAIN_OPTIONS, {
    source,
    target,
    corpus,
    out: folder.path,
    threads: 1,
  });
  const plan = planTraining(options, [], asKey, () => {});
  using workspace = await Workspace.open(`${folder.path}/stages`, plan, () => {});
  // The second time, the stage is kept.
  for (const _ of [1, 2]) {
    const { locate, parts } = await prepareCorpus(workspace, plan);
    assert.deepEqual(parts.map(({ start, pairs }) => [start, pairs]), [[0, 3], [3, 3], [6, 3]]);
    assert.deepEqual([locate(2), locate(2, "target"), locate(3), locate(8)], [
      { file: source, line: 3 },
      { file: target, line: 3 },
      { file: corpus[0], line: 3 },
      { file: corpus[1], line: 6 },
    ]);
  }
});

Deno.test("further files follow the first corpus's direction, or draw a warning", async () => {
  using folder = scratch();
  const other = folder.write("other", memory("en")), reversed = PAIRS.map(([de, en]) => [en, de]);
  const set = { sources: GERMAN, references: [ENGLISH] };
  for (
    const files of [
      { corpus: [folder.write("first.tmx", memory("de"))] },
      { corpus: [folder.write("first.tsv", table(PAIRS))] },
      {
        source: [folder.write("s", linesOf(GERMAN))],
        target: [folder.write("t", linesOf(ENGLISH))],
      },
    ]
  ) {
    assert.deepEqual(
      await readDevelopmentSet(
        { ...files, devCorpus: [other] },
        (text) => assert.match(text, /taking de as/),
      ),
      set,
    );
  }

  const out = `${folder.path}/model`, first = folder.write("first", "Maus\tmouse\n");
  const named = folder.write("named", tmx("de", [tu({ de: "Kuh", en: "cow" })]));
  assert.equal((await trained(out, { corpus: [named, first, other] })).run(GERMAN[1]), ENGLISH[1]);
  const tuned = await tune(await loadModel(out), { devCorpus: other, iterations: 1, threads: 1 });
  assert.ok(tuned.startingBleu > 99);

  const back = folder.write("back", table(reversed)), corpus = `${folder.path}/first.tsv`;
  assert.match(
    (await trained(out, { corpus: [corpus, back] })).log,
    /back: .* the other way round/,
  );
  const { log } = await trained(out, { corpus: back, sourceLanguage: "de", targetLanguage: "en" });
  assert.match(log, /back: its sides seem not to go from de to en/);
});

Deno.test("several development files are joined", async () => {
  using folder = scratch();
  const files = (lines: string[]) => lines.map((line) => folder.write(line, `${line}\n`));
  const set = { sources: GERMAN, references: [ENGLISH] };
  assert.deepEqual(
    await readDevelopmentSet({ devSource: files(GERMAN), devTarget: files(ENGLISH) }),
    set,
  );
  assert.deepEqual(
    await readDevelopmentSet({ devCorpus: files(PAIRS.map((p) => p.join("\t"))) }),
    set,
  );
});

Deno.test("the heavier corpus wins where two disagree", async () => {
  using folder = scratch();
  const sentences = (word: string, ...verbs: string[][]) =>
    table(verbs.map(([de, en]) => [`die Bank ${de}`, `the ${word} ${en}`]));
  const corpus = [
    folder.write(
      "money",
      sentences("bank", ["öffnet", "opens"], ["zahlt", "pays"], ["leiht", "lends"]),
    ),
    folder.write("garden", sentences("bench", ["wackelt", "wobbles"])),
    folder.write(
      "other",
      table([["die Tür fehlt", "the door lacks"], ["fehlt", "lacks"], ["die Tür", "the door"]]),
    ),
  ];
  const word = async (corpusWeights?: number[]) =>
    (await trained(`${folder.path}/model`, { corpus, corpusWeights })).run("die Bank fehlt");
  assert.equal(await word(), "the bank lacks");
  assert.equal(await word([1, 5, 1]), "the bench lacks");
  assert.equal(await word([0.2, 1, 1]), "the bench lacks");
  assert.equal(await word([7, 7, 7]), "the bank lacks");
});

Deno.test("a weight of 3 gives the rules of a corpus that is there three times", async () => {
  using folder = scratch();
  const a = folder.write("a", table([["a b c", "x y z"], ["a b", "x w"], ["c d", "z v"]]));
  const b = folder.write("b", table([["a b d", "u y v"]]));
  const links = (times: number) =>
    folder.write("links", `0-0 1-1 2-2\n0-0 1-1\n0-0 1-1\n${"0-0 1-1 2-2\n".repeat(times)}`);
  const rules = async (options: Partial<TrainOptions>) => {
    await trained(`${folder.path}/model`, { ...options, tokenized: true });
    return Deno.readTextFileSync(`${folder.path}/model/stages/grammar/rule-table`).split("\n")
      .sort();
  };
  for (const pruning of [{ minSeen: 3 }, { minCount: 0 }]) {
    const weighted = await rules({
      ...pruning,
      corpus: [a, b],
      corpusWeights: [2, 6],
      alignment: links(1),
    });
    assert.deepEqual(
      weighted,
      await rules({ ...pruning, corpus: [a, b, b, b], alignment: links(3) }),
    );
    assert.notDeepEqual(weighted, await rules({ ...pruning, corpus: [a, b], alignment: links(1) }));
  }
});
