import assert from "node:assert/strict";
import { cli, scratch, spawnCli } from "../support/environment.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const encode = (text: string) => new TextEncoder().encode(text);

Deno.test("every input line gets one output line, and every token is a word", async () => {
  using folder = scratch();
  const odd = ["[X]", "[X][X]", "a|b", "|||", "<s>", "</s>", "<unk>", "__proto__"];
  const input = ["das haus", "", " \t ", ...odd.map((token) => `mann ${token}`)].join("\n");
  const list = `${folder.path}/list`;
  const { code, stdout, stderr } = await cli(
    ["-f", writeToy(folder), "--n-best-file", list],
    input,
  );
  assert.deepEqual([code, stderr], [0, ""]);
  assert.deepEqual(stdout.split("\n"), ["the house", "", "", ...odd.map((t) => `man ${t}`), ""]);
  const entries = Deno.readTextFileSync(list).trimEnd().split("\n").map((l) => l.split("|||"));
  assert.deepEqual(entries.map((e) => [Number(e[0]), e.length]), entries.map((_, id) => [id, 4]));
  assert.equal(entries.length, 3 + odd.length);
});

Deno.test("n-best lists are in Moses's format", async () => {
  using folder = scratch();
  const { stdout } = await cli(["-f", writeToy(folder), "--n-best", "5"], "haus\n");
  assert.equal(
    stdout,
    "0 ||| house  |||  LM0= -4.60517 WordPenalty0= -3 PhrasePenalty0= 4 Rules= -0.693147 Glue= -0.693147 ||| -3.43888\n" +
      "0 ||| home  |||  LM0= -9.21034 WordPenalty0= -3 PhrasePenalty0= 4 Rules= -1.38629 Glue= -0.693147 ||| -6.43461\n",
  );
});

Deno.test("jsonl has the features, the derivation and the alignment", async () => {
  using folder = scratch();
  const { stdout } = await cli(["-f", writeToy(folder), "--format", "jsonl"], "des xyz haus\n");
  const { text, score, features, derivation, alignment } = JSON.parse(stdout);
  assert.equal(text, "the house of the xyz");
  assert.deepEqual(features.UnknownWordPenalty0, [-100]);
  assert.deepEqual(alignment, [[0, 3], [1, 4], [2, 1]]);
  const phrase = derivation.children[0].children[1];
  assert.deepEqual(phrase.rule.target, ["the", "[X,2]", "of", "the", "[X,1]"]);
  assert.deepEqual([phrase.children[1].source, phrase.children[1].target], [[[2, 3]], [[1, 2]]]);
  type Node = { score: number; children: Node[] };
  const total = (node: Node): number => node.children.reduce((s, c) => s + total(c), node.score);
  assert.ok(Math.abs(total(derivation) - score) < 1e-9);
});

Deno.test("a sentence without a full parse gets its best pieces, and a warning", async () => {
  using folder = scratch();
  const ini = writeToy(folder, { glue: TOY.glue.split("\n")[0] });
  const { code, stdout, stderr } = await cli(["-f", ini], "das des mann haus xyz\n");
  assert.deepEqual([code, stdout], [0, "the the house of the man xyz\n"]);
  assert.match(stderr, /stdin:1: .*pieces were joined/);
});

Deno.test("a long line is translated in parts, and one past the limit is refused alone", async () => {
  using folder = scratch();
  const input = ["das haus . ".repeat(200), "das ".repeat(20_001), "mann"].join("\n");
  const { code, stdout, stderr } = await cli(["-f", writeToy(folder), "--pop-limit", "9"], input);
  assert.deepEqual([code, stdout], [1, `${"the house . ".repeat(200).trim()}\n\nman\n`]);
  assert.match(stderr, /stdin:1: 600 words .* 3 parts\n.*stdin:2: .*limit is 20000\n/);
});

Deno.test("each line is answered before the next, and a closed stdout ends it quietly", async () => {
  using folder = scratch();
  const child = spawnCli(["-f", writeToy(folder)]);
  const input = child.stdin.getWriter(), output = child.stdout.getReader();
  for (const [line, expected] of [["das haus\n", "the house\n"], ["mann\n", "man\n"]]) {
    await input.write(encode(line));
    assert.deepEqual((await output.read()).value, encode(expected));
  }
  await output.cancel();
  await input.write(encode("das\n"));
  assert.equal(await new Response(child.stderr).text(), "");
  assert.equal((await child.status).code, 0);
  await input.close().catch(() => {});
});

Deno.test("--stats counts, --weights overrides, and bad usage and bad input differ", async () => {
  using folder = scratch();
  const ini = writeToy(folder), stats = `${folder.path}/stats.json`;
  const weights = folder.write("weights", "Rules= -9\n");
  const { stdout } = await cli(["-f", ini, "--weights", weights, "--stats", stats], "haus\nmann\n");
  assert.equal(stdout, "home\nman\n");
  const { sentences, candidates, gpuCandidates } = JSON.parse(Deno.readTextFileSync(stats));
  assert.deepEqual([sentences, candidates > 0, gpuCandidates], [2, true, 0]);

  assert.equal((await cli(["--pop-limit", "0"])).code, 2);
  const missing = await cli(["-f", "no.ini", "--stats", stats]);
  assert.deepEqual([missing.code, missing.stderr], [1, "chartloom: no.ini: no such file\n"]);
  assert.equal(JSON.parse(Deno.readTextFileSync(stats)).sentences, 2);
});
