/** Corpora and test sets in the forms that people have. All text here is model-written. */
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { tmx, tu } from "../support/corpora.ts";
import { cli, scratch } from "../support/environment.ts";
import { linesOf, trainOn } from "../support/training.ts";

const GERMAN = ["das Haus", "ein Buch", "das Buch", "ein Haus"],
  ENGLISH = ["the house", "a book", "the book", "a house"];
const pairs = (join: (de: string, en: string, at: number) => string) =>
  GERMAN.map((de, at) => join(de, ENGLISH[at], at));

Deno.test("one file trains and tunes, in each of its forms", async () => {
  for (
    const corpus of [
      pairs((de, en) => `${de}\t${en}`),
      pairs((de, en) => `${de} ||| ${en}`),
      pairs((de, en) => `${de};${en}`),
      pairs((de, en) => `msgid "${de}"\nmsgstr "${en}"`),
      tmx("de-DE", pairs((de, en) => tu({ "en-GB": en, "de-DE": de }))),
    ]
  ) {
    const { run, log } = await trainOn({ corpus, devCorpus: corpus }, { iterations: 1 });
    assert.equal(run("ein Haus"), "a house");
    assert.match(log, /on the development set/);
  }
});

Deno.test("a few bad links are skipped with their lines and a count, and many stop the run", async () => {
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

Deno.test("a tar archive is refused", async () => {
  using folder = scratch();
  folder.write("corpus.de", linesOf(GERMAN));
  const args = ["cf", "-", "corpus.de"];
  const tar = new Deno.Command("tar", { args, cwd: folder.path }).outputSync().stdout;
  for (const files of [{ source: gzipSync(tar), target: gzipSync(tar) }, { corpus: tar }]) {
    await assert.rejects(trainOn(files), /(?:source:1|corpus): is a tar archive; unpack it/);
  }
});

Deno.test("text that is not what it is taken for draws a warning", async () => {
  const log = async (source: string[], target = source, options = {}) =>
    (await trainOn({ source, target }, options)).log;
  assert.doesNotMatch(await log(GERMAN, ENGLISH), /looks|both sides|columns/);
  assert.match(
    await log(pairs((de, en) => `${de}\t${en}`)),
    /source: has columns[^]*both sides are one file/,
  );
  assert.match(await log(tmx("de", [tu({ de: "Haus" })]).split("\n")), /source: is a TMX file/);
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
