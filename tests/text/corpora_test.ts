/** Corpora and test sets in the forms that people have. All text here is model-written. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readCorpusFile } from "../../src/text/corpora/corpora.ts";
import { cli, scratch } from "../support/environment.ts";
import { linesOf, trainOn } from "../support/training.ts";

const GERMAN = ["das Haus", "ein Buch", "das Buch", "ein Haus"],
  ENGLISH = ["the house", "a book", "the book", "a house"];
const pairs = (join: (de: string, en: string, at: number) => string) =>
  GERMAN.map((de, at) => join(de, ENGLISH[at], at));
const tuv = (language: string, text: string) =>
  `<tuv xml:lang="${language}"><seg>${text}</seg></tuv>`;
const tmx = (units: string[], declaration = '<?xml version="1.0"?>') =>
  linesOf([
    declaration,
    '<!DOCTYPE tmx SYSTEM "tmx14.dtd">',
    '<tmx version="1.4"><header srclang="de-DE"/><body>',
    ...units.map((unit) => `<tu>${unit}</tu>`),
    "</body></tmx>",
  ]);

async function read(content: string | Uint8Array, options = {}) {
  using folder = scratch();
  const warnings: string[] = [];
  const source: string[] = [], target: string[] = [];
  await readCorpusFile(
    folder.write("c", content),
    options,
    { source, target },
    (text) => warnings.push(text.replace(`${folder.path}/`, "")),
  );
  return { source, target, warnings };
}

Deno.test("one file trains and tunes, in each of its forms", async () => {
  for (
    const corpus of [
      pairs((de, en) => `${de}\t${en}`),
      pairs((de, en) => `${de} ||| ${en}`),
      tmx(pairs((de, en) => tuv("en-GB", en) + tuv("de-DE", de))),
    ]
  ) {
    const { run, log } = await trainOn({ corpus, devCorpus: corpus }, { iterations: 1 });
    assert.equal(run("ein Haus"), "a house");
    assert.match(log, /on the development set/);
  }
});

Deno.test("a spreadsheet's quotation marks go, and those of speech stay", async () => {
  assert.deepEqual((await read('"Ja."\t"Yes."\n"Nein"\t"No"\n')).source, ["Ja.", "Nein"]);
  const { source } = await read('"Ja."\t"Yes."\n"Sag ""ja""."\tSay so.\n');
  assert.deepEqual(source, ['"Ja."', 'Sag "ja".']);
});

Deno.test("columns of numbers, addresses and links are passed over, with a notice", async () => {
  for (
    const join of [
      (de: string, en: string, at: number) => `${at}\t${de}\thttp://a.example/${at}\t${en}`,
      (de: string, en: string) => `${de}|||${en} ||| 0-0 1-1`,
    ]
  ) {
    const { source, target, warnings } = await read(linesOf(pairs(join)));
    assert.deepEqual([source, target], [GERMAN, ENGLISH]);
    assert.match(warnings[0], /has \d columns; taking \d as the source/);
  }
  await assert.rejects(read(linesOf(GERMAN)), /c: is no corpus/);
});

Deno.test("TMX: codes go, text stays, and its own encoding counts", async () => {
  const unit = tuv("de", 'Öl <bpt i="1">&lt;b></bpt><hi>&amp;</hi>\n <![CDATA[<Salz>]]>') +
    tuv("en", "oil");
  const latin1 = Buffer.from(tmx([unit], '<?xml version="1.0" encoding="ISO-8859-1"?>'), "latin1");
  for (const content of [latin1, Buffer.from(`\ufeff${tmx([unit])}`, "utf16le")]) {
    assert.deepEqual(await read(content), {
      source: ["Öl & <Salz>"],
      target: ["oil"],
      warnings: [],
    });
  }
  await assert.rejects(read(tmx([unit]).replace("</tu>", "")), /c:\d: malformed XML/);
});

Deno.test("TMX: more than two languages must be named", async () => {
  const three = tmx([tuv("de", "Haus") + tuv("en", "house") + tuv("fr", "maison")]);
  await assert.rejects(read(three), /has the languages de, en, fr; name two/);
  assert.deepEqual((await read(three, { targetLanguage: "fr" })).source, ["Haus"]);
  const { source, target } = await read(three, { sourceLanguage: "fr", targetLanguage: "en" });
  assert.deepEqual([source, target], [["maison"], ["house"]]);
  await assert.rejects(read(three, { sourceLanguage: "de", targetLanguage: "cs" }), /name two/);
});

Deno.test("a few bad pairs are skipped with their lines and a count, and many stop the run", async () => {
  const sound = linesOf(pairs((de, en) => `${de}\t${en}`));
  const { source, warnings } = await read(
    Buffer.from(`${sound}no tab\ngr\xfcn\tgreen\n`, "latin1"),
  );
  assert.deepEqual(source, [...GERMAN, "", ""]);
  assert.match(
    warnings.join("\n"),
    /^c:6: .*not valid UTF-8.*\nc:5: expected 2 columns parted by tabs, found 1\nskipped 2 of 6 pairs$/,
  );
  await assert.rejects(read(sound + "no tab\n".repeat(4)), /c:5: .*; 4 of 8 pairs are bad/);

  const train = (...alignment: string[]) =>
    trainOn({ source: GERMAN, target: ENGLISH, alignment }, { tokenized: true });
  const { log, run } = await train("0-0 1-1", "0-0 1-7", "0-0 1-1", "0-0 1-1");
  assert.match(log, /alignment:2: the link 1-7 lies outside.*\nskipped 1 of 4 pairs/);
  assert.equal(run("ein Buch"), "a book");
  await assert.rejects(
    train("0-0 1-1", "1-7", "x", "2-2"),
    /alignment:2: .*; 3 of 4 pairs are bad/,
  );
});

Deno.test("text that is not what it is taken for draws a warning", async () => {
  const log = async (source: string[], target = source, options = {}) =>
    (await trainOn({ source, target }, options)).log;
  assert.doesNotMatch(await log(GERMAN, ENGLISH), /looks|both sides|columns/);
  assert.match(
    await log(pairs((de, en) => `${de}\t${en}`)),
    /source: has columns[^]*both sides are one file/,
  );
  assert.match(await log(tmx([tuv("de", "Haus")]).split("\n")), /source: is a TMX file/);
  assert.match(
    await log(GERMAN.map((de) => `<seg>${de}</seg>`), ENGLISH),
    /source: looks like markup/,
  );
  const source = ["Das ist Toms Buch ."], target = ["That is Tom &apos;s book ."];
  const escaped = await trainOn({ source, target });
  assert.match(escaped.log, /target: looks tokenised and escaped already/);
  assert.equal(escaped.run(source[0]), target[0]);
  assert.doesNotMatch(await log(source, target, { tokenized: true }), /looks/);
});

const SOURCES = ["Wo ist mein Buch?", "Der Hund schläft."],
  TRANSLATIONS = ["Where is my book?", "The dog is sleeping."];
const segments = (texts: string[]) =>
  texts.map((text, i) => `<seg id="${i + 1}">${text}</seg>\n`).join("");
const sgml = (set: string, ...docs: [sysid: string, texts: string[]][]) =>
  `<${set} setid="t">\n${
    docs.map(([id, texts]) =>
      `<DOC docid="1" sysid="${id}">\n<p>\n${segments(texts)}</p>\n</DOC>\n`
    ).join("")
  }</${set}>\n`;
const XML = `<?xml version='1.0' encoding='utf-8'?>
<dataset id="t"><collection id="c"><doc id="a">
  <src lang="de"><p>${segments(SOURCES)}</p></src>
  <ref lang="en" translator="A"><p>${segments(["Where is it?", TRANSLATIONS[1]])}</p></ref>
  <ref lang="en" translator="B"><p>${segments([TRANSLATIONS[0]])}</p></ref>
</doc><doc id="b" testsuite="x"><src lang="de"><p><seg id="1">Haus &amp;
  Buch</seg><seg id="2"/></p></src></doc></collection></dataset>\n`;

Deno.test("translate gives a line for each source segment of a test set", async () => {
  assert.equal((await cli([], sgml("srcset", ["", SOURCES]))).stdout, linesOf(TRANSLATIONS));
  assert.equal((await cli([], XML)).stdout, linesOf([...TRANSLATIONS, "House & book", ""]));
  const inline = ['<?xml version="1.0"?>', "<p>Der Hund schläft.</p>"];
  assert.equal(
    (await cli([], linesOf(inline))).stdout,
    linesOf([inline[0], "<p>The dog is sleeping.</p>"]),
  );
});

Deno.test("eval takes every reference of a test set, and no tag for a word", async () => {
  using folder = scratch();
  const score = async (reference: string, input: string) => {
    const { stdout, stderr } = await cli([
      "eval",
      "--format",
      "json",
      "--reference",
      folder.write("r", reference),
    ], input);
    const { bleu, references, sentences } = JSON.parse(stdout);
    return [Math.round(bleu), references, sentences, stderr];
  };
  const two = sgml("refset", ["A", ["Where?", "Dogs sleep."]], ["B", TRANSLATIONS]);
  assert.deepEqual(await score(two, sgml("tstset", ["us", TRANSLATIONS])), [100, 2, 2, ""]);
  assert.ok((await score(two, sgml("srcset", ["", SOURCES])))[0] < 10);
  assert.deepEqual(await score(XML, linesOf([...TRANSLATIONS, "x", ""])), [
    100,
    2,
    2,
    "chartloom: left out 2 sentences that have no reference\n",
  ]);
});

Deno.test("eval warns of unsegmented text, and takes decomposed accents as sacreBLEU does", async () => {
  using folder = scratch();
  const run = (reference: string, input: string, ...flags: string[]) =>
    cli(["eval", "--reference", folder.write("r", reference), ...flags], input);
  const chinese = "我们明天早上一起去学校。\n";
  assert.match((await run(chinese, chinese)).stderr, /unsegmented/);
  const { stdout, stderr } = await run(chinese, chinese, "--tokenize", "zh");
  assert.deepEqual([stdout.slice(0, 12), stderr], ["BLEU  100.00", ""]);
  const german = "die Grünen wählen für schöne Bäume heute ab\n",
    decomposed = await run(german.normalize("NFD"), german);
  // sacreBLEU 2.6.0 gives 12.2 and 43.9.
  assert.match(decomposed.stdout, /BLEU {2}12\.2.*\nchrF2 43\.87/);
  assert.match(decomposed.stderr, /only one side has decomposed accents/);
});
