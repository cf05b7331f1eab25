// What a translation memory gains and costs on held-out text:
//   deno run -A bench/memory.ts SOURCE REFERENCE PLAIN_MODEL KEPT_MODEL CORPUS [decoding options]
// KEPT_MODEL was trained as PLAIN_MODEL was, but with --keep-memory. CORPUS is their training pairs in
// one file, which PLAIN_MODEL gets as --translation-memory. The three take turns, and a ratio is the
// median over the rounds of a time over the plain model's.
import { bleu } from "../src/measure/eval/bleu.ts";
import { CHRF } from "../src/measure/eval/chrf.ts";
import { corpusScore } from "../src/measure/eval/metric.ts";
import { readLines } from "../src/text/lines.ts";
import { median, translate } from "./run.ts";

const ROUNDS = 7;

const [source, reference, plain, kept, corpus, ...options] = Deno.args;
const input = await Deno.readTextFile(source), references = await readLines(reference);
const systems = Object.entries({
  "no memory": ["-f", plain],
  "--keep-memory": ["-f", kept],
  "--translation-memory": ["-f", plain, "--translation-memory", corpus],
});

const rounds: Awaited<ReturnType<typeof translate>>[][] = [];
while (rounds.length < ROUNDS) {
  const round = [];
  for (const [, args] of systems) round.push(await translate([...args, ...options], input));
  rounds.push(round);
}
console.log("system\tBLEU\tchrF\tseconds of decoding\tratio\tseconds in all\tratio");
systems.forEach(([name], at) => {
  const lines = rounds[0][at].stdout.split("\n").slice(0, -1);
  const scores = [bleu("13a"), CHRF].map((metric) => corpusScore(metric, lines, [references]));
  const times = (["decodeSeconds", "seconds"] as const).flatMap((key) => [
    median(rounds.map((round) => round[at][key])),
    median(rounds.map((round) => round[at][key] / round[0][key])),
  ]);
  console.log([name, ...[...scores, ...times].map((figure) => figure.toFixed(2))].join("\t"));
});
