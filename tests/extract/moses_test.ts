import assert from "node:assert/strict";
import { readLines } from "../../src/text/lines.ts";
import { parsePenn } from "../../src/text/trees/penn.ts";
import { LabelStatistics } from "../../src/train/grammar/corpus.ts";
import { LOOSE_DEFAULTS } from "../../src/train/grammar/options.ts";
import { DATA, testWithData } from "../support/environment.ts";
import { extract, parseRule } from "./support.ts";

async function first50(name: string) {
  return (await readLines(`${DATA}/multi30k/${name}.gz`)).slice(0, 50);
}

async function assertSameRules(table: ReturnType<typeof parseRule>[], file: string) {
  const occurrences = (await readLines(`${DATA}/extraction/${file}`)).map(parseRule);
  const expected = Map.groupBy(occurrences, (rule) => rule.key);
  assert.deepEqual(table.map((rule) => rule.key).sort(), [...expected.keys()].sort());
  for (const { key, counts, links } of table) {
    const count = expected.get(key)!.reduce((sum, rule) => sum + rule.counts[0], 0);
    assert.ok(Math.abs(counts[2] / count - 1) < 1e-4, `${key}: ${counts[2]}, not ${count}`);
    assert.ok(expected.get(key)!.some((rule) => rule.links === links), key);
  }
}

testWithData("Hiero rules, counts and alignments equal Moses's", async () => {
  const links = await first50("train.en-de.align");
  const { table } = await extract({
    source: await first50("train.de"),
    target: await first50("train.en"),
    alignment: links.map((line) => line.replace(/(\d+)-(\d+)/g, "$2-$1")),
  }, { hiero: LOOSE_DEFAULTS });
  await assertSameRules(table, "hiero-de-en.first50.gz");
});

testWithData("GHKM rules, counts and alignments equal Moses's", async () => {
  const { table } = await extract({
    source: await first50("train.en"),
    target: await first50("train.de"),
    alignment: await first50("train.en-de.align"),
    targetTrees: await readLines(`${DATA}/extraction/first50.de.xml`),
  }, { grammar: "ghkm" });
  await assertSameRules(table, "ghkm-en-de.first50.gz");
});

// Moses ran in two shards, and the model holds the first one's labels.
testWithData("unknown-word labels equal Moses's", async () => {
  const labels: string[] = [];
  const labelId = (label: string) =>
    labels.includes(label) ? labels.indexOf(label) : labels.push(label) - 1;
  const statistics = new LabelStatistics(labelId, false);
  const trees = await readLines(`${DATA}/multi30k/train.de.trees.gz`);
  for (const line of trees.slice(0, 14_500)) statistics.add(parsePenn(line)!);
  const lines = statistics.unknownWordLabels()
    .map(([label, share]) => `${labels[label]} ${Number(share.toPrecision(6))}`);
  assert.deepEqual(lines.sort(), await readLines(`${DATA}/moses/tree-en-de/unknown-lhs`));
});
