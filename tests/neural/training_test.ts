import assert from "node:assert/strict";
import { loadModel, translate, type TranslateOptions, TranslationStream } from "../../mod.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";

const CORPUS = `${ROOT}examples/corpus`, STORED = `${ROOT}tests/fixtures/models/neural-2`;
const DEVELOPMENT = ["--dev-source", `${CORPUS}/dev.de`, "--dev-target", `${CORPUS}/dev.en`];
const INPUT = `${Deno.readTextFileSync(`${CORPUS}/dev.de`)}\nZoë sieht den Gartenhund und Xaver.\n`;

Deno.test("train --neural", async (t) => {
  using folder = scratch();
  const out = `${folder.path}/model`, plain = `${folder.path}/plain`;
  const learnt = "The garden is the dog.", prose = folder.write("prose", `${learnt}\n`.repeat(200));
  const train = (...flags: string[]) =>
    cli([
      "train",
      "--source",
      `${CORPUS}/train.de`,
      "--target",
      `${CORPUS}/train.en`,
      "--monolingual",
      prose,
      "--iterations=1",
      ...flags,
    ]);
  const run = async (...flags: string[]) => (await cli(["-f", out, ...flags], INPUT)).stdout;
  const { code, stderr } = await train(...DEVELOPMENT, "--neural", "--out", out);
  assert.equal(code, 0, stderr);

  await t.step("it learns, and says what Moses lacks", () => {
    const perplexities = Array.from(
      stderr.matchAll(/round \d+: perplexity ([\d.]+)/g),
      ([, value]) => Number(value),
    );
    assert.ok(Math.min(...perplexities) < 2 && perplexities[0] > 10);
    assert.match(stderr, /moses lacks the neural features/);
    assert.match(
      Deno.readTextFileSync(`${out}/moses/moses.ini`),
      /^# Lacks .*Neural0\n(?!.*Neural)/s,
    );
  });

  await t.step("scores are the weighted features, best first", async () => {
    const weights = new Map(
      Deno.readTextFileSync(`${out}/weights.txt`).trim().split("\n").map((line) =>
        line.split("= ") as [string, string]
      ),
    );
    for (
      const line of (await run("--format", "jsonl", "--n-best", "5")).trim().split("\n").map((
        text,
      ) => JSON.parse(text))
    ) {
      if (line.source.length === 0) continue;
      assert.equal(line.text, line.nBest[0].text);
      line.nBest.forEach(
        (
          { score, features }: { score: number; features: Record<string, number[]> },
          rank: number,
        ) => {
          const terms = Object.entries(features).flatMap(([name, values]) =>
            values.map((x, i) => x * Number(weights.get(name)!.split(" ")[i]))
          );
          assert.ok(Math.abs(terms.reduce((a, b) => a + b) - score) < 0.02);
          const { LM0, PhrasePenalty0, TranslationModel0, TranslationModel1 } = features;
          assert.deepEqual(
            features.Neural0.slice(11),
            [LM0, PhrasePenalty0, TranslationModel0, TranslationModel1].flat(),
          );
          assert.ok(features.Neural0[0] < 0 && score <= line.nBest[Math.max(rank - 1, 0)].score);
        },
      );
    }
    assert.match(
      (await cli(["explain", "-f", out], "Der Hund schläft.")).stdout,
      /rescoring\n.*in all/,
    );
  });

  await t.step("--no-neural gives the model that was trained without it", async () => {
    await train(...DEVELOPMENT, "--out", plain);
    assert.equal(
      await run("--no-neural", "--n-best", "3"),
      (await cli(["-f", plain, "--n-best", "3"], INPUT)).stdout,
    );
  });

  await t.step("threads, bulk and tune keep the output", async () => {
    const expected = await run("--threads", "1"), output = `${folder.path}/bulk`;
    assert.equal(await run("--threads", "3"), expected);
    await cli([
      "bulk",
      "-f",
      out,
      "--input",
      folder.write("input", INPUT),
      "--output",
      output,
      "--shard-lines",
      "7",
    ]);
    assert.equal(Deno.readTextFileSync(output), expected);
    const tuned = await cli([
      "tune",
      "-f",
      out,
      ...DEVELOPMENT,
      "--iterations=1",
      "--out",
      `${folder.path}/tuned`,
    ]);
    assert.match(tuned.stderr, /without rescoring: BLEU/);
    assert.match(tuned.stdout, /Neural0= (?!0 0 0)/);
  });

  await t.step("the prose network learns from --monolingual", async () => {
    const model = await loadModel(out);
    const [without, withIt] = ["The dog is the garden.", learnt].map((sentence) =>
      translate(model, `<w translation="${sentence}">Hund</w>`, {
        nBest: 1,
        xmlInput: "exclusive",
      }).nBest[0].features.Neural0[7]
    );
    assert.ok(withIt > -5 && without < withIt - 5, `${without}, ${withIt}`);
  });

  await t.step("it needs a development set", async () => {
    assert.match((await train("--neural", "--out", plain)).stderr, /--neural needs --dev-source/);
  });
});

Deno.test("a stored model with a network and a dictionary translates as it did", async () => {
  const { stdout } = await cli(["-f", STORED, "-i", `${STORED}/input`, "--n-best", "3"]);
  assert.equal(stdout, Deno.readTextFileSync(`${STORED}/output`));
});

testWithGpu(
  "both devices give the same lists with a network, and with constraints too",
  async () => {
    const model = await loadModel(STORED),
      lines = Deno.readTextFileSync(`${STORED}/input`).split("\n");
    for (const constraints of ["off", "hard"] as const) {
      const options: TranslateOptions = { nBest: 20, derivations: true, constraints },
        warnings: string[] = [];
      const stream = new TranslationStream(model, {
        ...options,
        device: "gpu",
        warn: (text) => warnings.push(text),
      });
      const onGpu = await Array.fromAsync(ReadableStream.from(lines).pipeThrough(stream));
      assert.deepEqual(onGpu, lines.map((line) => translate(model, line, options)));
      assert.deepEqual(warnings, []);
    }
  },
);
