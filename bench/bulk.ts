// Times bulk against translate, in turns, and checks that they give the same bytes:
//   deno run -A bench/bulk.ts INPUT [decoding options, such as -f MODEL]
// The input is repeated to 20,000 lines.
import { fileURLToPath } from "node:url";
import { readLines } from "../src/text/lines.ts";

const LINES = 20_000, ROUNDS = 5;
const CLI = fileURLToPath(new URL("../cli.ts", import.meta.url));

async function time(args: string[]): Promise<{ seconds: number; stdout: string }> {
  const start = performance.now();
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", CLI, ...args],
  }).output();
  const seconds = (performance.now() - start) / 1000, utf8 = new TextDecoder();
  if (!success) throw new Error(utf8.decode(stderr));
  return { seconds, stdout: utf8.decode(stdout) };
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

const [source, ...options] = Deno.args, lines = await readLines(source);
const folder = await Deno.makeTempDir(), input = `${folder}/in`, output = `${folder}/out`;
try {
  const repeated = Array.from({ length: LINES }, (_, i) => `${lines[i % lines.length]}\n`);
  await Deno.writeTextFile(input, repeated.join(""));
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const plain = await time(["translate", "--input", input, ...options]);
    const bulk = await time(["bulk", "--input", input, "--output", output, ...options]);
    if (await Deno.readTextFile(output) !== plain.stdout) throw new Error("the outputs differ");
    ratios.push(bulk.seconds / plain.seconds);
    console.log(`translate ${plain.seconds.toFixed(2)} s, bulk ${bulk.seconds.toFixed(2)} s`);
  }
  console.log(`bulk takes ${median(ratios).toFixed(3)} times as long (median of ${ROUNDS} pairs)`);
} finally {
  await Deno.remove(folder, { recursive: true });
}
