/** Tables as spreadsheets and other programs save them. All text here is model-written. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readCorpus } from "../support/corpora.ts";
import { linesOf } from "../support/training.ts";

const PAIRS = [
  ["Der Hund schläft.", "The dog sleeps."],
  ["Die Katze spielt.", "The cat plays."],
  ["Wo ist mein Buch?", "Where is my book?"],
  ["Das Haus ist groß.", "The house is big."],
];
const REVERSED = PAIRS.map((pair) => pair.toReversed());
const rows = (join: (de: string, en: string, at: number) => string) =>
  linesOf(PAIRS.map(([de, en], at) => join(de, en, at)));
const TSV = rows((de, en) => `${de}\t${en}`);
const pairsIn = async (content: string | Uint8Array, options = {}) =>
  (await readCorpus(content, options)).pairs;

Deno.test("CSV is read with any usual separator, line end, encoding and frame", async () => {
  const csv = rows((de, en) => `${de},${en}`);
  for (
    const content of [
      csv,
      `\ufeff${csv.replaceAll("\n", "\r\n")}`,
      csv.replaceAll("\n", "\r"),
      Buffer.from(`\ufeff${TSV}`, "utf16le"),
      `sep=;\n${rows((de, en) => `${de};${en};`)};;\n`,
      `de, en\n${rows((de, en) => `"${de}", "${en}"`)}`,
      `My sentences,\n,\nGerman,English\n${csv}\nGerman,English\n`,
    ]
  ) assert.deepEqual(await pairsIn(content), PAIRS);
  const legacy = Buffer.from(csv, "latin1");
  assert.deepEqual(await pairsIn(legacy, { encoding: "windows-1252" }), PAIRS);
  assert.match((await readCorpus(legacy)).log, /^c:1: .*not valid UTF-8.*--encoding/);
  assert.match((await readCorpus(csv, { encoding: "windows-1252" })).log, /looks like UTF-8/);
});

Deno.test("whatever a spreadsheet quotes comes back, with its line", async () => {
  const cell = fc.array(fc.constantFrom("Wort", "ä", " ", ",", ";", '"', "\n"), { maxLength: 6 })
    .map((parts) => `Ein ${parts.join("")}.`);
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom(",", ";", "\t"),
      fc.boolean(),
      async (cells, by, all) => {
        const quote = (text: string) =>
          all || text.includes(by) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
        const written = [["de", "en"], ...cells].map((row) => row.map(quote).join(by));
        const { pairs, lines } = await readCorpus(linesOf(written));
        const spaced = (rows: string[][]) => rows.flat().map((text) => text.replace(/\s+/g, " "));
        assert.deepEqual(spaced(pairs), spaced(cells));
        assert.deepEqual(
          lines,
          cells.map((_, at) => linesOf(written.slice(0, at + 1)).split("\n").length),
        );
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("between tabs, a spreadsheet's quotation marks go, and those of speech stay", async () => {
  const sources = async (content: string) => (await pairsIn(content)).map(([source]) => source);
  assert.deepEqual(await sources('"Ja."\t"Yes."\n"Nein"\t"No"\n'), ["Ja.", "Nein"]);
  assert.deepEqual(await sources('"Ja."\t"Yes."\n"Sag ""ja""."\tSay so.\n'), [
    '"Ja."',
    'Sag "ja".',
  ]);
  assert.deepEqual(await sources('"Ja, gut."\tFine.\nNein.\tNo.\n'), ["Ja, gut.", "Nein."]);
  for (const speech of ['"Komm.\t"Come.\nJetzt."\tNow."\n', 'Komm.\t"Come.\nJetzt.\tNow."\n']) {
    assert.deepEqual(
      await pairsIn(speech),
      speech.trim().split("\n").map((row) => row.split("\t")),
    );
  }
  const broken = await readCorpus(`"Guten Morgen.\nDanke."\t"Good morning.\nThanks."\n${TSV}`);
  assert.deepEqual(broken.pairs, [["Guten Morgen. Danke.", "Good morning. Thanks."], ...PAIRS]);
  assert.deepEqual([broken.lines, broken.log], [[1, 4, 5, 6, 7], ""]);
});

Deno.test("columns of data and of labels are passed over, with a notice", async () => {
  const anki = "#separator:tab\n#notetype column:1\n#deck column:2\n";
  for (
    const content of [
      rows((de, en, at) => `${at}\t${de}\thttp://a.example/${at}\t${en}`),
      rows((de, en) => `${de}|||${en} ||| 0-0 1-1`),
      rows((de, en, at) => `doc_${at},2024-01-0${at + 1},deu,${de},eng_Latn,${en}`),
      rows((de, en, at) => `Basic\t${at % 2 ? "Pets" : "At home"}\t${de}\t${en}`),
      anki + rows((de, en, at) => `Kind ${"ABCD"[at]}\tDeck ${"ABCD"[at]}\t${de}\t${en}\t`),
    ]
  ) {
    const { pairs, log } = await readCorpus(content);
    assert.deepEqual(pairs, PAIRS);
    assert.match(log, /^c: has \d columns; taking column \d as the source/);
  }
  assert.equal((await readCorpus("Hund\tdog\nKatze\tcat\n")).log, "");
  const credited = rows((de, _, at) => `${at < 2 ? "Go." : "Run!"}\t${de}\tBy writer ${at}`);
  assert.deepEqual((await pairsIn(credited))[0], ["Go.", PAIRS[0][0]]);
  assert.match(
    (await readCorpus(rows((de, _, at) => `${at}\t${de}`))).log,
    /numbers or codes in column 1/,
  );
});

Deno.test("a header names the columns, and the language options choose among them", async () => {
  const toGerman = { sourceLanguage: "en", targetLanguage: "de" };
  for (
    const header of [
      "de\ten",
      "DE-AT\tEN_US",
      "de_de\ten_us",
      "deu\teng",
      "deu_Latn\teng_Latn",
      "German\tEnglish (US)",
      "Deutsch\tEnglisch",
      "Source (de)\tTarget (en)",
      "text_de\ttext_en",
      "German\tMeaning",
    ]
  ) {
    assert.deepEqual(await pairsIn(`${header}\n${TSV}`), PAIRS, header);
    assert.deepEqual(await pairsIn(`${header}\n${TSV}`, toGerman), REVERSED, header);
  }
  assert.deepEqual(await pairsIn(`target\tsource\n${TSV}`), REVERSED);
  assert.deepEqual(await pairsIn(`es\thch\n${TSV}`, { sourceLanguage: "hch" }), REVERSED);
  await assert.rejects(pairsIn(`de\tfr\n${TSV}`, toGerman), /has the languages de, fr, but not en/);

  const wide = `id\tnote\tfr\tde\ten\n${
    rows((de, en, at) => `${at}\tOn ${en}\tLe ${de}\t${de}\t${en}`)
  }`;
  assert.deepEqual(await pairsIn(wide, toGerman), REVERSED);
  assert.deepEqual(await pairsIn(wide, { columns: ["DE", "5"] }), PAIRS);
  assert.deepEqual(await pairsIn(TSV, { columns: ["2", "1"] }), REVERSED);
  await assert.rejects(pairsIn(TSV, { columns: ["1", "3"] }), /has 2 columns, and none is "3"/);
});

Deno.test("a pair that only looks like a header stays a pair", async () => {
  for (
    const first of [
      "Ja\tYes",
      "de la\tof the",
      "Mein Name\tMy Name",
      "die Katze\tcat",
      "Deutsch\tGerman",
      "Übersetzung\tTranslation",
    ]
  ) {
    assert.deepEqual(await pairsIn(`${first}\n${TSV}`), [first.split("\t"), ...PAIRS]);
  }
  assert.equal((await pairsIn("cat\tkat\ndog\tde hond\n")).length, 2);
  assert.equal((await pairsIn("de\tfrom\nperro\tdog\nen\tin\ngato\tcat\n")).length, 4);
});

Deno.test("a few bad rows are skipped with their lines and a count, and many stop the run", async () => {
  const { pairs, log } = await readCorpus(Buffer.concat([
    Buffer.from(`${TSV}no tab\n`),
    Buffer.from("gr\xfcn\tgreen\n", "latin1"),
    Buffer.from("kaputt \ufffd\tbroken\n"),
  ]));
  assert.deepEqual(pairs, [...PAIRS, ["kaputt \ufffd", "broken"]]);
  assert.match(
    log,
    /^c:5: expected 2 columns parted by tabs, found 1\nc:6: .*UTF-8.*\nskipped 2 of 7 pairs$/,
  );
  await assert.rejects(readCorpus(TSV + "no tab\n".repeat(4)), /c:5: .*; 4 of 8 pairs are bad/);
  const cut = await readCorpus(`${rows((de, en) => `${de},${en}`)}Ja.,"Yes`);
  assert.match(cut.log, /^c:5: a quotation mark opens a cell/);
});

Deno.test("what is no table is refused", async () => {
  for (
    const [content, cause] of [
      [rows((de) => de), /c: is no corpus/],
      [rows((de) => `Ja, ${de}`), /c: is no corpus/],
      [rows((de, en) => JSON.stringify({ de, en })), /c: is JSON/],
      ['<?xml version="1.0"?>\n<TS>\ta,b</TS>', /c: is XML with the root <TS>/],
      ["\n", /c: is empty/],
    ] as const
  ) await assert.rejects(readCorpus(content), cause);
});

Deno.test("rows and characters may straddle the chunks of a large file", async () => {
  const many = Array.from(
    { length: 30_000 },
    (_, at) => [`Grüße 𝔞 ${at}\nüber €`, `row ${at}, ok`],
  );
  const { pairs, lines } = await readCorpus(linesOf(many.map(([de, en]) => `"${de}","${en}"`)));
  assert.deepEqual(
    pairs.join("\n"),
    many.map(([de, en]) => [de.replace("\n", " "), en]).join("\n"),
  );
  assert.equal(lines.at(-1), 59_999);
});
