import assert from "node:assert/strict";
import { readLines } from "../../src/text/lines.ts";
import type { TrainingPlan } from "../../src/train/options.ts";
import { buildParts } from "../../src/train/train.ts";
import { memoryWatch, roomForRules } from "../../src/train/workspace/memory.ts";
import { Workspace } from "../../src/train/workspace/workspace.ts";
import { ROOT, scratch } from "../support/environment.ts";

const MIB = 2 ** 20;

Deno.test("a grammar that does not fit loses its rare rules, and says how to get it again", async () => {
  using folder = scratch();
  const build = async (chosen: Partial<TrainingPlan>) => {
    const lines: string[] = [];
    const plan: TrainingPlan = {
      source: [`${ROOT}examples/corpus/train.de`],
      target: [`${ROOT}examples/corpus/train.en`],
      out: folder.path,
      extraction: { grammar: "hiero" },
      alignTension: 4,
      lmOrder: 2,
      lmPrune: [0],
      maxLength: 80,
      maxRatio: 9,
      popLimit: 100,
      tuning: {},
      threads: 1,
      memory: 2048 * MIB,
      ...chosen,
    };
    using workspace = await Workspace.open(
      folder.path,
      plan,
      (line, stage) => lines.push(`${stage}: ${line}`),
    );
    await buildParts(workspace, plan);
    return { log: lines.join("\n"), rules: await readLines(`${folder.path}/grammar/rule-table`) };
  };
  const whole = await build({});
  assert.doesNotMatch(whole.log, /left out|room for/);
  assert.match((await build({ memory: 512 * MIB })).log, /grammar: .* \(kept\)/);

  const cramped = await build({ memory: MIB });
  const room = await roomForRules(MIB, [`${folder.path}/lm0/lm0.arpa`]);
  assert.ok(cramped.rules.length <= room && room < whole.rules.length);
  const [, minSeen] = /fits in --memory, as by --min-seen ([\d.]+)/.exec(cramped.log)!;
  assert.deepEqual((await build({})).rules, whole.rules);
  assert.deepEqual((await build({ minSeen: Number(minSeen) })).rules, cramped.rules);

  const forced = await build({ memory: MIB, minCount: 0 });
  assert.ok(forced.rules.length > room);
  assert.match(forced.log, /--memory has room for only about/);
});

Deno.test("a stage that passes the limit is named, and later ones are not blamed for it", () => {
  const lines: string[] = [];
  const peaks = [200, 400, 410, 600];
  const check = memoryWatch(
    256 * MIB,
    (line, stage) => lines.push(`${stage}: ${line}`),
    () => peaks.shift()! * MIB,
  );
  ["corpus", "lm0", "grammar", "tuning"].forEach((stage) => check(stage));
  assert.equal(lines.length, 2);
  assert.match(lines[0], /^lm0: took 400M, more than --memory 256M; .*--lm-prune/);
  assert.match(lines[1], /^tuning: took 600M.*--min-seen/);
});
