import assert from "node:assert/strict";
import { seededRandom } from "../../src/random.ts";
import { readLines, splitTokens } from "../../src/text/lines.ts";
import { alignCorpus } from "../../src/train/align/aligner.ts";
import { formatLinks, parseLinks } from "../../src/train/align/links.ts";
import { shrink } from "../../src/train/align/maximize.ts";
import { growDiagFinalAnd } from "../../src/train/align/symmetrize.ts";
import { DATA, scratch, testWithData } from "../support/environment.ts";
import { stepResources } from "../support/training.ts";

async function align(
  source: string,
  target: string,
  { threads = 1, ...options }: { threads?: number; tension?: number; parts?: number } = {},
) {
  using own = stepResources(threads);
  const lines: string[] = [];
  await alignCorpus([source, target], options, own, (line) => lines.push(line));
  return lines;
}

Deno.test("finds a known word-for-word translation through swaps, on any threads and in parts", async () => {
  using folder = scratch();
  const random = seededRandom(1);
  const words = () => [...new Set(Array.from({ length: 8 }, () => Math.floor(100 * random())))];
  const sentences = [[], ...Array.from({ length: 3000 }, words)];
  const swapped = (at: number) => at === 1 ? 2 : at === 2 ? 1 : at;
  const write = (name: string, lines: number[][]) =>
    folder.write(name, lines.map((l) => `${l.join(" ")}\n`).join(""));
  const source = write("source", sentences);
  const target = write("target", sentences.map((s) => s.map((_, at) => s[swapped(at)])));
  const expected = sentences.map((s) => s.map((_, at) => `${at}-${swapped(at)}`).join(" "));
  assert.deepEqual(await align(source, target), expected);
  assert.deepEqual(await align(source, target, { threads: 3 }), expected);
  assert.deepEqual(await align(source, target, { parts: 2 }), expected);
});

testWithData("agrees with fast_align on 95% of links, both ways", async () => {
  const train = `${DATA}/multi30k/train`;
  const ours = await align(`${train}.en.gz`, `${train}.de.gz`, { threads: 2 });
  const numbered = (lines: string[]) =>
    new Set(lines.flatMap((line, at) => splitTokens(line).map((link) => `${at}:${link}`)));
  const [found, wanted] = [numbered(ours), numbered(await readLines(`${train}.en-de.align.gz`))];
  assert.ok(found.intersection(wanted).size > 0.95 * Math.max(found.size, wanted.size));
});

Deno.test("symmetrising grows to neighbours, and takes a far link only between unaligned words", () => {
  // 0-0 is in both; 0-1 is its neighbour; 3-3 joins two free words; 0-5 is far and 0 is taken.
  const links = growDiagFinalAnd(Int16Array.of(0, 0, -1, -1, -1, 0), Int16Array.of(0, -1, -1, 3));
  assert.equal(links, "0-0 0-1 3-3");
});

Deno.test("a shrunk count has the known values of the digamma function", () => {
  const gamma = 0.5772156649015329;
  const known = [[0.5, -gamma - 2 * Math.LN2], [1, -gamma], [3, 1.5 - gamma], [5, 25 / 12 - gamma]];
  for (const [x, digamma] of known) {
    assert.ok(Math.abs(Math.log(shrink(x)) - digamma) < 1e-5, `${x}`);
  }
});

Deno.test("a user's links may be untidy, but not malformed or outside their sentences", () => {
  const read = (line: string) =>
    formatLinks(parseLinks(line, { source: 2, target: 3 }, { file: "a", line: 7 }));
  assert.equal(read(" 1-2\t0-0  1-2 "), "0-0 1-2");
  assert.equal(read(""), "");
  assert.throws(() => read("0-3"), /a:7: the link 0-3 .* 2 source and 3 target words/);
  assert.throws(() => read("2-1"), /--flip-alignment/);
  assert.throws(() => read("0:1"), /a:7: "0:1" is not a link/);
});

Deno.test("a rare word is linked to its own spelling, also off the diagonal", async () => {
  using folder = scratch();
  const source = folder.write("source", "a b c d\nd c b a\na b Anna 1984 c d\n");
  const links = async (words: string) => {
    const target = folder.write("target", `w x y z\nz y x w\nw x ${words} y z\n`);
    return (await align(source, target, { tension: 4 }))[2];
  };
  assert.equal(await links("1984 Anna"), "0-0 1-1 2-3 3-2 4-4 5-5");
  assert.equal(await links("1985 Anne"), "0-0 1-1 2-2 3-3 4-4 5-5");
});
