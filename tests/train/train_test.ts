import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readLines } from "../../src/text/lines.ts";
import { cli, DATA, ROOT, scratch, spawnCli, testWithData } from "../support/environment.ts";

const CORPUS = `${ROOT}examples/corpus`;
const EXAMPLE = [
  "--source",
  `${CORPUS}/train.de`,
  "--target",
  `${CORPUS}/train.en`,
  "--lm-prune=0",
];
const TUNED = [
  ...EXAMPLE,
  "--dev-source",
  `${CORPUS}/dev.de`,
  "--dev-target",
  `${CORPUS}/dev.en`,
  "--iterations",
  "2",
];

async function train(out: string, ...args: string[]) {
  const { code, stdout, stderr } = await cli(["train", "--out", out, "--threads", "1", ...args]);
  assert.equal(code, 0, stderr);
  assert.equal(stdout, "");
  return [...stderr.matchAll(/^chartloom: (\w+): .* \([\d.]+ s\)$/gm)].map(([, stage]) => stage);
}

async function translate(model: string, text: string, ...args: string[]) {
  const { code, stdout, stderr } = await cli(["-f", model, "--threads", "1", ...args], text);
  assert.equal(code, 0, stderr);
  return stdout;
}

function modelFiles(out: string) {
  return ["model.bin", "weights.txt", "moses/moses.ini", "moses/rule-table", "moses/lm0.arpa"]
    .map((name) => Deno.readFileSync(`${out}/${name}`));
}

/** Starts training and kills it as soon as it has printed `sign`. */
async function killAt(sign: string, args: string[]) {
  const child = spawnCli(["train", ...args], { stdin: "null", stdout: "null" });
  let seen = "";
  for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
    if (!seen.includes(sign) && (seen += text).includes(sign)) child.kill("SIGKILL");
  }
  assert.equal((await child.status).signal, "SIGKILL", seen);
}

