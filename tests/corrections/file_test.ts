import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Correction, CorrectionFile, readCorrections } from "../../src/model/corrections.ts";
import { ROOT, scratch } from "../support/environment.ts";

const pair = (source: string, target = "x"): Correction => ({ source, target });
const pairsOf = (list: Correction[]) => list.map(({ source, target }) => pair(source, target));
const HEADER = '{"chartloom":"corrections","version":1}\n';

Deno.test("a file of version 1 opens", async () => {
  assert.deepEqual(await readCorrections(`${ROOT}tests/fixtures/corrections/version-1`), [{
    id: 1,
    time: "2026-01-05T09:30:00Z",
    source: "Der Igel schläft.",
    target: "The hedgehog is asleep.",
  }]);
});

Deno.test("two writers that add and undo in turns leave what a list would hold", async () => {
  const text = fc.constantFrom("a", 'b"\\', "ü\t\u2028", "\ud800");
  const step = fc.record({ writer: fc.nat(1), source: text, target: text, undo: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(fc.array(step), async (steps) => {
      using folder = scratch();
      const writers = await Promise.all([0, 1].map(() => CorrectionFile.open(folder.path)));
      const expected: (Correction & { id: number })[] = [];
      let id = 0;
      for (const { writer, source, target, undo } of steps) {
        const at = expected.findLastIndex((each) => each.source === source);
        if (undo && at >= 0) await writers[writer].undo([expected.splice(at, 1)[0].id]);
        else {
          if (expected[at]?.target !== target) expected.push({ id: ++id, source, target });
          await writers[writer].add([{ source, target }]);
        }
        assert.deepEqual(writers[writer].corrections, await readCorrections(folder.path));
      }
      const stored = await readCorrections(folder.path);
      assert.deepEqual(stored.map(({ time: _, ...rest }) => rest), expected);
    }),
    { seed: 1, numRuns: 25 },
  );
});

Deno.test("a file that is cut at any byte keeps its whole records, and takes more", async () => {
  using folder = scratch();
  const file = await CorrectionFile.open(folder.path), pairs = [pair("größer"), pair("b", "ü")];
  await file.add(pairs);
  const bytes = Deno.readFileSync(file.path);
  for (let length = 0; length <= bytes.length; length++) {
    const cut = bytes.subarray(0, length), warnings: string[] = [];
    Deno.writeFileSync(file.path, cut);
    const text = new TextDecoder().decode(cut);
    const whole = pairs.slice(0, text.match(/"\}/g)?.length ?? 0);
    assert.deepEqual(pairsOf(await readCorrections(folder.path, (w) => warnings.push(w))), whole);
    assert.equal(warnings.length, Number(!/^$|\}\n?$/.test(text)));
    await (await CorrectionFile.open(folder.path)).add([pair("c")]);
    assert.deepEqual(pairsOf(await readCorrections(folder.path, assert.fail)), [
      ...whole,
      pair("c"),
    ]);
  }
});

Deno.test("processes that learn at once lose nothing, even if they are killed", async () => {
  using folder = scratch();
  const program = (name: string) => `
    import { CorrectionFile } from "${new URL("../../src/model/corrections.ts", import.meta.url)}";
    const file = await CorrectionFile.open(${JSON.stringify(folder.path)});
    for (let i = 0; ; i++) {
      await Promise.all(["x", "y"].map(async (call) => {
        const [{ id, source }] = await file.add([{ source: "${name}" + call + i, target: "t" }]);
        console.log(id + " " + source);
      }));
    }`;
  const children = ["a", "b"].map((name) =>
    new Deno.Command(Deno.execPath(), { args: ["eval", program(name)], stdout: "piped" }).spawn()
  );
  const outputs = ["", ""];
  let isKilled = false;
  await Promise.all(children.map(async (child, at) => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      outputs[at] += text;
      if (isKilled || outputs.some(({ length }) => length < 300)) continue;
      isKilled = true;
      for (const each of children) each.kill("SIGKILL");
    }
    await child.status;
  }));
  assert.ok(isKilled);
  const stored = new Set((await readCorrections(folder.path)).map((c) => `${c.id} ${c.source}`));
  const acknowledged = outputs.flatMap((output) => output.split("\n").slice(0, -1));
  assert.deepEqual(acknowledged.filter((line) => !stored.has(line)), []);
});

Deno.test("a damaged or foreign file is refused with its line, and left as it is", async () => {
  const record = (id: number) => `${JSON.stringify({ id, time: "", ...pair("a") })}\n`;
  const cases: [string, RegExp][] = [
    ['{"source":"a","target":"b"}\n', /jsonl:1: is not a file of corrections/],
    [HEADER.replace("1", "2"), /jsonl:1: has version 2/],
    [`${HEADER}{"id":1\n${record(2)}`, /jsonl:2: the record is damaged/],
    [HEADER + record(1) + record(1), /jsonl:3: the number 1 is out of order/],
    [HEADER + record(1).replace('"x"', "7"), /jsonl:2: the target has no text/],
  ];
  for (const [text, message] of cases) {
    using folder = scratch();
    const path = folder.write("corrections.jsonl", text);
    await assert.rejects(readCorrections(folder.path), message);
    await assert.rejects(CorrectionFile.open(folder.path), message);
    assert.equal(Deno.readTextFileSync(path), text);
  }
});

Deno.test("a call with one bad pair or number changes nothing", async () => {
  using folder = scratch();
  const file = await CorrectionFile.open(folder.path);
  await file.add([pair("a")]);
  await assert.rejects(file.add([pair("b"), pair("c", " ")]), /the target has no text/);
  await assert.rejects(file.add([pair("b\nc")]), /the source has a line break/);
  await assert.rejects(file.add([pair("b".repeat(10_001))]), /the limit is 10000/);
  await assert.rejects(file.undo([1, 2]), /has no correction 2/);
  assert.deepEqual(pairsOf(await readCorrections(folder.path)), [pair("a")]);
});
