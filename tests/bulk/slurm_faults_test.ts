/** Faults that a test cluster cannot be made to show. Shell scripts stand in for Slurm's commands. */
import assert from "node:assert/strict";
import { chmodSync, existsSync, readdirSync } from "node:fs";
import { reservedOption } from "../../src/translate/bulk/slurm/submission.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

/**
 * `$call` counts the calls of the program. `task` runs the task that sbatch was given, and `script`
 * the batch script around it.
 */
const PRELUDE = `#!/bin/bash
cd "$(dirname "$0")"; me=$(basename "$0"); echo "$me $*" >> calls; call=$(grep -c "^$me " calls)
accept() { printf '%q ' "\${@: -6}" > accepted; }
task() { SLURM_ARRAY_TASK_ID=0 bash accepted >&2; }
script() { while [[ $1 == -* ]]; do shift; done; SLURM_ARRAY_JOB_ID=7 sh "$@"; }
full() {
  echo "sbatch: error: $1" >&2
  echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
  exit 1
}
silence() { echo "$me: error: Socket timed out on send/recv operation" >&2; exit 1; }
`;

async function runOn(
  changes: Record<string, string>,
  variables: Record<string, string> = {},
  lines = 1,
) {
  using folder = scratch();
  const programs = {
    sbatch: 'accept "$@"; task; echo 7',
    scontrol: "echo MaxArraySize = 9",
    squeue: "",
    scancel: "",
    ...changes,
  };
  for (const [name, script] of Object.entries(programs)) {
    chmodSync(folder.write(name, `${PRELUDE}${script}\nexit 0\n`), 0o755);
  }
  const calls = folder.write("calls", ""), output = `${folder.path}/out`;
  const { code, stderr } = await cli(
    [
      "bulk",
      "-i",
      folder.write("in", "Der Hund schläft.\n".repeat(lines)),
      "--shard-lines=1",
      "-o",
      output,
      "--executor",
      "slurm",
      "--retries",
      "0",
    ],
    "",
    { env: { PATH: `${folder.path}:${Deno.env.get("PATH")}`, ...variables } },
  );
  const log = Deno.readTextFileSync(calls),
    text = existsSync(output) ? Deno.readTextFileSync(output) : stderr;
  return { code, text, log, submissions: log.match(/^sbatch /gm)?.length ?? 0 };
}

const DONE = "The dog is sleeping.\n";

Deno.test("scontrol and sbatch are called again after a time-out", async () => {
  const { text, submissions } = await runOn({
    scontrol: "[ $call = 1 ] && silence; echo MaxArraySize = 9",
    sbatch: '[ $call = 1 ] && silence; accept "$@"; task; echo 7',
  });
  assert.deepEqual([text, submissions], [DONE, 2]);
});

Deno.test("a job that was accepted without an answer is found, not submitted twice", async () => {
  const { text, submissions } = await runOn({
    sbatch: 'accept "$@"; silence',
    squeue: "[ -e accepted ] && task && echo 'RUNNING|None|7'",
  });
  assert.deepEqual([text, submissions], [DONE, 1]);
});

Deno.test("a task that is COMPLETING for a while may still run again", async () => {
  const { text } = await runOn({
    sbatch: 'accept "$@"; echo 7',
    squeue: "[ -e accepted ] && echo 'COMPLETING|BeginTime|7'; [ $call = 12 ] && task",
  });
  assert.equal(text, DONE);
});

Deno.test("a result that shows after its task has ended is waited for", async () => {
  const { text } = await runOn({
    sbatch: 'accept "$@"; echo 7',
    squeue: "[ -e accepted ] && echo 'COMPLETED|None|7'; [ $call = 12 ] && task",
  });
  assert.equal(text, DONE);
});

Deno.test("an array that passes MaxSubmitJobs is made smaller", async () => {
  const sbatch = `last=$(grep -oP '(?<=--array=0-)\\d+' <<< "$*")
    [ $last -ge 2 ] && full QOSMaxSubmitJobPerUserLimit
    for i in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$i script "$@"; done; echo 7`;
  const { text, log } = await runOn({ sbatch }, {}, 7);
  assert.deepEqual([text, log.match(/(?<=--array=)\S+/g)], [DONE.repeat(7), ["0-6", "0-3", "0-1"]]);
});

Deno.test("a full queue is waited for, and any other limit is passed on", async () => {
  const waited = await runOn({
    sbatch: '[ $call = 1 ] && full AssocMaxSubmitJobLimit; accept "$@"; task; echo 7',
  });
  assert.deepEqual([waited.text, waited.submissions], [DONE, 2]);
  const { code, text, submissions } = await runOn(
    { sbatch: "full QOSMaxWallDurationPerJobLimit" },
    {},
    4,
  );
  assert.deepEqual([code, submissions], [1, 1]);
  assert.match(text, /QOSMaxWallDurationPerJobLimit/);
});

Deno.test("a task has a Deno cache of its own, which has our packages and goes with it", async () => {
  using folder = scratch();
  const needsPackage = import.meta.resolve("../../src/languages/german/trees/tiger_xml.ts");
  await import(needsPackage);
  const probe = folder.write(
    "probe.ts",
    `import ${JSON.stringify(needsPackage)};
    const cache = Deno.env.get("DENO_DIR");
    console.log(Deno.lstatSync(cache + "/dep_analysis_cache_v2").isFile, cache);`,
  );
  // The probe takes the place of the task's program, and may fetch nothing.
  const sbatch = `script "\${@:1:$#-2}" --cached-only ${probe}; cat */job/slurm/*.log >> calls
    accept "$@"; task; echo 7`;
  const { log } = await runOn({ sbatch }, { TMPDIR: folder.path });
  assert.ok(log.includes(`\ntrue ${folder.path}/`), log);
  assert.deepEqual(readdirSync(folder.path), ["probe.ts"]);
});

Deno.test("a task finds packages as the command from npm does", async () => {
  const map = `${ROOT}bin/imports/nested.json`;
  const { text, log } = await runOn(
    { sbatch: 'SLURM_ARRAY_TASK_ID=0 script "$@"; echo 7' },
    { CHARTLOOM_IMPORT_MAP: map },
  );
  assert.equal(text, DONE);
  assert.ok(log.includes(` --import-map ${map} `));
});

Deno.test("a node with too low a ulimit -v says so", async () => {
  const { text } = await runOn({
    sbatch: 'ulimit -v 8000000; SLURM_ARRAY_TASK_ID=0 script "$@"; touch accepted; echo 7',
    squeue: "[ -e accepted ] && echo 'FAILED|None|7'",
  });
  assert.match(text, /a task said: ulimit -v on this node is below the 33 GiB/);
});

Deno.test("no job is left on a cluster that cannot be followed", async () => {
  const refused = await runOn({}, { SBATCH_CLUSTERS: "other" });
  assert.deepEqual([refused.code, refused.submissions], [2, 0]);
  assert.match(refused.text, /SBATCH_CLUSTERS/);
  const { text, log } = await runOn({ sbatch: "echo '7;other'" });
  assert.match(text, /sent job 7 to the cluster other/);
  assert.match(log, /^scancel --clusters=other 7$/m);
});

Deno.test("an option that would lose the tasks is known in any spelling", () => {
  for (const option of ["--clusters=b", "--job=x", "--arr", "-Mb", "-HW", ":"]) {
    assert.equal(reservedOption(["-pmain", option]), option);
  }
  assert.equal(
    reservedOption(["--account=a", "-pJam", "--wait-all-nodes=1", "--requeue"]),
    undefined,
  );
});