Deno.test("train on the example corpus", async (t) => {
  using folder = scratch();
  const out = `${folder.path}/a model`;
  await train(out, ...TUNED);
  const files = modelFiles(out);

  await t.step("raw text comes out cased and punctuated", async () => {
    assert.equal(
      await translate(
        out,
        "Die Frau hat einen Brief gelesen.\n\nPeter sagt: „Der Garten ist schön.“\nWo ist Zoë?\n",
      ),
      'The woman has read a letter.\n\nPeter says: "The garden is beautiful."\nWhere is Zoë?\n',
    );
  });

  await t.step("the export translates tokens", async () => {
    assert.doesNotMatch(Deno.readTextFileSync(`${out}/moses/moses.ini`), /resources|\//);
    assert.equal(
      await translate(`${out}/moses/moses.ini`, "das Haus ist rot .\n"),
      "the house is red .\n",
    );
  });

  await t.step("killed again and again, on two threads, it ends with the same bytes", async () => {
    const other = `${folder.path}/killed`;
    for (
      const sign of [
        "language is",
        "corpus: ",
        "checks: ",
        "lm0: ",
        "alignment: ",
        "grammar: ",
        "dictionary: ",
        "tuning: starting",
      ]
    ) {
      await killAt(sign, ["--out", other, "--threads", "2", ...TUNED]);
    }
    assert.deepEqual(await train(other, ...TUNED, "--threads", "2"), ["tuning", "model"]);
    assert.deepEqual(modelFiles(other), files);
  });

  await t.step("a rerun redoes only what a change reaches", async () => {
    assert.deepEqual(await train(out, ...TUNED), []);
    assert.deepEqual(await train(out, ...EXAMPLE, "--lm-order", "2"), ["checks", "lm0", "model"]);
  });

  await t.step("the user's files replace stages", async () => {
    const own = `${folder.path}/own`;
    const stages = await train(
      own,
      ...EXAMPLE,
      "--rule-table",
      `${out}/moses/rule-table`,
      "--glue-grammar",
      `${out}/moses/glue-grammar`,
      "--lm",
      `${out}/moses/lm0.arpa`,
      "--monolingual",
      `${CORPUS}/dev.en`,
      "--weights",
      folder.write("w", "LM1= 0.125\n"),
    );
    assert.ok(!stages.includes("alignment"));
    assert.match(Deno.readTextFileSync(`${own}/weights.txt`), /^LM0= 0.25\nLM1= 0.125\n/);
    assert.equal(await translate(own, "Das Haus ist rot.\n"), "The house is red.\n");
  });
});

Deno.test("train counts the pairs it drops, and carries reserved tokens through", async () => {
  using folder = scratch();
  const out = `${folder.path}/out`;
  const { stderr } = await cli([
    "train",
    "--out",
    out,
    "--tokenized",
    "--max-length",
    "4",
    "--max-ratio",
    "2",
    "--source",
    folder.write("s", "[a] |||\n\nb b b b b\nc\n<s> d\n"),
    "--target",
    folder.write("t", "||| [A]\nX\nB B B\nC C C\n</s> D\n"),
    "--alignment",
    folder.write("a", "0-1 1-0\n\n4-2\n0-0\n0-0 1-1\n"),
  ]);
  assert.match(
    stderr,
    /2 of 5 pairs; dropped 1 with an empty side, 1 over --max-length 4 and 1 over/,
  );
  assert.equal(await translate(out, "[a]\n<s> d\nc\n"), "[A]\n</s> D\nc\n");
});

Deno.test("a model with split compounds translates one that it never saw", async () => {
  using folder = scratch();
  await train(folder.path, ...EXAMPLE, "--split-compounds");
  assert.match(
    await translate(folder.path, "Das Gartenhaus ist klein.\n"),
    /^The garden house is small/,
  );
});

Deno.test("train stops at once on bad input or usage", async () => {
  using folder = scratch();
  const out = `${folder.path}/out`;
  const three = folder.write("three", "a b\nb c\nc a\n");
  const cases: [string[], number, RegExp][] = [
    [
      ["--source", three, "--target", folder.write("two", "a\nb\n")],
      1,
      /two: has 2 lines, but .*three has 3/,
    ],
    [["--alignment", folder.write("few", "0-0\n")], 1, /few: has 1 lines?, but .*three has 3/],
    [["--monolingual", folder.write("mono", "a\n<unk>\n")], 1, /mono:2: <unk> is reserved/],
    [["--lm", `${out}/stages/corpus/target.txt`], 1, /copy it elsewhere/],
    [["--grammar", "ghkm"], 2, /needs --target-trees/],
    [["--dev-source", three], 2, /needs --dev-target/],
    [["--lm-prune", "0,2,1"], 2, /may not fall/],
  ];
  for (const [args, code, message] of cases) {
    const result = await cli([
      "train",
      "--tokenized",
      "--source",
      three,
      "--target",
      three,
      "--out",
      out,
      ...args,
    ]);
    assert.match(result.stderr, message);
    assert.equal(result.code, code);
  }
  assert.ok(!existsSync(`${out}/stages/grammar`));
});

testWithData(
  "a string-to-tree model from raw text and trees gives back a training sentence",
  async () => {
    using folder = scratch();
    const slice = async (name: string, path: string) =>
      folder.write(
        name,
        `${(await readLines(`${DATA}/multi30k/${path}`)).slice(0, 200).join("\n")}\n`,
      );
    const out = `${folder.path}/out`;
    await train(
      out,
      "--grammar",
      "ghkm",
      "--source",
      await slice("en", "raw/train.en.gz"),
      "--target",
      await slice("de", "raw/train.de.gz"),
      "--target-trees",
      await slice("trees", "train.de.trees.gz"),
    );
    assert.match(Deno.readTextFileSync(`${out}/moses/moses.ini`), /\[unknown-lhs\]/);
    assert.equal(
      await translate(out, "A man is smiling at a stuffed lion\n"),
      "Ein Mann lächelt einen ausgestopften Löwen an.\n",
    );
  },
);
