import assert from "node:assert/strict";
import { formatWeights } from "../../src/model/weights.ts";
import { readDevelopmentSet } from "../../src/train/tune/development_set.ts";
import { tuneModel } from "../../src/train/tune/tune_model.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

const [CONFIG, SOURCE, TARGET] = ["moses.ini", "dev.de", "dev.en"]
  .map((name) => `${ROOT}tests/fixtures/tune/${name}`);

Deno.test("tuning in shards finds the weights of tuning in memory, from text or trees", async () => {
  using folder = scratch();
  const model = await loadModel(CONFIG),
    set = (await readDevelopmentSet({ devSource: [SOURCE], devTarget: [TARGET] }))!;
  const { weights } = await tuneModel(model, set, { iterations: 2 });
  const trees = set.sources.map((line) =>
    line ? `(S\n  ${line.replace(/\S+/g, "(NN $&)")})\n` : "(())\n"
  );
  const sources = { text: SOURCE, penn: folder.write("trees", trees.join("")) };
  for (const [format, source] of Object.entries(sources)) {
    const { stdout, stderr } = await cli([
      ...["tune", "-f", CONFIG, "--dev-source", source, "--dev-target", TARGET],
      ...[
        "--input-format",
        format,
        "--out",
        folder.path,
        "--iterations",
        "2",
        "--shard-lines",
        "2",
      ],
    ]);
    assert.equal(stdout, formatWeights({ ...model, weights }), stderr);
  }
});
