/**
 * Runs tests of Joshua's and cdec's own, and compares our best total for each line with theirs.
 *
 *   deno run -A bench/peer_tests.ts JOSHUA_CHECKOUT CDEC_CHECKOUT
 */
import { join, resolve } from "node:path";
import { readLines } from "../src/text/lines.ts";
import { Decoder } from "../src/translate/decoder.ts";
import { loadModel } from "../src/translate/load_model.ts";
import type { DecoderOptions } from "../src/translate/options.ts";

interface PeerTest {
  peer: "joshua" | "cdec";
  folder: string;
  config: string;
  input: string;
  /** An n-best list, with the line's number in the first field and the total in the last. */
  recorded: string;
  /** For a list without those numbers and with its totals first: where each line's entries start. */
  starts?: number[];
  options?: DecoderOptions;
  /** Does to a line what the peer's settings do, and we do not. */
  prepare?(line: string): string;
}

const JOSHUA = { peer: "joshua", config: "joshua.config", recorded: "output.expected" } as const;
const TESTS: PeerTest[] = [
  {
    ...JOSHUA,
    folder: "src/test/resources/lattice",
    input: "test.plf",
    // Its `maxlen = 1` cuts a plain sentence after one word.
    prepare: (line) => line.startsWith("(((") ? line : line.split(" ")[0],
  },
  { ...JOSHUA, folder: "src/test/resources/lattice-short", input: "input" },
  {
    ...JOSHUA,
    folder: "src/test/resources/decoder/constrained",
    input: "input.bn",
    recorded: "output.gold",
    starts: [0, 10, 11, 21, 22, 24, 26, 29],
  },
  {
    peer: "cdec",
    folder: "tests/system_tests/lattice",
    config: "cdec.ini",
    input: "input.txt",
    recorded: "gold.stdout",
  },
];
/** The peers print three decimals or six digits. */
const TOLERANCE = 0.001;

if (Deno.args.length !== 2) throw new Error("name the checkouts of Joshua and of cdec");
const [joshua, cdec] = Deno.args.map((path) => resolve(path)), checkouts = { joshua, cdec };

for (const { peer, folder, config, input, recorded, starts, options, prepare } of TESTS) {
  // Some configurations name their files from there.
  Deno.chdir(checkouts[peer]);
  const decoder = new Decoder(await loadModel(join(folder, config)), options);
  const entries = (await readLines(join(folder, recorded))).map((line) => line.split(" ||| "));
  for (const [id, line] of (await readLines(join(folder, input))).entries()) {
    const entry = starts ? entries[starts[id]] : entries.find(([first]) => first === `${id}`);
    const theirs = parseFloat(entry?.at(-1) ?? "");
    const { score, text, error } = decoder.translate(prepare?.(line) ?? line);
    const agrees = !error && Math.abs(score - theirs) < TOLERANCE;
    const outcome = `${score.toFixed(3)} for ${theirs}: ${error ?? text}`;
    console.log(`${agrees ? "same" : "DIFFERENT"}  ${peer} ${folder} line ${id}: ${outcome}`);
    if (!agrees) Deno.exitCode = 1;
  }
}
