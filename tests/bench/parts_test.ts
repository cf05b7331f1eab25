// deno-lint-ignore-file no-import-prefix -- the source names this package so
import assert from "node:assert/strict";
import { SaxesParser } from "npm:saxes@6.0.0";
import { formatTable } from "../../src/commands/bench.ts";
import { measurePeer, readPeers } from "../../src/measure/speed/peers.ts";
import { plotSvg } from "../../src/measure/speed/plot.ts";
import { deficit, percentile, type Report } from "../../src/measure/speed/results.ts";
import {
  parseScoreList,
  scoresOfInput,
  weighFeatures,
} from "../../src/measure/speed/score_lists.ts";
import { scratch } from "../support/environment.ts";

Deno.test("score lists give each sentence's first entry, and name what is wrong", () => {
  const read = (...lines: string[]) =>
    scoresOfInput(parseScoreList(lines, "f"), ["a", "", "b"], "f");
  const nBest = ["2 ||| x ||| A=1 ||| -3 ||| 0-0", "0 ||| ||| ||| -1", "0 ||| y ||| ||| -2"];
  assert.deepEqual(read(...nBest), [-1, null, -3]);
  assert.deepEqual(read("-1", "", "-3e0"), [-1, null, -3]);
  assert.throws(() => read("-1"), /f: has no score for line 3/);
  assert.throws(() => read("-1", "a man"), /f:2: expected a number/);
  assert.throws(() => read("0 ||| x ||| -1"), /f:1: expected `id/);
});

Deno.test("feature values are weighed in Moses's and cdec's notations", () => {
  const weights = new Map([["LM", [2]], ["TM", [1, 10]]]);
  const weigh = (features: string) =>
    weighFeatures({ features, total: 0, at: { file: "f" } }, weights);
  assert.equal(weigh(" LM= -3 TM= 1 2 "), 15);
  assert.equal(weigh("TM=4 LM=-0.5"), 3);
  assert.throws(() => weigh("LM= 1 2"), /no weight for value 2 of "LM"/);
});

Deno.test("deficits and percentiles follow their definitions", () => {
  assert.equal(deficit([-2, null, -1], [-1, 0, -1.5]), 0.25);
  const hundred = Array.from({ length: 100 }, (_, i) => 100 - i);
  assert.deepEqual([50, 99].map((percent) => percentile(hundred, percent, Number)), [50, 99]);
});

Deno.test("a peer's slots are filled, and its scores recomputed and offset", async () => {
  using scratchFolder = scratch();
  const folder = `${scratchFolder.path}/it's {pop} $HOME`;
  Deno.mkdirSync(folder);
  const command =
    `awk -v p={pop} '{ print NR - 1, "||| x ||| A=", NF * p, "||| 99" }' {input} >{scores}`;
  const { scores } = await measurePeer(
    { name: "p", command, scores: "features", offset: 0.5 },
    { system: "p", device: null, threads: null, popLimit: 10 },
    {
      input: ["a b", "c"],
      folder,
      weighing: {
        weights: new Map([["A", [2]]]),
        unprinted: [new Map([["Unknown", -100]]), new Map([["A", 7]])],
      },
    },
  );
  assert.deepEqual(scores, [-59.5, 20.5]);
});

Deno.test("a peers file with a wrong field is refused by name", async () => {
  using folder = scratch();
  const read = (peer: unknown) =>
    readPeers(folder.write("p.json", JSON.stringify({ version: 1, peers: [peer] })));
  await assert.rejects(read(null), /peer 1: "name" must be text/);
  await assert.rejects(read({ name: "a", command: "b", ofset: 1 }), /"ofset" is not one of/);
  await assert.rejects(read({ name: "a", command: "b", popLimits: [0] }), /"popLimits" must be/);
});

const NAME = '<b>"A" & B';
const REPORT: Report = {
  version: 1,
  model: "m",
  input: "i",
  sentences: 9,
  repeats: 1,
  machine: { cpu: "", cores: 1, deno: "" },
  reference: "r",
  workingPoint: 0.002,
  failures: [],
  rows: [[10, 900, 0.03], [100, 200, 0.002], [1000, 20, -0.001]].map((
    [popLimit, speed, deficit],
  ) => ({
    system: NAME,
    device: null,
    threads: null,
    popLimit,
    sentencesPerSecond: speed,
    candidatesPerSecond: null,
    deficit,
    loadSeconds: 1,
    decodeSeconds: 9 / speed,
    latencyMs: null,
    peakMegabytes: null,
  })),
};

Deno.test("the table names the fastest setting within the working point", () => {
  assert.match(formatTable(REPORT), /pop 100: 200 sentences\/s$/);
  const rows = REPORT.rows.map((row) => ({ ...row, sentencesPerSecond: null }));
  assert.match(formatTable({ ...REPORT, rows }), /too little text/);
});

Deno.test("the plot is XML, keeps names as text, and puts faster points higher", () => {
  const parser = new SaxesParser();
  const texts: string[] = [], points: number[][] = [];
  parser.on("text", (text) => texts.push(text));
  parser.on("opentag", ({ name, attributes }) => {
    if (name === "circle") points.push([+attributes.cx, +attributes.cy]);
  });
  parser.write(plotSvg(REPORT)).close();
  assert.ok(texts.includes(NAME));
  const [[x10, y10], [x100, y100], [x1000, y1000]] = points;
  assert.ok(x10 > x100 && x100 > x1000 && y10 < y100 && y100 < y1000);
  for (const count of [0, 1]) {
    assert.doesNotMatch(plotSvg({ ...REPORT, rows: REPORT.rows.slice(0, count) }), /NaN|Infinity/);
  }
});
