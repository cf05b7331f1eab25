import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Progress, train, tune } from "../../train.ts";
import { loadModel, translate } from "../../mod.ts";
import { UNMETERED } from "../../src/progress.ts";
import { seededRandom, shuffle } from "../../src/random.ts";
import { readLines } from "../../src/text/lines.ts";
import { metricThatSuits } from "../../src/train/checks/short_references.ts";
import { findSlips } from "../../src/train/checks/slips.ts";
import { joinVerseRanges } from "../../src/train/corpus/revise_pairs.ts";
import { DATA, ROOT, scratch, testWithData } from "../support/environment.ts";
import { linesOf, trainOn } from "../support/training.ts";

/** Sentences of two made-up languages, which share no letter and translate word for word. */
function inventedCorpus(pairs: number, seed = 1) {
  const random = seededRandom(seed);
  const spell = (word: number, letters: string) =>
    [...(word + 10).toString(letters.length)].map((digit) => letters[parseInt(digit)]).join("");
  const sentences = Array.from(
    { length: pairs },
    () => Array.from({ length: 3 + 9 * random() }, () => Math.floor(300 ** random())),
  );
  return ["bakodilu", "μαρ"].map((letters) =>
    sentences.map((words) => words.map((word) => spell(word, letters)).join(" "))
  );
}

async function slipsOf(sides: string[][], parts = [{ from: 0, to: sides[0].length }]) {
  using folder = scratch();
  const files = sides.map((lines, at) => folder.write(`${at}`, linesOf(lines)));
  return await findSlips(files, parts, UNMETERED);
}

const near = (found: number, wanted: number, slack = 3) =>
  assert.ok(Math.abs(found - wanted) <= slack, `${found} is not near ${wanted}`);

/** What the checks say of `files`. The training stops after them. */
async function warningsAbout(files: Record<string, string[]>) {
  const stop = new AbortController();
  let log = "";
  const onProgress = ({ stage, message }: Progress) => {
    if (stage !== "checks") return;
    log += `${message.replace(/\/\S*\//g, "")}\n`;
    if (/\([\d.]+ s\)$/.test(message)) stop.abort();
  };
  await assert.rejects(trainOn(files, { onProgress, signal: stop.signal }), { name: "AbortError" });
  return log;
}

const [DE, EN, DEV_DE, DEV_EN] = await Promise.all(
  ["train.de", "train.en", "dev.de", "dev.en"].map((name) =>
    readLines(`${ROOT}examples/corpus/${name}`)
  ),
);

Deno.test("a side that lacks a line is named at that line", async () => {
  const log = await warningsAbout({ source: DE, target: [...EN.toSpliced(40, 1), EN[0]] });
  const [, line, source, target] =
    /source:(\d+): the sides seem out of step.* source:(\d+) seems to belong with target:(\d+)/
      .exec(log)!;
  near(Number(line), 41, 1);
  assert.equal(Number(source) - Number(target), 1);
});

Deno.test("a resumed training repeats its warnings", async () => {
  using folder = scratch();
  const corpus = folder.write("corpus", "der Hund bellt laut\tthe dog barks loudly\n");
  for (const ending of [/1 warning \([\d.]+ s\)/, /1 warning \(kept\)/]) {
    let log = "";
    const onProgress = ({ message }: Progress) => log += `${message}\n`;
    await train({ corpus, devCorpus: corpus, out: folder.path, threads: 1, onProgress });
    assert.match(log, /1 of 1 development pairs are in the training text/);
    assert.match(log, ending);
  }
});

Deno.test("a slip is found with its offset and both its ends, between unrelated scripts", async () => {
  const fault = fc.record({
    at: fc.integer({ min: 20, max: 300 }),
    length: fc.integer({ min: 40, max: 150 }),
    lost: fc.integer({ min: 1, max: 8 }),
    side: fc.constantFrom(0, 1),
  });
  const sides = inventedCorpus(600);
  await fc.assert(
    fc.asyncProperty(fault, async ({ at, length, lost, side }) => {
      const [slip, ...others] = await slipsOf(
        sides.map((lines, i) => lines.toSpliced(i === side ? at : at + length, lost)),
      );
      assert.deepEqual([slip.offset, others], [side ? -lost : lost, []]);
      near(slip.from, at);
      near(slip.to, at + length, lost + 3);
    }),
    { seed: 1, numRuns: 12 },
  );
});

