// These run on the cluster of `.ci/slurm start` and never on another, since they kill a node.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { cli, ROOT, scratch, testNeeding } from "../support/environment.ts";
import { background, corpus, doneShards, translated } from "./support.ts";

const STATE = "/var/lib/chartloom-test-slurm", PID_FILE = `${STATE}/slurmctld.pid`;
const env = { SLURM_CONF: `${STATE}/slurm.conf` };
const isUp = existsSync(PID_FILE) && existsSync(`/proc/${Number(Deno.readTextFileSync(PID_FILE))}`);
const testWithSlurm = (name: string, fn: () => Promise<void>) =>
  testNeeding("the cluster of .ci/slurm start", isUp, name, fn);

async function call(program: string, ...args: string[]) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, env }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).split("\n").filter(Boolean);
}

function queue(job: string, states: string, format = "%i") {
  return call("squeue", "-hr", `--jobs=${job}`, `--states=${states}`, `--format=${format}`);
}

async function submitted(run: ReturnType<typeof background>) {
  const number = () => run.stderr.match(/Slurm job (\d+)/)?.[1];
  await run.until(() => number());
  return number()!;
}

/** Holds these tasks of an array at their start, until `open`. */
function gates(...tasks: number[]) {
  const folder = scratch(), files = tasks.map((task) => folder.write(`${task}`, ""));
  return {
    env: { ...env, CHARTLOOM_TEST_GATES: folder.path },
    areReached: () => files.every((file) => existsSync(`${file}.reached`)),
    open: () => files.forEach((file) => Deno.removeSync(file)),
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}

const SEARCH = ["--pop-limit", "5"];

function prepare(folder: string, lines: number) {
  const input = `${folder}/in`, output = `${folder}/out`;
  Deno.writeTextFileSync(input, corpus(lines));
  const args = ["bulk", "-i", input, "-o", output, "--executor", "slurm", "--shard-lines", "50"];
  return { input, output, args: [...args, ...SEARCH] };
}

testWithSlurm("Slurm gives translate's bytes past a cancelled task and a dead node", async () => {
  using folder = scratch();
  const odd = `${folder.path}/it's a "job" $HOME \`id\` 100%a \\ ü;`;
  Deno.mkdirSync(odd);
  const { input, output, args } = prepare(odd, 1000);
  using held = gates(0, 1);
  // This default of a user's would hide the tasks from us.
  await using run = background([...args, "--", "--partition", "other", "--comment=a 'b' c"], {
    env: { ...held.env, SQUEUE_PARTITION: "main" },
  });
  const job = await submitted(run);
  assert.deepEqual(await queue(job, "all", "%P %k"), Array(4).fill("other a 'b' c"));
  await run.until(held.areReached, 50);
  try {
    await call(`${ROOT}.ci/slurm`, "kill-node", "node2");
    await run.until(async () => {
      await call("scancel", "--quiet", "--nodelist=node1", "--state=running", job);
      return (await queue(job, "cancelled")).length > 0;
    }, 300);
    held.open();
    assert.equal((await run.end()).code, 0, run.stderr);
  } finally {
    await call(`${ROOT}.ci/slurm`, "start-node", "node2");
  }
  const states = await queue(job, "all", "%T");
  assert.ok(states.includes("CANCELLED") && states.includes("NODE_FAIL"), `${states}`);
  assert.match(run.stderr, /retry 1 of 3/);
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...SEARCH));
  assert.deepEqual(readdirSync(odd).sort(), ["in", "out"]);
});

testWithSlurm("a killed command's tasks stay, and the next run reattaches to them", async () => {
  using folder = scratch();
  const { input, output, args } = prepare(folder.path, 120);
  await using first = background([...args, "--max-tasks", "2", "--", "--hold"], { env });
  const job = await submitted(first);
  await first.end("SIGKILL");
  await using second = background(args, { env });
  await second.until(() => /reattached .*: 2 pending/.test(second.stderr));
  await call("scontrol", "release", job);
  assert.equal((await second.end()).code, 0, second.stderr);
  assert.doesNotMatch(second.stderr, /submitted/);
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...SEARCH));
});

testWithSlurm("a requeued task is waited for, and uses up no retry", async () => {
  using folder = scratch();
  const { input, output, args } = prepare(folder.path, 40);
  using held = gates(0);
  await using run = background([...args, "--retries", "0", "--", "--requeue"], { env: held.env });
  const job = await submitted(run);
  await run.until(held.areReached, 50);
  await call("scontrol", "requeue", job);
  await run.until(() => queue(job, "pending").then(({ length }) => length), 200);
  held.open();
  // Slurm would let two minutes pass first, so that the end of the old run cannot hit the new one.
  await sleep(3000);
  await call("scontrol", "update", `JobId=${job}`, "StartTime=now");
  assert.equal((await run.end()).code, 0, run.stderr);
  assert.equal(run.stderr.match(/submitted/g)?.length, 1);
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...SEARCH));
});

