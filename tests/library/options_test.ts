import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, loadModel, translate, TranslationStream } from "../../mod.ts";
import { compile, evaluate, train, tune } from "../../train.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

const corpus = (name: string) => `${ROOT}examples/corpus/${name}`;
const TEXTS = { source: corpus("train.de"), target: corpus("train.en") };
const DEVELOPMENT = { devSource: corpus("dev.de"), devTarget: corpus("dev.en") };
const model = await loadModel();

Deno.test("derivations are those of jsonl", async () => {
  const line = "Die Frau hat einen Brief gelesen.";
  const { id: _, ...printed } = JSON.parse(
    (await cli(["--format", "jsonl", "--n-best", "2"], line)).stdout,
  );
  assert.deepEqual(translate(model, line, { derivations: true, nBest: 2 }), {
    ...printed,
    warnings: [],
  });
  const alone = translate(model, line, { derivations: true });
  assert.deepEqual([alone.nBest, alone.derivation], [[], printed.derivation]);
});

Deno.test("weights come from memory, over those of a file", async () => {
  using folder = scratch();
  const weightsFile = pathToFileURL(folder.write("w", "LM0= 2\nWordPenalty0= 3\n"));
  const { weights } = await loadModel(undefined, { weightsFile, weights: { LM0: 5 } });
  assert.deepEqual([weights.LM0, weights.WordPenalty0], [[5], [3]]);
  await assert.rejects(loadModel(undefined, { weights: { LM9: 1 } }), /no feature named LM9/);
  await assert.rejects(loadModel(undefined, { weights: { LM0: NaN } }), RangeError);
});

Deno.test("unknown words and gaps take their options", () => {
  const text = (unknownWords: "copy" | "drop" | "mark") =>
    translate(model, "Der Hund jault.", { unknownWords }).text;
  assert.deepEqual([text("copy"), text("drop"), text("mark")], [
    "The dog jault.",
    "The dog.",
    "The dog UNKjault.",
  ]);
  for (const name of ["maxGap", "maxGappedSpan", "maxGappedEdges", "maxGappedCells"]) {
    assert.throws(() => translate(model, "", { [name]: 0 }), new RegExp(`${name} must be`));
  }
});

Deno.test("an unknown option is an error in every function", async () => {
  const typo = { popLimt: 5 }, unknown = /there is no option popLimt/;
  assert.throws(() => translate(model, "", typo), unknown);
  assert.throws(() => new TranslationStream(model, typo), unknown);
  await assert.rejects(loadModel(undefined, typo), unknown);
  await assert.rejects(train({ ...TEXTS, out: "unused", ...typo }), unknown);
  await assert.rejects(tune(model, { ...DEVELOPMENT, ...typo }), unknown);
  await assert.rejects(compile(model, { out: "unused", ...typo }), unknown);
  await assert.rejects(evaluate(["a"], { references: [["a"]], ...typo }), unknown);
});

Deno.test("a bad option is named as the caller wrote it", async () => {
  const run = (options: object) => train({ ...TEXTS, out: "unused", ...options });
  await assert.rejects(run({ lmOrder: 0 }), /lmOrder must be a whole number from 1 to 10, not 0/);
  await assert.rejects(run({ grammar: "ghkm" }), /grammar ghkm needs targetTrees/);
  await assert.rejects(run({ maxRuleDepth: 2 }), /maxRuleDepth does not apply to grammar hiero/);
  await assert.rejects(loadModel(new URL("https://example.com/model")), /a path or a file: URL/);
});

Deno.test("an error has the file and the line as fields", async () => {
  using folder = scratch();
  const file = folder.write("w", "# weights\nLM0= y\n");
  const error = await loadModel(undefined, { weightsFile: file }).catch((error) => error);
  assert.ok(error instanceof InputError);
  assert.deepEqual([error.file, error.line, error.message], [
    file,
    2,
    `${file}:2: ${error.reason}`,
  ]);
});

Deno.test("an aborted training stops, and the next keeps its finished stages", async () => {
  using folder = scratch();
  const options = { ...TEXTS, ...DEVELOPMENT, out: folder.path, iterations: 1, threads: 2 };
  for (
    const [before, last] of [["corpus", "alignment"], ["alignment", "grammar"], [
      "dictionary",
      "tuning",
    ]]
  ) {
    const stop = new AbortController(), reason = new Error("enough");
    const onProgress = ({ stage, message }: { stage: string; message: string }) =>
      stage === before && message.endsWith(" s)") && setTimeout(() => stop.abort(reason), 5);
    await assert.rejects(train({ ...options, signal: stop.signal, onProgress }), reason);
    assert.ok(!existsSync(`${folder.path}/stages/${last}/stage.json`));
  }
  const kept: string[] = [];
  await train({
    ...options,
    onProgress: ({ stage, message }) => message.endsWith("(kept)") && kept.push(stage),
  });
  assert.deepEqual(kept.sort(), [
    "alignment",
    "checks",
    "corpus",
    "dictionary",
    "grammar",
    "lm0",
  ]);
});

Deno.test("tuning stops in the middle of a decoding, and compiling leaves no file", async () => {
  const tuning = new AbortController(), reports: string[] = [];
  const running = tune(model, {
    ...DEVELOPMENT,
    signal: tuning.signal,
    onProgress: ({ message }) => reports.push(message),
  });
  setTimeout(() => tuning.abort(), 20);
  await assert.rejects(running, { name: "AbortError" });
  assert.deepEqual(reports, []);

  using folder = scratch();
  const compiling = new AbortController();
  const writing = compile(model, { out: folder.path, signal: compiling.signal });
  compiling.abort();
  await assert.rejects(writing, { name: "AbortError" });
  assert.deepEqual(readdirSync(folder.path), []);
});