Deno.test("slips that add up, a far one, and one at the very top are each found", async () => {
  const [source, target] = inventedCorpus(1500), filler = inventedCorpus(300, 2)[1];
  const offsets = async (lines: string[]) =>
    (await slipsOf([source, [...lines, ...filler].slice(0, 1500)])).map(({ offset }) => offset);
  assert.deepEqual(await offsets(target.toSpliced(900, 1).toSpliced(400, 1)), [-1, -2]);
  assert.deepEqual(await offsets(target.toSpliced(600, 200)), [-200]);
  assert.deepEqual(await offsets(["τίτλος", ...target]), [1]);
});

Deno.test("sides that fit nowhere are told from sides that are only noisy, sorted or short", async () => {
  const [source, target] = inventedCorpus(1200), random = seededRandom(3);
  const [lost, ...others] = await slipsOf([
    source,
    target.toSpliced(400, 400, ...shuffle(target.slice(400, 800), random)),
  ]);
  assert.deepEqual([lost.offset, others], [undefined, []]);
  near(lost.from, 400, 10);
  near(lost.to, 800, 10);
  assert.equal((await slipsOf([source, shuffle([...target], random)])).length, 1);

  const noisy = target.map((line) => random() < 0.3 ? target[Math.floor(1200 * random())] : line);
  assert.deepEqual(await slipsOf([source, noisy]), []);
  const order = [...source.keys()].sort((a, b) => source[a].length - source[b].length);
  assert.deepEqual(await slipsOf([source, target].map((side) => order.map((at) => side[at]))), []);
  const words = [source, target].map((side, at) =>
    side.map(() => "xλ"[at].repeat(3 + 9 * random()))
  );
  assert.deepEqual(await slipsOf(words), []);
  assert.deepEqual(await slipsOf([source, target].map((side, at) => [...side, ...words[at]])), []);
});

Deno.test("each corpus begins in step, whatever became of the one before", async () => {
  const [source, target] = inventedCorpus(600);
  const slipped = target.toSpliced(299, 0, target[0]).toSpliced(150, 1);
  const slips = await slipsOf([source, slipped], [{ from: 0, to: 300 }, { from: 300, to: 600 }]);
  assert.deepEqual(slips.map(({ to, offset }) => [to, offset]), [[300, -1]]);
});

testWithData("real corpora have no slips until one is planted", async () => {
  for (
    const name of ["news/train.de.gz news/train.en.gz", "freem/train.src.gz freem/train.trg.gz"]
  ) {
    const [source, target] = await Promise.all(
      name.split(" ").map((path) => readLines(`${DATA}/${path}`)),
    );
    assert.deepEqual(await slipsOf([source, target]), []);
    const slips = await slipsOf([source.toSpliced(9050, 1), target.toSpliced(9000, 1)]);
    assert.deepEqual(slips.map(({ offset }) => offset), [-1]);
    near(slips[0].from, 9000);
  }
});

Deno.test("a sound corpus with its development set and more text gets no warning", async () => {
  const files = { source: DE, target: EN, devSource: DEV_DE, devTarget: DEV_EN, monolingual: EN };
  assert.match(await warningsAbout(files), /the texts seem sound/);
});

Deno.test("a development set inside the training text is counted and located", async () => {
  const corpus = DE.slice(0, 30).map((line, at) => `${line}\t${EN[at]}`);
  const devCorpus = [`${DEV_DE[0]}\t${DEV_EN[0]}`, corpus[6], corpus[2], `${DE[3]}\t${EN[4]}`];
  assert.match(
    await warningsAbout({ corpus, devCorpus }),
    /devCorpus: 2 of 4 development pairs are in the training text .*number 2, at corpus:7\)/,
  );
  assert.match(
    await warningsAbout({ corpus, devCorpus: [devCorpus[0], devCorpus[3]] }),
    /1 of 2 development references are in the training text .*number 2, at corpus:5\)/,
  );
});

