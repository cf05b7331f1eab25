import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, loadModel, translate } from "../../mod.ts";
import { readArchive, writeArchive } from "../../src/model/archive.ts";
import { FORMAT_VERSION } from "../../src/model/folder.ts";
import { compile, tune } from "../../train.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { writeToy } from "../support/toy_model.ts";

const corpus = (name: string) => `${ROOT}examples/corpus/${name}`;
const feature = (name: string, body: string) => `export default { name: "${name}", ${body} };\n`;
const COUNTS_HOME = (value: number) =>
  feature(
    "Home",
    `weights: [1], rule: ({ targetWords }) => targetWords.includes("home") ? ${value} : 0`,
  );

Deno.test("the commands train, tune, list and explain a module's feature", async (t) => {
  using folder = scratch();
  const example = ["--feature", `${ROOT}examples/kept_marks.ts`], out = `${folder.path}/model`;
  const development = [
    "--dev-source",
    corpus("dev.de"),
    "--dev-target",
    corpus("dev.en"),
    "--iterations",
    "1",
  ];
  const training = [
    "train",
    "--source",
    corpus("train.de"),
    "--target",
    corpus("train.en"),
    "--out",
    out,
    ...development,
  ];
  assert.equal((await cli([...training, ...example])).code, 0);

  await t.step("the model says which feature it lacks", async () => {
    const { code, stdout, stderr } = await cli(["-f", out], "Hallo\n");
    assert.deepEqual([code, stdout], [1, ""]);
    assert.equal(
      stderr,
      `chartloom: ${out}: needs the module with the feature ChangedMarks; name it with --feature\n`,
    );
  });
  await t.step("lists and pages show it, and Moses's copy lacks it", async () => {
    const line = "Wo ist mein Buch?\n", page = `${folder.path}/page.html`;
    assert.match(
      (await cli(["-f", out, ...example, "--n-best", "1"], line)).stdout,
      / ChangedMarks= 0 0 /,
    );
    await cli(["explain", "-f", out, "--out", page, ...example], line);
    assert.match(Deno.readTextFileSync(page), /ChangedMarks\[2\]/);
    assert.match(Deno.readTextFileSync(`${out}/moses/moses.ini`), /^# Lacks .*ChangedMarks/);
    assert.equal((await cli(["-f", `${out}/moses/moses.ini`], "Hund\n")).stdout, "dog\n");
  });
  await t.step("tune adds another, and bulk takes both", async () => {
    const tuned = `${folder.path}/tuned`,
      both = [...example, `${ROOT}tests/features/modules/arbitrary.ts`];
    const { stdout } = await cli(["tune", "-f", out, "--out", tuned, ...development, ...both]);
    assert.match(stdout, /ChangedMarks= .*\nOfRule= .*\nOfEdge= .*\nOfCandidate= /);
    const output = `${folder.path}/output`,
      input = ["-f", tuned, "--input", corpus("dev.de"), ...both];
    await cli(["bulk", "--output", output, ...input]);
    assert.equal(Deno.readTextFileSync(output), (await cli(input)).stdout);
    assert.match(
      (await cli(["-f", tuned, ...example])).stderr,
      /OfRule and OfEdge and OfCandidate/,
    );
  });
  await t.step("training again keeps its stages, until the module changes", async () => {
    assert.match((await cli([...training, ...example])).stderr, /tuning: .*\(kept\)/);
    const other = folder.write(
      "other.ts",
      feature("ChangedMarks", "weights: [0, 0], rule: () => [1, 0]"),
    );
    assert.doesNotMatch(
      (await cli([...training, "--feature", other])).stderr,
      /tuning: .*\(kept\)/,
    );
  });
});

for (
  const hook of [
    'rule: ({ targetWords }) => Number(targetWords.includes("home"))',
    'edge: ({ targetWords }) => Number(targetWords.includes("home"))',
    'candidate: ({ tokens }) => Number(tokens.includes("home"))',
  ]
) {
  Deno.test(`tuning finds the weight that the references call for, by the hook ${hook.split(":")[0]}`, async () => {
    using folder = scratch();
    const module = folder.write("home.ts", feature("Home", `weights: [0], ${hook}`));
    const start = await loadModel(writeToy(folder), { features: [module] }),
      line = "das haus das mann das mann";
    const { model, bleu, startingBleu } = await tune(start, {
      devSource: folder.write("source", `${line}\n`.repeat(3)),
      devTarget: folder.write("target", "the home the man the man\n".repeat(3)),
      threads: 1,
    });
    assert.ok(
      model.weights.Home[0] > 0 && bleu > startingBleu,
      `${model.weights.Home} gives ${bleu}`,
    );
    assert.equal(translate(model, line).text, "the home the man the man");
  });
}

Deno.test("a stored model follows its module when that is edited", async () => {
  using folder = scratch();
  const features = [folder.write("home.ts", COUNTS_HOME(9))], out = `${folder.path}/model`;
  await compile(await loadModel(writeToy(folder), { features }), { out });
  assert.equal(translate(await loadModel(out, { features }), "haus").text, "home");
  folder.write("home.ts", COUNTS_HOME(-9));
  assert.equal(translate(await loadModel(out, { features }), "haus").text, "house");
  folder.write("home.ts", feature("Home", "weights: [1, 1], rule: () => [0, 0]"));
  await assert.rejects(
    loadModel(out, { features }),
    /home.ts: Home has 2 weights here, but 1 in the model/,
  );
});

Deno.test("opening a model runs no module, even if its file names one", async () => {
  using folder = scratch();
  const trace = `${folder.path}/ran`, out = `${folder.path}/model`, file = `${out}/model.bin`;
  const module = folder.write(
    "home.ts",
    `Deno.writeTextFileSync(${JSON.stringify(trace)}, "");\n${COUNTS_HOME(1)}`,
  );
  await compile(await loadModel(writeToy(folder), { features: [module] }), { out });
  assert.ok(!Deno.readTextFileSync(file).includes("home.ts"));
  Deno.removeSync(trace);
  assert.equal((await cli(["-f", out], "haus\n")).code, 1);

  await compile(await loadModel(writeToy(folder)), { out });
  const modules = [{ url: pathToFileURL(module).href, digest: "" }];
  await writeArchive(file, FORMAT_VERSION, {
    ...(await readArchive(file, FORMAT_VERSION)).data as object,
    modules,
  });
  assert.equal((await cli(["-f", out], "haus\n")).stdout, "house\n");
  assert.ok(!existsSync(trace));
});

Deno.test("a faulty module is refused with its file, its line and the cause", async () => {
  using folder = scratch();
  const ini = writeToy(folder),
    faults: [string, RegExp, number?][] = [
      ["\nexport default {,};", /^cannot be loaded: .*[^\n]$/, 2],
      ['\n\nthrow new Error("no dictionary");', /^cannot be loaded: no dictionary$/, 3],
      ['import "./absent.ts";', /^cannot be loaded: .*absent\.ts/, 1],
      ["export const mine = 1;", /default export must be a feature/],
      ["export default function mine() {}", /default export must be a feature/],
      ["export default [];", /default export must be a feature/],
      [feature("My feature", "weights: [0], rule: () => 1"), /name is one word/],
      [feature("Mine", "weights: 1, rule: () => 1"), /Mine needs weights/],
      [feature("Mine", "weights: [0], rules: () => 1"), /Mine needs a hook/],
      [feature("LM0", "weights: [0], rule: () => 1"), /another feature named LM0/],
      [
        feature("Mine", "weights: [0],\n rule: (rule) => rule.words.length"),
        /rule of Mine failed: .*undefined/,
        2,
      ],
      [
        feature("Mine", "weights: [0], rule: ({ source }) => source.push(1)"),
        /rule of Mine failed/,
        1,
      ],
      [feature("Mine", "weights: [0], rule: () => true"), /must give a number .*, not true/],
      [feature("Mine", "weights: [0], rule: () => Math.log(0)"), /not -Infinity/],
      [feature("Mine", "weights: [0], rule: async () => 1"), /not Promise/],
      [feature("Mine", "weights: [0, 0], rule: () => 1"), /a list of 2 numbers .*, not 1/],
    ];
  for (const [i, [text, reason, line]] of faults.entries()) {
    const file = folder.write(`${i}.ts`, text),
      error = await loadModel(ini, { features: [file] }).catch((e) => e);
    assert.ok(error instanceof InputError, `${text}: ${error}`);
    assert.match(error.reason, reason);
    assert.deepEqual([error.file, error.line], [file, line], text);
  }
  await assert.rejects(loadModel(ini, { features: ["absent.ts"] }), /absent.ts: no such/);
});

Deno.test("a hook that fails on one line spoils no other", async () => {
  using folder = scratch();
  for (const hook of ["edge: (_, { sentence })", "candidate: ({ source: sentence })"]) {
    const body =
      `weights: [1],\n${hook} => { if (sentence.includes("mann")) throw new Error("not him"); return 0; }`;
    const module = folder.write("picky.ts", feature("Picky", body));
    const { code, stdout, stderr } = await cli(
      ["-f", writeToy(folder), "--feature", module],
      "haus\nmann\ndas\n",
    );
    assert.deepEqual([code, stdout], [1, "house\n\nthe\n"]);
    assert.match(stderr, /stdin:2: .*picky.ts:2: the hook \w+ of Picky failed: not him\n/);
  }
});
