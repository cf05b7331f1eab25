/** gettext's catalogues. The text here is model-written, and gettext's own programs are the oracle. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { pluralForm } from "../../src/text/corpora/gettext/plural_forms.ts";
import { readCorpus } from "../support/corpora.ts";
import { scratch, testNeeding } from "../support/environment.ts";

const header = (language: string, plural = "n != 1", charset = "UTF-8") =>
  String.raw`#, fuzzy
msgid ""
msgstr ""
"Language: ${language}\n"
"Content-Type: text/plain; charset=${charset}\n"
"Plural-Forms: nplurals=2; plural=${plural};\n"
`;

const GERMAN = header("de_AT") + String.raw`
#: main.c:1
msgid "Open"
msgstr "Öffnen"

msgctxt "a state"
msgid "Open"
msgstr "Geöffnet"
msgid ""
"Say \"yes\"\n"
"or no."
msgstr "Sag \"ja\"\toder" " n\303\266."

#, c-format, fuzzy
#| msgid "Cat"
msgid "Dog"
msgstr "Katze"

#, fuzzy
#~ msgid "Old"
#~ msgstr "Alt"

msgid "one file"
msgid_plural "many files"
msgstr[0] "eine Datei"
msgstr[1] "viele Dateien"

msgid "Untranslated"
msgstr ""

#, c-format
msgid "%<PRIu64> bytes"
msgstr "%<PRIu64> Byte"
`;
const PAIRS = [
  ["Open", "Öffnen"],
  ["Open", "Geöffnet"],
  ['Say "yes" or no.', 'Sag "ja" oder nö.'],
  ["one file", "eine Datei"],
  ["many files", "viele Dateien"],
  ["%<PRIu64> bytes", "%<PRIu64> Byte"],
];

Deno.test("PO gives its finished messages, without contexts or obsolete entries", async () => {
  const { pairs, lines, languages, log } = await readCorpus(GERMAN);
  assert.deepEqual([pairs, languages], [PAIRS, [undefined, "de-AT"]]);
  assert.deepEqual(lines, [9, 13, 15, 29, 29, 38]);
  assert.match(
    log,
    /^c: left out 1 of 8 pairs, marked fuzzy\nc: left out 1 of 8 pairs, with no text/,
  );
});

Deno.test("PO goes either way, but never into another language", async () => {
  const back = await readCorpus(GERMAN, { sourceLanguage: "de", targetLanguage: "en" });
  assert.deepEqual(back.pairs, PAIRS.map((pair) => pair.toReversed()));
  assert.match(back.log, /taking msgstr as the source/);
  assert.deepEqual((await readCorpus(GERMAN, { expected: ["de", "en"] })).pairs, back.pairs);
  const british = `${header("en_GB")}msgid "gray"\nmsgstr "grey"`;
  for (
    const [sourceLanguage, targetLanguage, word] of [["en", "en-GB", "gray"], [
      "en-GB",
      "en",
      "grey",
    ]]
  ) {
    assert.equal((await readCorpus(british, { sourceLanguage, targetLanguage })).pairs[0][0], word);
  }
  for (
    const options of [{ targetLanguage: "fr" }, { sourceLanguage: "en", targetLanguage: "fr" }]
  ) {
    await assert.rejects(readCorpus(GERMAN, options), /de-AT, but not fr/);
  }
});

Deno.test("the singular is the form that the catalogue uses for one", async () => {
  const plurals = async (expression: string, ...forms: string[]) => {
    const entry = forms.map((form, at) => `msgstr[${at}] "${form}"\n`).join("");
    const { pairs } = await readCorpus(
      `${header("xx", expression)}msgid "s"\nmsgid_plural "p"\n${entry}`,
    );
    return pairs.map((pair) => pair.join("")).join(" ");
  };
  assert.equal(await plurals("0", "A"), "sA pA");
  assert.equal(await plurals("n==0 ? 0 : n==1 ? 1 : 2", "A", "B", "C", "C"), "sB pA pC");
  for (
    const expression of [
      "(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)",
      "n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5",
      "!(n > 1) + 2 * n - n % 3 - 1",
    ]
  ) {
    // JavaScript has these operators from C.
    const oracle = new Function("n", `return Number(${expression})`);
    for (let n = 0; n < 130; n++) assert.equal(pluralForm(expression, n), oracle(n));
  }
  assert.ok(Number.isNaN(pluralForm("EXPRESSION", 1)));
});

// The second byte of this character is a backslash.
const JAPANESE = Buffer.from(
  `${header("ja", "0", "Shift_JIS")}msgid "table"\nmsgstr "\x95\x5c"\n`,
  "latin1",
);

Deno.test("PO is read in its own charset, and a bad entry is skipped", async () => {
  assert.deepEqual((await readCorpus(JAPANESE)).pairs, [["table", "表"]]);
  await assert.rejects(
    readCorpus(header("ja", "0", "EUC-TW")),
    /c: is in the unknown encoding "EUC-TW"/,
  );
  for (const bad of ['msgstr "Öffnen', 'msgtxt "Öffnen"', "", 'msgstr "a"\nmsgstr "b"']) {
    const { pairs, log } = await readCorpus(GERMAN.replace('msgstr "Öffnen"', bad));
    assert.deepEqual(pairs, PAIRS.slice(1));
    assert.match(log, /^c:(?:9|10|11): .*\nskipped 1 of 8 pairs/);
  }
});

const run = (command: string, ...args: string[]) => {
  const { success, stdout, stderr } = new Deno.Command(command, { args }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return stdout;
};

testNeeding("gettext", existsSync("/usr/bin/msgfmt"), "MO gives what msgfmt put in", async () => {
  using folder = scratch();
  const compiled = (po: string | Uint8Array, order = "little") =>
    run("msgfmt", `--endianness=${order}`, "-o", "-", folder.write("po", po));
  for (const order of ["little", "big"]) {
    const { pairs, languages } = await readCorpus(compiled(GERMAN, order));
    assert.deepEqual([pairs.sort(), languages[1]], [PAIRS.toSorted(), "de-AT"]);
  }
  assert.deepEqual((await readCorpus(compiled(JAPANESE))).pairs, [["table", "表"]]);
  await assert.rejects(readCorpus(compiled(GERMAN).subarray(0, 200)), /c: .*damaged or cut short/);
});
