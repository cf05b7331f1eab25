import assert from "node:assert/strict";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";

const MODEL = `${ROOT}tests/fixtures/tune`;
const ARGS = ["bench", "-f", `${MODEL}/moses.ini`, "--input", `${MODEL}/dev.de`];

Deno.test("bench sweeps settings and peers, and outlives a peer that fails", async () => {
  using folder = scratch();
  // The peer is this decoder's own n-best list, so its scores are known: ours, less the offset.
  const command = `'${Deno.execPath()}' run -A '${ROOT}cli.ts' -f '${MODEL}/moses.ini'` +
    " --threads 1 --n-best 1 --n-best-file {scores}";
  const peers = [{ name: "twin", command, scores: "features", offset: -0.25 }];
  const { code, stdout } = await cli([
    ...ARGS,
    ...["--pop-limit", "5,50", "--peer", "broken=echo no model >&2; exit 3"],
    ...["--peers", folder.write("peers.json", JSON.stringify({ version: 1, peers }))],
    ...["--format", "json", "--plot", `${folder.path}/plot.svg`],
  ]);
  const { rows: [narrow, wide, twin], failures } = JSON.parse(stdout);
  assert.deepEqual([narrow.popLimit, wide.popLimit, wide.deficit], [5, 50, 0]);
  assert.ok(wide.candidatesPerSecond > 0 && wide.peakMegabytes > 10);
  assert.ok(wide.latencyMs.p99 >= wide.latencyMs.median);
  assert.ok(Math.abs(twin.deficit - 0.25) < 1e-3, `${twin.deficit}`);
  assert.match(failures[0].cause, /exited with 3 .*no model/);
  assert.equal(code, 1);
  assert.match(Deno.readTextFileSync(`${folder.path}/plot.svg`), /chartloom, cpu, 1 thread/);
});

Deno.test("bench refuses reference scores that miss a line, before it runs", async () => {
  using folder = scratch();
  const { stderr } = await cli([...ARGS, "--reference-scores", folder.write("scores", "-1\n")]);
  assert.match(stderr, /^chartloom: .*scores: has no score for line 3 of the input\n$/);
});

testWithGpu(
  "bench gives the host's time and the read-backs of a GPU, and of no other",
  async () => {
    const { stdout } = await cli([...ARGS, "--pop-limit", "20", "--device", "cpu,gpu"]);
    const [heading, cpu, gpu] = stdout.split("\n");
    assert.match(heading, /GPU host s +read-backs$/);
    assert.match(cpu, / - +-$/);
    assert.match(gpu, / \d+\.\d\d +[1-9]\d*$/);
  },
);