testWithSlurm("Ctrl-C cancels the tasks, and this machine can finish the job", async () => {
  using folder = scratch();
  const { input, output, args } = prepare(folder.path, 400);
  using held = gates(2, 3);
  await using run = background(args, { env: held.env });
  const job = await submitted(run);
  await run.until(() => doneShards(output).length > 0);
  assert.equal((await run.end("SIGINT")).code, 130);
  assert.deepEqual(await queue(job, "pending,running"), []);
  assert.notDeepEqual(await queue(job, "cancelled,completing"), []);
  assert.match((await cli([...args, "--executor", "local"])).stderr, /resuming/);
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...SEARCH));
});

testWithSlurm("sbatch's refusal is passed on; retries end with the tasks' own error", async () => {
  using folder = scratch();
  const { output, args } = prepare(folder.path, 10);
  const refused = await cli([...args, "--", "--partition=absent"], "", { env });
  assert.match(refused.stderr, /sbatch failed: .*invalid partition/i);
  folder.write("out.bulk/job/input/000000", "[");
  const { code, stderr } = await cli([...args, "--retries", "1"], "", { env });
  assert.equal(stderr.match(/submitted/g)?.length, 2);
  assert.match(stderr, /1 shards are missing after 1 retries.*\n.*a task said: .*is damaged/);
  assert.deepEqual([code, existsSync(output)], [1, false]);
});

testWithSlurm("tune finds the same weights on Slurm, and after a kill", async () => {
  using folder = scratch();
  const fixture = `${ROOT}tests/fixtures/tune`, out = `${folder.path}/tuned model`;
  const args = ["tune", "-f", `${fixture}/moses.ini`, "--out", out, "--iterations", "1"]
    .concat("--dev-source", `${fixture}/dev.de`, "--dev-target", `${fixture}/dev.en`);
  const local = await cli(args);
  assert.match(local.stdout, /^LM0= /m);
  args.push("--executor", "slurm", "--shard-lines", "2");
  await using killed = background(args, { env });
  await killed.until(() => /starting weights/.test(killed.stderr));
  await killed.end("SIGKILL");
  const { stdout, stderr } = await cli(args, "", { env });
  assert.match(stderr, /^chartloom: resuming: 3 of 3 lines are done\n.*starting weights/);
  assert.match(stderr, /Slurm job/);
  assert.equal(stdout, local.stdout);
  assert.deepEqual(readdirSync(out).sort(), ["model.bin", "weights.txt"]);
});

Deno.test("without Slurm, the executor says what is missing", async () => {
  using folder = scratch();
  const { code, stderr } = await cli(prepare(folder.path, 1).args, "", {
    env: { PATH: folder.path },
  });
  assert.match(stderr, /squeue is not on the PATH/);
  assert.equal(code, 1);
});

testWithSlurm(
  "training on Slurm gives the bytes of a local run, past a cancelled task",
  async () => {
    using folder = scratch();
    const text = (language: string) =>
      folder.write(
        language,
        Deno.readTextFileSync(`${ROOT}examples/corpus/train.${language}`).repeat(2),
      );
    const args = [
      "train",
      "--source",
      text("de"),
      "--target",
      text("en"),
      "--min-seen",
      "3",
      "--out",
    ];
    const [local, remote] = [`${folder.path}/local`, `${folder.path}/remote`];
    assert.equal((await cli([...args, local])).code, 0);
    using held = gates(0);
    await using run = background([
      ...args,
      remote,
      "--executor",
      "slurm",
      "--max-tasks",
      "2",
      "--",
      "--time=5",
    ], held);
    const job = await submitted(run);
    await run.until(held.areReached, 50);
    await call("scancel", `${job}_0`);
    held.open();
    assert.equal((await run.end()).code, 0, run.stderr);
    assert.match(run.stderr, /alignment: submitted .*retry 1[^]*grammar: submitted/);
    for (const file of ["stages/alignment/alignment.txt", "moses/rule-table", "model.bin"]) {
      assert.deepEqual(
        Deno.readFileSync(`${remote}/${file}`),
        Deno.readFileSync(`${local}/${file}`),
        file,
      );
    }
  },
);
