/**
 * Whether plain text is slower than in a commit without lattices, and what the feature Segmentation
 * costs. The runs take turns on one thread, and ratios are medians. Both commits must open the model.
 *
 *   deno run -A bench/lattices.ts [--commit af45c62] [--turns 5] MODEL INPUT
 */
import { parseArgs } from "node:util";
import { checkOut, inTurns, summary, translate } from "./run.ts";

const { values, positionals: [model, input] } = parseArgs({
  allowPositionals: true,
  options: {
    commit: { type: "string", default: "af45c62" },
    turns: { type: "string", default: "5" },
  },
});

await using earlier = await checkOut(values.commit);
const args = ["-f", model, "-i", input, "--threads", "1", "--device", "cpu"];
const turns = await inTurns(Number(values.turns), {
  before: () => translate(args, "", earlier.command),
  plain: () => translate(args, ""),
  segmented: () => translate([...args, "--feature", "Segmentation"], ""),
});
for (const [over, under] of [["plain", "before"], ["segmented", "plain"]] as const) {
  const ratios = turns.map((turn) => turn[over].decodeSeconds / turn[under].decodeSeconds);
  console.log(`decoding time, ${over} over ${under}: ${summary(ratios)}`);
}
const [{ before, plain }] = turns;
console.log(`plain text gives ${before.stdout === plain.stdout ? "the same" : "other"} bytes`);
