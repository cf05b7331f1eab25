import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import { seededRandom } from "../../src/random.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { background, corpus, doneShards, translated } from "./support.ts";

const bulk = (input: string, output: string, ...options: string[]) =>
  cli(["bulk", "--input", input, "--output", output, ...options]);

Deno.test("bulk, killed five times, keeps its shards and gives the bytes of translate", async () => {
  using folder = scratch();
  const input = folder.write("in", corpus(16000)), output = `${folder.path}/out`;
  const search = ["--pop-limit", "5", "--threads", "2"], random = seededRandom(9);
  const args = ["bulk", "-i", input, "-o", output, "--shard-lines", "37", ...search];
  const stamps = new Map();
  for (let kill = 0; kill < 5; kill++) {
    await using run = background(args);
    // The first kill comes while the input is being split.
    const target = doneShards(output).length + 1 + 8 * random();
    await run.until(
      () => kill ? doneShards(output).length >= target : existsSync(`${output}.bulk/job/input`),
      1,
    );
    await sleep(10 * random());
    assert.equal((await run.end("SIGKILL")).signal, "SIGKILL", run.stderr);
    assert.ok(!existsSync(output));
    for (const name of doneShards(output)) {
      const stamp = Deno.statSync(`${output}.bulk/job/done/${name}`).ino;
      assert.equal(stamps.get(name) ?? stamp, stamp, `shard ${name} was translated again`);
      stamps.set(name, stamp);
    }
  }
  assert.match((await cli(args)).stderr, RegExp(`resuming: ${37 * stamps.size} of 16000 lines`));
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...search));
  assert.deepEqual(readdirSync(folder.path).sort(), ["in", "out"]);
});

Deno.test("an unfinished job is guarded, and mended", async (t) => {
  using folder = scratch();
  const text = corpus(1000), input = folder.write("in", text), output = `${folder.path}/out`;
  const options = ["--shard-lines", "10", "--pop-limit", "5"];
  {
    await using run = background(["bulk", "-i", input, "-o", output, ...options]);
    await run.until(() => doneShards(output).length >= 3, 1);
    run.pause();
    await t.step("against a second command", async () => {
      assert.match((await bulk(input, output, ...options)).stderr, /another command is working/);
    });
  }
  const changes = {
    "input": ["--input", folder.write("other", text.replace(" 999 ", " 998 "))],
    "model": ["-f", `${ROOT}tests/fixtures/tune/moses.ini`],
    "weights": ["--weights", folder.write("weights", "LM0= 0.123\n")],
    "pop limit (it was 5)": ["--pop-limit", "6"],
    "max gap": ["--max-gap", "3"],
    "output format": ["--format", "jsonl"],
    "--shard-lines": ["--shard-lines", "11"],
  };
  const kept = doneShards(output);
  for (const [name, change] of Object.entries(changes)) {
    await t.step(`against another ${name}`, async () => {
      const { code, stderr } = await bulk(input, output, ...options, ...change);
      assert.ok(stderr.includes(`differs in: ${name}`), stderr);
      assert.deepEqual([code, doneShards(output)], [1, kept]);
    });
  }
  await t.step("but goes on with other threads, a moved input and damaged shards", async () => {
    const [first, second, third] = kept.map((name) => `${output}.bulk/job/done/${name}`);
    Deno.truncateSync(first, Deno.statSync(first).size - 1);
    Deno.copyFileSync(third, second);
    const moved = folder.write("moved.gz", gzipSync(text));
    const { stderr } = await bulk(moved, output, ...options, "--threads", "1");
    assert.equal(stderr.match(/is damaged or from another job/g)?.length, 2);
    assert.equal(Deno.readTextFileSync(output), await translated(input, "--pop-limit", "5"));
  });
});

Deno.test("a failed write keeps the shards and the older output", async () => {
  using folder = scratch();
  const input = folder.write("in", corpus(100)), output = folder.write("out", "older\n");
  const args = ["bulk", "-i", input, "-o", output, "--shard-lines", "10"];
  // A limit on file size stands in for a full disk: shards fit, and their join does not.
  const limited = await new Deno.Command("sh", {
    args: ["-c", 'trap "" XFSZ; ulimit -f 8; exec "$@"', "sh", Deno.execPath(), "run", "-A"]
      .concat(`${ROOT}cli.ts`, args),
    env: { DENO_NO_UPDATE_CHECK: "1" },
  }).output();
  assert.match(new TextDecoder().decode(limited.stderr), /^chartloom: .*File too large/m);
  assert.deepEqual([limited.code, Deno.readTextFileSync(output)], [1, "older\n"]);
  assert.match((await cli(args)).stderr, /resuming: 100 of 100 lines/);
  assert.equal(Deno.readTextFileSync(output), await translated(input));
});

