import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readArchive } from "../../src/model/archive.ts";
import { FORMAT_VERSION } from "../../src/model/folder.ts";
import { adapt } from "../../src/model/memory/adapt.ts";
import { Finder } from "../../src/model/memory/finder.ts";
import { linkedAt, type Pairs, PairsBuilder, targetAt } from "../../src/model/memory/pairs.ts";
import { wordsOf } from "../../src/model/memory/words.ts";
import { seededRandom } from "../../src/random.ts";
import { ROOT } from "../support/environment.ts";

const writeNumber = (number: string) => number.replace(/[.,]/g, (mark) => mark === "." ? "," : ".");

function partOf(pairs: string[][]): Pairs {
  const builder = new PairsBuilder();
  for (const [source, target] of pairs) builder.add({ source, target });
  return builder.finish();
}

const exact = (finder: Finder, text: string) =>
  finder.exact(text, wordsOf(text), writeNumber)?.translation;

Deno.test("any text comes back with its newest translation, as a map would give it", () => {
  const unit = fc.constantFrom(
    "a",
    "A",
    " ",
    "\t",
    "\n",
    "%s",
    "%d",
    "7",
    "8",
    "<b>",
    "é",
    "文",
    "😀",
  );
  const pairs = fc.array(fc.tuple(fc.string({ unit, maxLength: 4 }), fc.string({ unit })));
  fc.assert(
    fc.property(fc.array(pairs, { maxLength: 3 }), (parts) => {
      const finder = new Finder(parts.map(partOf));
      for (const [source, target] of new Map(parts.flat())) {
        assert.equal(exact(finder, source), target);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("the very same source wins over a newer one that could be adapted", () => {
  const finder = new Finder([partOf([["5 files", "fünf: 5"]]), partOf([["3 files", "3 Dateien"]])]);
  assert.equal(exact(finder, "5 files"), "fünf: 5");
  assert.equal(exact(finder, "7 files"), "7 Dateien");
});

Deno.test("numbers, placeholders, tags and margins are adapted where that is safe", () => {
  const cases: [string, string, string, string?][] = [
    ["Copy 3 of 12", "Von 12 kopiere 3", "Copy 12 of 40", "Von 40 kopiere 12"],
    ["Takes 1.5 s", "Dauert 1,5 s", "Takes 2,000.25 s", "Dauert 2.000,25 s"],
    ["Version 1.5", "Version 1.5", "Version 2.7", "Version 2.7"],
    ["Move %s to %s", "%s nach %s", "Move %s to %d", "%s nach %d"],
    ["{a} has {b}", "{b} gehört {a}", "{b} has {x}", "{x} gehört {b}"],
    ["<b>Stop</b>", "<b>Halt</b>", '<a href="x">Stop</a>', '<a href="x">Halt</a>'],
    ["Open:\n", "Öffnen:\n", "\t Open: ", "\t Öffnen: "],
    ["Caf\u0065\u0301", "Lokal", "Café", "Lokal"],
    ["Wait 1 s", "1 Sekunde warten", "Wait 5 s"],
    ["Wait 2 s", "Zwei Sekunden warten", "Wait 5 s"],
    ["2 of 2", "2 von 2", "2 of 3"],
    ["{a} has {b}", "{b} gehört {a}", "%s has %d"],
    ["%s has %s", "%2$s gehört %1$s", "%s has %d"],
    ["Use <file>", "Nimm <Datei>", "Use <path>"],
    ["Line %d", "Zeile %d", "Line 5"],
    ["Open", "Öffnen", "open"],
    ["Name Size", "Name Größe", "Name\tSize"],
  ];
  for (const [source, target, text, expected] of cases) {
    assert.equal(adapt(text, { source, target }, writeNumber), expected, text);
  }
});

function distance(a: string[], b: string[]): number {
  let row = [...b.keys(), b.length];
  for (const word of a) {
    const next = [row[0] + 1];
    b.forEach((other, j) =>
      next.push(Math.min(row[j] + Number(word !== other), row[j + 1] + 1, next[j] + 1))
    );
    row = next;
  }
  return row.at(-1)!;
}

Deno.test("the index finds nearly every match that comparing all pairs finds", () => {
  const random = seededRandom(1), word = () => `w${Math.floor(2000 ** random())}`;
  const sources = Array.from({ length: 3000 }, (_, i) => Array.from({ length: 4 + i % 9 }, word));
  const finder = new Finder([partOf(sources.map((words, i) => [words.join(" "), `${i}`]))]);
  let wanted = 0, found = 0;
  for (const source of sources.slice(0, 150)) {
    const text = source.flatMap((own) => random() > 0.25 ? own : random() > 0.5 ? word() : []);
    const similarityOf = (other: string[]) =>
      1 - distance(text, other) / Math.max(text.length, other.length);
    const best = Math.max(...sources.map(similarityOf));
    const near = finder.nearest(wordsOf(text.join(" ")), 0.6);
    const own = near && similarityOf(sources[Number(targetAt(near.part, near.pair))]);
    if (near) assert.ok(Math.abs(own! - near.similarity) < 1e-9 && near.similarity >= 0.6);
    if (best >= 0.6) wanted++;
    if (own === best) found++;
  }
  assert.ok(wanted > 100 && found >= 0.97 * wanted, `${found} of ${wanted}`);
});

Deno.test("a stored memory of version 1 is still found by today's hashes", async () => {
  const { data } = await readArchive(`${ROOT}tests/fixtures/memory/version-1.bin`, FORMAT_VERSION);
  const finder = new Finder([data as Pairs]);
  assert.equal(exact(finder, "Öffne <b>%s</b> 3 Mal"), "Open <b>%s</b> 3 times");
  assert.equal(exact(finder, "Öffne <i>{x}</i> 4 Mal"), "Open <i>{x}</i> 4 times");
  const { part, pair, similarity } = finder.nearest(wordsOf("DER _Hund bellt."), 0.6)!;
  assert.equal(similarity, 0.75);
  assert.deepEqual(linkedAt(part, pair), {
    source: ["der", "Hund", "schläft", "."],
    target: ["the", "dog", "sleeps", "."],
    links: [[0, 0], [1, 1], [2, 2], [3, 3]],
  });
});
