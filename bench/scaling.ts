/**
 * Start-up, memory, threads and sentence length on the Hiero model. Give the path of Moses to time its
 * start from the same text files in the same run.
 *
 *   deno run -A bench/scaling.ts [--moses PATH] [start] [length] [threads] [memory]
 */
import { parseArgs } from "node:util";
import { CHARTLOOM, medianOf, run, SHARED, translate } from "./run.ts";

const WORKING_POINT = ["--pop-limit", "150"];
const { values: { moses }, positionals } = parseArgs({
  options: { moses: { type: "string" } },
  allowPositionals: true,
});
const folder = `${SHARED}/data/moses/hiero-de-en`, ini = `${folder}/moses.ini`;
const test = await Deno.readTextFile(`${SHARED}/data/multi30k/test.de`);
const compiled = await Deno.makeTempDir(), oneThread = ["-f", compiled, "--threads", "1"];

async function start(): Promise<void> {
  const line = test.slice(0, test.indexOf("\n") + 1);
  const commands = new Map([
    ["compiled", [...CHARTLOOM, "-f", compiled]],
    ["text files", [...CHARTLOOM, "-f", ini]],
  ]);
  if (moses) commands.set("Moses, text files", [moses, "-f", ini]);
  for (const [name, command] of commands) {
    const seconds = await medianOf(5, async () => (await run(command, line, folder)).seconds);
    console.log(`first translation, ${name}: ${seconds.toFixed(2)} s`);
  }
}

async function length(): Promise<void> {
  const words = test.split(/\s+/).slice(0, 6000);
  for (const size of [40, 80, 120, 200]) {
    const input = words.map((word, i) => word + ((i + 1) % size ? " " : "\n")).join("");
    const { decodeSeconds } = await translate([...oneThread, ...WORKING_POINT], input);
    console.log(
      `${size} words a line: ${(1000 * decodeSeconds / words.length).toFixed(2)} ms a word`,
    );
  }
}

async function threads(): Promise<void> {
  const input = test.repeat(20), args = [...oneThread, ...WORKING_POINT];
  const one = await translate(args, input),
    two = await translate([...args, "--threads", "2"], input);
  const pair = await Promise.all([translate(args, input), translate(args, input)]);
  const apart = pair.reduce((sum, each) => sum + one.decodeSeconds / each.decodeSeconds, 0);
  console.log(
    `two threads: ${(one.decodeSeconds / two.decodeSeconds).toFixed(2)} times one, for ` +
      `${Math.round(two.megabytes - one.megabytes)} MB more; two processes: ${
        apart.toFixed(2)
      } times`,
  );
}

async function memory(): Promise<void> {
  const runs: [string, string, string, number][] = [
    ["text files", ini, "1000", 1],
    ["compiled", compiled, "1000", 1],
    ["compiled", compiled, "150", 1],
    ["compiled", compiled, "150", 100],
  ];
  for (const [name, model, popLimit, copies] of runs) {
    const args = ["-f", model, "--threads", "1", "--pop-limit", popLimit];
    const { megabytes } = await translate(args, test.repeat(copies));
    console.log(`${name}, pop limit ${popLimit}, ${copies},000 lines: ${Math.round(megabytes)} MB`);
  }
}

await run([...CHARTLOOM, "compile", "-f", ini, "--out", compiled]);
for (const part of [start, length, threads, memory]) {
  if (positionals.length === 0 || positionals.includes(part.name)) await part();
}
await Deno.remove(compiled, { recursive: true });