for (const options of ["--n-best 3 --distinct", "--format jsonl", "--format jsonl --n-best 2"]) {
  Deno.test(`bulk ${options} numbers its lines as translate does`, async () => {
    using folder = scratch();
    const input = folder.write("in", corpus(8)), output = `${folder.path}/out.gz`;
    await bulk(input, output, "--shard-lines", "3", ...options.split(" "));
    const written = gunzipSync(Deno.readFileSync(output)).toString();
    assert.equal(written, await translated(input, ...options.split(" ")));
  });
}

Deno.test("a bad line is reported by its number in the corpus and left empty", async () => {
  using folder = scratch();
  const bytes = Uint8Array.from("Hund\nHund\nM\xe4nner\nHund", (c) => c.charCodeAt(0));
  const input = folder.write("in", bytes), output = `${folder.path}/out`;
  const { code, stderr } = await bulk(input, output, "--shard-lines", "2");
  assert.match(stderr, /^chartloom: [^:]*in:3: the line is not valid UTF-8/m);
  assert.deepEqual([code, Deno.readTextFileSync(output)], [1, await translated(input)]);
});

Deno.test("a tree of several lines is never cut by a shard", async () => {
  using folder = scratch();
  const word = (i: number, form: string, head: number) =>
    `${i}\t${form}\t_\tNOUN\tNN\t_\t${head}\t${head ? "det" : "root"}\t_\t_\n`;
  const tree = (noun: string) => `# a comment\n${word(1, "ein", 2)}${word(2, noun, 0)}\n`;
  const input = folder.write("in", tree("Hund") + tree("Mann") + "1\tbroken\n\n" + tree("Kind"));
  const output = `${folder.path}/out`, format = ["--input-format", "conllu"];
  const { stderr } = await bulk(input, output, "--shard-lines", "3", ...format);
  assert.match(stderr, /in:9: /);
  assert.match(Deno.readTextFileSync(output), /^.+\n.+\n\n.+\n$/);
  assert.equal(Deno.readTextFileSync(output), await translated(input, ...format));
});

Deno.test("an input that is cut short leaves no output and no work folder", async () => {
  using folder = scratch();
  const input = folder.write("in", gzipSync(corpus(100)).subarray(0, -20));
  assert.match((await bulk(input, `${folder.path}/out`)).stderr, /the gzip data is cut short/);
  assert.deepEqual(readdirSync(folder.path), ["in"]);
});

Deno.test("an empty input gives an empty output", async () => {
  using folder = scratch();
  assert.equal((await bulk(folder.write("in", ""), `${folder.path}/out`)).code, 0);
  assert.equal(Deno.readTextFileSync(`${folder.path}/out`), "");
});

Deno.test("bulk refuses what would lose a file or a job", async () => {
  using folder = scratch();
  const input = folder.write("in", "Hund\n"), out = `${folder.path}/out`;
  Deno.mkdirSync(`${out}.bulk`);
  const theirs = folder.write("out.bulk/job", "theirs");
  const cases: [string[], number, RegExp][] = [
    [[input], 1, /is also the input/],
    [[folder.path], 1, /must be a regular file/],
    [[`${folder.path}/no/out`], 1, /its folder does not exist/],
    [[out], 1, /holds other files/],
    [[out, "--", "--time=1"], 2, /need --executor slurm/],
    [[out, "--executor", "slurm", "--", "--array=1-2"], 2, /could not follow its tasks/],
  ];
  for (const [[output, ...options], expected, message] of cases) {
    const { code, stderr } = await bulk(input, output, ...options);
    assert.match(stderr, message);
    assert.equal(code, expected);
  }
  assert.deepEqual([input, theirs].map((file) => Deno.readTextFileSync(file)), [
    "Hund\n",
    "theirs",
  ]);
});
