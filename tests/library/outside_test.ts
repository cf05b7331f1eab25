/** The library from a project of its own, whose import map names nothing but Chartloom. */
import assert from "node:assert/strict";
import { ROOT, scratch } from "../support/environment.ts";
import { userShell } from "../support/shell.ts";

Deno.test("a program written against version 0.1 type-checks and runs", async () => {
  using folder = scratch();
  folder.write("old.ts", Deno.readFileSync(`${ROOT}tests/fixtures/programs/version_0_1.ts`));
  assert.deepEqual(JSON.parse(await userShell(folder)("deno run --check --allow-read old.ts")), {
    texts: ["The dog is sleeping.", "Where is my book?", "", ""],
    fields: [["nBest", "score", "text", "warnings"], ["features", "score", "text"]],
    isWeighted: true,
  });
});

Deno.test("a program that only translates depends on no npm package", async () => {
  using folder = scratch();
  const shell = userShell(folder);
  const packages = async (module: string) =>
    Object.keys(JSON.parse(await shell(`deno info --json ${ROOT}${module}`)).npmPackages);
  assert.deepEqual(await packages("mod.ts"), []);
  assert.deepEqual(await packages("src/translate/stream/worker.ts"), []);
  assert.notDeepEqual(await packages("train.ts"), []);
});

Deno.test("a project trains, tunes, stores, translates and evaluates", async () => {
  using folder = scratch();
  folder.write(
    "main.ts",
    `import { loadModel, translate } from "@chartloom/chartloom";
    import { compile, evaluate, train, tune } from "@chartloom/chartloom/train";
    const file = (name: string) => new URL(name, "${
      import.meta.resolve("../../examples/corpus/")
    }");
    const stages = new Set<string>();
    const control = { onProgress: ({ stage }: { stage: string }) => void stages.add(stage) };
    await train({ source: file("train.de"), target: file("train.en"), out: "raw", lmOrder: 3, ...control });
    const development = { devSource: file("dev.de"), devTarget: file("dev.en") };
    const tuned = await tune(await loadModel("raw"), { ...development, iterations: 3, ...control });
    await compile(tuned.model, { out: "tuned", ...control });
    const lines = Deno.readTextFileSync(file("dev.de")).trimEnd().split("\\n");
    const bleus = [];
    for (const name of ["raw", "tuned"]) {
      const model = await loadModel(new URL(name, import.meta.url));
      const translations = lines.map((line) => translate(model, line));
      bleus.push((await evaluate(translations, { references: [file("dev.en")], ...control })).bleu);
    }
    console.log(JSON.stringify({ bleus, stages: [...stages], gain: tuned.bleu - tuned.startingBleu }));`,
  );
  const shell = userShell(folder);
  const { bleus: [raw, tuned], stages, gain } = JSON.parse(
    await shell("deno run --check --allow-read --allow-write main.ts"),
  );
  assert.ok(gain > 0 && tuned > raw && raw > 30, `${raw} to ${tuned}`);
  for (const stage of ["alignment", "grammar", "tune", "compile", "evaluate"]) {
    assert.ok(stages.includes(stage), stage);
  }
  const corpus = `${ROOT}examples/corpus`;
  const byCommand = await shell(
    `chartloom -f tuned -i ${corpus}/dev.de | chartloom eval --format json --reference ${corpus}/dev.en`,
  );
  assert.equal(JSON.parse(byCommand).bleu, tuned);
});
