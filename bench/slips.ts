/**
 * Plants slips in a tokenised corpus, and counts how often and how near the check finds them.
 *
 *   deno run -A bench/slips.ts SOURCE TARGET [PAIRS] [TRIALS] [cipher]
 *
 * The files may be stages/corpus/*.whole.txt of any training. Each trial takes PAIRS pairs from a
 * random place. `cipher` writes the target in another script, so that the sides share no token.
 */
import { UNMETERED } from "../src/progress.ts";
import { seededRandom } from "../src/random.ts";
import { readLines } from "../src/text/lines.ts";
import { findSlips } from "../src/train/checks/slips.ts";

const [sourceFile, targetFile, size = "Infinity", trials = "20", cipher] = Deno.args;
const encipher = (line: string): string =>
  line.replace(/\S/gu, (letter) => String.fromCodePoint(0xa000 + letter.codePointAt(0)! % 1024));
const sides = [
  await readLines(sourceFile),
  (await readLines(targetFile)).map((line) => cipher ? encipher(line) : line),
];
const pairs = Math.min(Number(size), sides[0].length), random = seededRandom(1);
const folder = await Deno.makeTempDir(), files = [`${folder}/source`, `${folder}/target`];

/** How many lines a side loses, and after how many more the other side loses as many. */
const FAULTS: Record<string, [lost: number, length: number]> = {
  "none": [0, 0],
  "1 line, to the end": [1, Infinity],
  "5 lines, to the end": [5, Infinity],
  "40 lines, to the end": [40, Infinity],
  "1 line, for 100": [1, 100],
  "3 lines, for 50": [3, 50],
  "1 line, for 20": [1, 20],
};

for (const [name, [lost, length]] of Object.entries(FAULTS)) {
  const errors: number[] = [];
  let stray = 0;
  for (let trial = 0; trial < Number(trials); trial++) {
    const start = Math.floor(random() * (sides[0].length - pairs + 1));
    const at = Math.floor(pairs * (0.05 + 0.55 * random())), loser = trial % 2;
    sides.forEach((all, side) => {
      const cut = side === loser ? at : Math.min(at + length, pairs - lost);
      const lines = all.slice(start, start + pairs).toSpliced(cut, lost);
      Deno.writeTextFileSync(files[side], `${lines.join("\n")}\n`);
    });
    const slips = await findSlips(files, [{ from: 0, to: pairs - lost }], UNMETERED);
    const found = slips.find(({ offset }) => offset === (loser ? -lost : lost));
    if (found) errors.push(Math.abs(found.from - at));
    stray += slips.length - Number(Boolean(found));
  }
  const within = (lines: number): number => errors.filter((error) => error <= lines).length;
  console.log(
    `${name.padEnd(21)} found ${errors.length} of ${trials}, ${within(1)} within 1 line and ` +
      `${within(5)} within 5; ${stray} other findings`,
  );
}
await Deno.remove(folder, { recursive: true });
