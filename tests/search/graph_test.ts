import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import { withMosesFlags } from "../../src/compat/moses/flags.ts";
import { readLines } from "../../src/text/lines.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { Pool, type PoolOptions } from "../../src/translate/stream/pool.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { assertGraphsGiveList, readForest } from "../support/graph_readers.ts";
import { loadPlainModel, plainModel, plainSentence } from "../support/random_model.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY } from "../support/toy_model.ts";

const EXAMPLE = await loadModel(), LINES = await readLines(`${ROOT}examples/input.de`);

Deno.test("a graph's best paths are the decoder's list, under random models", async () => {
  await fc.assert(
    fc.asyncProperty(plainModel, plainSentence, async (plain, tokens) => {
      fc.pre(tokens.length > 0);
      assertGraphsGiveList(await loadPlainModel(plain), tokens.join(" "));
    }),
    { seed: 32, numRuns: 40 },
  );
});

Deno.test("so they are with guesses, offers, lattices, several texts and no parse", async () => {
  assertGraphsGiveList(EXAMPLE, "Die Frau hat einen Gartenbrief an Xy gelesen.");
  assertGraphsGiveList(EXAMPLE, 'Der <n translation="old cur">Hund</n> schläft.', {
    xmlInput: "inclusive",
  });
  assertGraphsGiveList(EXAMPLE, "((('der',0,1),),(('Hund',0,1),('Mann',0,1),),)", {
    inputFormat: "plf",
  });
  assertGraphsGiveList(EXAMPLE, "{n, plural, one {ein Buch} other {zwei Hunde}}");
  assertGraphsGiveList(
    await loadFiles({ ...TOY, glue: "a [X] ||| b [X] ||| 1 ||| 0-0\n" }),
    "das haus",
  );
});

async function printed(options: PoolOptions) {
  const formats: PoolOptions["formats"] = ["search-graph", "hypergraph", "forest"];
  const pool = new Pool(EXAMPLE, {
    ...options,
    nBest: 1,
    graphs: true,
    formats,
    warn: assert.fail,
  });
  try {
    const found = await Promise.all(LINES.map((line) => pool.translate(line)));
    assert.equal(pool.gpuStats.candidates > 0, options.device === "gpu");
    return found.map(({ printed }) => printed);
  } finally {
    pool.close();
  }
}

testWithGpu("graphs have the same bytes on the GPU as on two threads", async () => {
  assert.deepEqual(
    await printed({ device: "gpu", threads: 1 }),
    await printed({ device: "cpu", threads: 2 }),
  );
});

Deno.test("cdec's flag writes a file for each line that was searched", async () => {
  using folder = scratch();
  const { stdout } = await cli(
    ["--forest_output", `${folder.path}/out`, "--threads", "1"],
    "Hund\n\xa0\nMann\n",
  );
  assert.equal(stdout.split("\n").length, 4);
  const forest = readForest(gunzipSync(Deno.readFileSync(`${folder.path}/out/2.bin.gz`)));
  assert.ok(forest.flat().some(({ target }) => target.includes("man")));
});

Deno.test("the peers' flags become ours", async () => {
  using folder = scratch();
  const ours = async (...args: string[]) => (await withMosesFlags(args, assert.fail)).join(" ");
  const graph = (path: string, format: string) =>
    `--search-graph=${path} --search-graph-format=${format}`;
  assert.equal(
    await ours("-osg", "g", "-mbr", "-mbr-size", "9"),
    "--search-graph=g --mbr --mbr-size=9",
  );
  assert.equal(
    await ours("-output-search-graph-hypergraph", "true", "gz", "d"),
    graph("d", "hypergraph-gz"),
  );
  assert.equal(
    await ours("-output-search-graph-hypergraph", "true"),
    graph("hypergraph", "hypergraph"),
  );
  assert.equal(await ours("-O", "d"), graph("d", "cdec"));
  assert.equal(await ours("--forest_output=d"), graph("d", "cdec"));
  const ini = folder.write("cdec.ini", "formalism=scfg\nforest_output = d # here\n");
  assert.equal(await ours("-f", ini), `${graph("d", "cdec")} --config=${ini}`);
  await assert.rejects(ours("-output-search-graph-hypergraph", "true", "bz2"), /txt or gz/);
});
