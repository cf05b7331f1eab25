/** Faults that a test cluster cannot be made to show. Shell scripts stand in for Slurm's commands. */
import assert from "node:assert/strict";
import { chmodSync, existsSync } from "node:fs";
import { reservedOption } from "../../src/translate/bulk/slurm/submission.ts";
import { cli, scratch } from "../support/environment.ts";

/** `$call` counts the calls of the program, and `task` runs the task that sbatch was given. */
const PRELUDE = `#!/bin/bash
cd "$(dirname "$0")"; me=$(basename "$0"); echo "$me $*" >> calls; call=$(grep -c "^$me " calls)
accept() { printf '%q ' "\${@: -6}" > accepted; }
task() { SLURM_ARRAY_TASK_ID=0 bash accepted >&2; }
silence() { echo "$me: error: Socket timed out on send/recv operation" >&2; exit 1; }
`;

async function runOn(changes: Record<string, string>, variables: Record<string, string> = {}) {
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
      folder.write("in", "Der Hund schläft.\n"),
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
