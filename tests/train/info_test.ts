import assert from "node:assert/strict";
import { readLines } from "../../src/text/lines.ts";
import { compile, train, tune } from "../../train.ts";
import { loadModel } from "../../mod.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

const CORPUS = `${ROOT}examples/corpus`, MODELS = `${ROOT}tests/fixtures/models`;

async function info(...args: string[]) {
  const { code, stdout, stderr } = await cli(["info", ...args]);
  assert.equal(code, 0, stderr);
  return stdout;
}

const summaryOf = async (path: string) => JSON.parse(await info("-f", path, "--format", "json"));

Deno.test("info tells how a model was trained and tuned", async (t) => {
  using folder = scratch();
  const out = `${folder.path}/model`;
  const options = { lmOrder: 2, maxNonTerminals: 0, goodTuring: false, iterations: 1, holdOut: 20 };
  let log = "";
  await train({
    ...options,
    source: `${CORPUS}/train.de`,
    target: `${CORPUS}/train.en`,
    monolingual: `${CORPUS}/dev.en`,
    out,
    threads: 1,
    onProgress: ({ message }) => log += `${message}\n`,
  });
  const trained = await summaryOf(out);

  await t.step("its figures are those of the training's files", async () => {
    assert.deepEqual(trained.languages, { source: "de", target: "en" });
    const pairs = (await readLines(`${CORPUS}/train.de`)).length;
    assert.deepEqual(trained.training.corpora, [{
      files: ["train.de", "train.en"],
      pairs,
      weight: 1,
    }]);
    const [rules, glue, weights, arpa] = await Promise.all(
      ["moses/rule-table", "moses/glue-grammar", "weights.txt", "moses/lm0.arpa"]
        .map((name) => readLines(`${out}/${name}`)),
    );
    assert.equal(trained.grammar.rules, rules.length + glue.length);
    assert.ok(arpa.includes(`ngram 1=${trained.languageModels[0].words + 3}`));
    assert.deepEqual(
      trained.features.map((each: { name: string; weights: number[] }) =>
        `${each.name}= ${each.weights.join(" ")}`
      ),
      weights,
    );
    const text = await info("-f", out),
      [score] = /BLEU [\d.]+(?= on the development set)/.exec(log)!;
    assert.ok(text.includes(`${score} on 20 sentences held out of the corpus`), text);
    assert.match(text, /--monolingual dev\.en\n.*--lm-order 2 .*--no-good-turing/);
  });

  await t.step("the same files elsewhere, on other threads, give the same bytes", async () => {
    const copy = (name: string) => folder.write(name, Deno.readFileSync(`${CORPUS}/${name}`));
    const files = {
      source: copy("train.de"),
      target: copy("train.en"),
      monolingual: copy("dev.en"),
    };
    await train({ ...files, ...options, out: `${out}2`, threads: 2, memory: "1G" });
    assert.deepEqual(Deno.readFileSync(`${out}2/model.bin`), Deno.readFileSync(`${out}/model.bin`));
  });

  await t.step("tuning replaces the score, and keeps the rest", async () => {
    const dev = { devSource: `${CORPUS}/dev.de`, devTarget: `${CORPUS}/dev.en` };
    const { model } = await tune(await loadModel(out), { ...dev, iterations: 1, threads: 1 });
    await compile(model, { out: `${out}3` });
    await cli([
      ...["tune", "-f", `${out}3`, "--out", `${out}4`, "--metric", "chrf", "--iterations", "1"],
      ...["--dev-source", dev.devSource, "--dev-target", dev.devTarget, "--threads", "1"],
    ]);
    for (const [path, metric] of [[`${out}3`, "BLEU"], [`${out}4`, "chrF"]]) {
      const { training, development } = await summaryOf(path);
      assert.deepEqual(training, trained.training);
      assert.deepEqual([development.files, development.metric, development.isCurrent], [
        ["dev.de", "dev.en"],
        metric,
        true,
      ]);
    }
  });

  await t.step("a score of other weights says so", async () => {
    Deno.writeTextFileSync(`${out}/weights.txt`, "LM0= 0.125\n", { append: true });
    assert.match(await info("-f", out), /the weights have changed since[^]*LM0 +0\.125\n/);
  });
});

Deno.test("info shows how words are divided", async () => {
  using folder = scratch();
  const texts = { source: `${CORPUS}/dev.de`, target: `${CORPUS}/dev.en`, out: folder.path };
  await train({ ...texts, subwords: 12, rareWords: "source", maxNonTerminals: 0, threads: 1 });
  assert.match(await info("-f", folder.path), /subwords of 12 merges for rare source words/);
});

Deno.test("info shows what can be known of released models and of the example model", async () => {
  const released = await summaryOf(`${MODELS}/subwords-2`);
  assert.deepEqual([released.training, released.development], [null, null]);
  assert.ok(released.text.isRaw && released.text.subwordMerges > 0);
  assert.match(
    await info("-f", `${MODELS}/text-1`),
    /^Languages +not recorded\nInput +raw text \(version 1\)/,
  );
  assert.match(await info(), /^Languages +de to en\n/);
});

Deno.test("info reads the configurations of Moses, cdec and Joshua", async () => {
  using folder = scratch();
  folder.write("rules", "[X] ||| a ||| b ||| 0.5\n[X] ||| c ||| d ||| 0.25\n");
  folder.write("weights", "PhraseModel_0 -2\n");
  const configurations: [string, RegExp][] = [
    [
      folder.write("cdec.ini", "formalism=scfg\ngrammar=rules\nweights=weights\n"),
      /PhraseModel_0 +-2/,
    ],
    [folder.write("joshua.config", "tm = thrax pt 12 rules\ntm_pt_0 -2\n"), /tm_pt_0 +-2/],
    [`${ROOT}tests/fixtures/tune/moses.ini`, /, order \d/],
  ];
  for (const [path, feature] of configurations) {
    const text = await info("-f", path);
    assert.match(text, /Input +tokens[^]*Data +not recorded/);
    assert.match(text, feature);
  }
});
