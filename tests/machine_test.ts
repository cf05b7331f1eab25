/** Limits and faults of other people's machines. */
import assert from "node:assert/strict";
import { chmodSync, cpSync, mkdirSync } from "node:fs";
import { cgroupMemory, GIB, peakMemory } from "../src/machine.ts";
import { defaultMemory } from "../src/train/workspace/memory.ts";
import { Workspace } from "../src/train/workspace/workspace.ts";
import { WorkFolder } from "../src/translate/bulk/work_folder.ts";
import { ROOT, scratch, testNeeding } from "./support/environment.ts";
import { quote, shellIn, userShell } from "./support/shell.ts";

const testOnLinux = (name: string, fn: () => void | Promise<void>) =>
  testNeeding("Linux", Deno.build.os === "linux", name, fn);

function replacing(holder: object, key: string, value: unknown) {
  const own = Reflect.get(holder, key);
  Reflect.set(holder, key, value);
  return { [Symbol.dispose]: () => void Reflect.set(holder, key, own) };
}

/** The files of a process with this /proc/self/cgroup, and these below /sys/fs/cgroup. */
const system = (groups: string, files: Record<string, number | string>) => (path: string) =>
  path === "/proc/self/cgroup" ? groups : `${files[path.replace("/sys/fs/cgroup/", "")] ?? ""}\n`;

const JOB = "system.slice/slurmstepd.scope/job_7";
const SLURM_V2 = system(`0::/${JOB}/step_batch/user/task_0\n`, {
  [`${JOB}/memory.max`]: GIB / 2,
  [`${JOB}/step_batch/user/memory.max`]: GIB,
  [`${JOB}/step_batch/user/task_0/memory.max`]: "max",
});

Deno.test("the least limit of any parent cgroup counts, in both versions", () => {
  assert.equal(cgroupMemory(SLURM_V2), GIB / 2);
  const job = "slurm/uid_1/job_7", unlimited = "9223372036854771712";
  const v1 = system(`5:cpu,cpuacct:/other\n4:memory:/${job}/step_0/task_0\n0::/\n`, {
    "memory/memory.limit_in_bytes": unlimited,
    "memory/other/memory.limit_in_bytes": GIB,
    [`memory/${job}/memory.limit_in_bytes`]: 4 * GIB,
    [`memory/${job}/step_0/task_0/memory.limit_in_bytes`]: unlimited,
  });
  assert.equal(cgroupMemory(v1), 4 * GIB);
  // A container sees its own group at the top, under whatever name.
  const container = system("4:memory:/docker/ab12\n", { "memory/memory.limit_in_bytes": GIB });
  assert.equal(cgroupMemory(container), GIB);
  assert.equal(cgroupMemory(system("0::/\n", { "memory.max": "max", "memory.high": GIB })), GIB);
  assert.equal(cgroupMemory(system("", {})), Infinity);
});

Deno.test("the default memory is half of a Slurm job's", () => {
  {
    using _files = replacing(Deno, "readTextFileSync", SLURM_V2);
    assert.equal(defaultMemory(), GIB / 4);
  }
  const under = (variables: Record<string, string>) => {
    using _variables = replacing(Deno.env, "get", (name: string) => variables[name]);
    return defaultMemory();
  };
  assert.equal(under({ SLURM_MEM_PER_NODE: "1024" }), GIB / 2);
  assert.equal(under({ SLURM_MEM_PER_CPU: "256", SLURM_CPUS_ON_NODE: "4" }), GIB / 2);
  assert.equal(under({ SLURM_MEM_PER_NODE: "0" }), under({}));
});

Deno.test("peak memory is right whether macOS gives it in bytes or in KiB", () => {
  const { rss } = Deno.memoryUsage(), peak = 1024 * Math.ceil(3 * rss / 1024);
  assert.equal(peakMemory(peak, "darwin"), peak);
  assert.equal(peakMemory(peak / 1024, "darwin"), peak);
  assert.ok(peakMemory() > rss / 2 && peakMemory() < 100 * rss);
});

Deno.test("train and bulk go on where the file system has no locks", async () => {
  using folder = scratch();
  const refuse = () => Promise.reject(new Error("Function not implemented (os error 38)"));
  using _locks = replacing(Deno.FsFile.prototype, "tryLock", refuse);
  const said: string[] = [], machine = { threads: 1, memory: GIB };
  using _train = await Workspace.open(`${folder.path}/a`, machine, (line) => said.push(line));
  using _bulk = await WorkFolder.claim(`${folder.path}/b`);
  assert.match(said.join(), /a: the file system has no locks/);
});

testOnLinux("the launcher explains a ulimit -v under which Deno cannot start", async () => {
  using folder = scratch();
  mkdirSync(`${folder.path}/node_modules/@deno/linux`, { recursive: true });
  cpSync(`${ROOT}bin`, `${folder.path}/bin`, { recursive: true });
  const deno = `#!/bin/sh\nexec ${quote(Deno.execPath())} eval 'console.log("started")'\n`;
  chmodSync(folder.write("node_modules/@deno/linux/deno", deno), 0o755);
  const under = (kib: number) => shellIn(folder.path)(`ulimit -v ${kib}; sh bin/chartloom`);
  await assert.rejects(under(33 * 2 ** 20 - 1), /exit code 1:\nchartloom: ulimit -v is 33791 MiB/);
  assert.equal(await under(33 * 2 ** 20), "started\n");
});

testOnLinux("under ulimit -v, only the threads that fit are started", async () => {
  using folder = scratch();
  const output = await userShell(folder)(`ulimit -c 0 -v ${33 * 2 ** 20}
    for _ in $(seq 600); do echo "Der Hund schläft."; done > input
    chartloom --threads 16 --device cpu --input input 2>&1 | uniq -c`);
  assert.match(output, /^.*room for [1-3] of 16 threads.*\n +600 The dog is sleeping\.\n$/);
});