Deno.test("other faults of a development set and of monolingual text are named", async () => {
  const corpus = { source: DE, target: EN };
  const logOf = (files: object) => warningsAbout({ ...corpus, ...files });

  const swapped = await logOf({ devSource: DEV_EN, devTarget: DEV_DE, monolingual: DE });
  assert.match(swapped, /devSource: should be in the source language/);
  assert.match(swapped, /monolingual: should be in the target language/);

  const leaked = await logOf({
    devSource: DEV_DE,
    devTarget: DEV_EN,
    monolingual: ["Hello.", ...DEV_EN],
  });
  assert.match(
    leaked,
    /(\d+) of \1 development references are in the monolingual .*monolingual:2\)/,
  );

  const unlike = await logOf({
    devCorpus: ["Hund\tdog", "Katze\tcat", "der Mann\tthe man"],
    monolingual: inventedCorpus(100)[0],
  });
  assert.match(unlike, /devCorpus: .*tuned on a word list/);
  assert.match(unlike, /monolingual: has only 0% of its words in common/);

  const [source, target] = inventedCorpus(300);
  const log = await warningsAbout({
    source: source.slice(100),
    target: target.slice(100),
    devSource: source.slice(0, 100),
    devTarget: target.slice(0, 101).toSpliced(20, 1),
  });
  assert.match(log, /number 2\d of devSource: the sides seem out of step/);
});

Deno.test("a language model of other words is named, with the share and an example", async () => {
  const logWith = async (words: string) => {
    const unigrams = ["<unk>", "<s>", "</s>", ...words.split(" ")].map((word) => `-1\t${word}`);
    const lm = [
      "\\data\\",
      `ngram 1=${unigrams.length}`,
      "",
      "\\1-grams:",
      ...unigrams,
      "",
      "\\end\\",
    ];
    const corpus = ["der Hund schläft\tthe dog sleeps", "der Hund spielt\tthe dog plays"];
    return (await trainOn({ corpus, lm }, { tokenized: true })).log;
  };
  assert.match(
    await logWith("THE DOG sleeps"),
    /lm: lacks 83% of the target text's words, such as "the" \(it has "THE"\)/,
  );
  assert.doesNotMatch(await logWith("the dog sleeps"), /lacks/);
});

Deno.test("the verses of a range are joined, so no verse learns the next one's words", async () => {
  const files = {
    source: ["Der Hirte ruft.", "Die Schafe kommen.", "Der König schläft.", "Die Kinder kommen."],
    target: [
      "The shepherd calls, and the sheep come.",
      "<range>",
      "The king sleeps.",
      "The children come.",
    ],
  };
  const { log, run } = await trainOn(files);
  assert.match(log, /target:2: <range> .* joined/);
  assert.match(run("Der Hirte ruft."), /^The shepherd(?!.*sheep)/);

  const linked = await trainOn({ ...files, alignment: ["1-1", "", "1-1", "1-1"] });
  assert.match(linked.log, /target:2: <range> .* left out/);
  assert.doesNotMatch(linked.run("Der Hirte ruft."), /shepherd/);
});

Deno.test("ranges may be long, on either side or both, and overlap", () => {
  const joined = (text: string) =>
    [...joinVerseRanges(
      text.split(" ").map((pair) => pair.replaceAll("^", "<range>").split("/")),
      true,
    )]
      .map((pair) => pair.join("/")).join(",");
  assert.equal(joined("a/A b/^ c/^ d/D"), "a b c/A,/,/,d/D");
  assert.equal(joined("a/A ^/B c/^ d/D ^/^"), "a c/A B,/,/,d/D,/");
  assert.equal(joined("a/A /^ c/C"), "/,/,c/C", "a side lacks a verse");
  assert.equal(joined("a/^ b/^ c/C"), "/,/,c/C", "there is no line above");
});

Deno.test("tuning on a word list leaves right translations right", async () => {
  const pairs = [
    ["der Hund", "the dog"],
    ["ein Buch", "a book"],
    ["die kleine Katze", "the small cat"],
    ["der alte Mann", "the old man"],
    ["ein roter Ball", "a red ball"],
  ];
  using folder = scratch();
  const devCorpus = folder.write("dev", linesOf(pairs.map((pair) => pair.join("\t"))));
  const start = await loadModel(), { model } = await tune(start, { devCorpus, threads: 1 });
  for (const [source, target] of pairs) assert.equal(translate(model, source).text, target);
  await assert.rejects(tune(start, { devCorpus, metric: "bleu" }), /too short for BLEU/);

  assert.equal(metricThatSuits(undefined, [1, 2, 2, 1, 1, 9]), "chrf");
  assert.equal(metricThatSuits("bleu", [1, 2, 2, 1, 1, 9]), "bleu");
  assert.equal(metricThatSuits(undefined, [1, 2, 9, 0, 0, 0]), "bleu");
});
