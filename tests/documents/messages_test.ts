import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { pluralForm } from "../../src/text/corpora/gettext/plural_forms.ts";
import { pluralFormsOf } from "../../src/text/documents/plural_rules.ts";
import { byExampleModel, documentsBy, linesOf, shout, shouted } from "./support.ts";

const header = (...fields: string[]) =>
  `msgid ""\nmsgstr ""\n${fields.map((field) => `"${field}\\n"\n`).join("")}\n`;

Deno.test("a catalogue's empty entries are filled and marked fuzzy, and all else stays", async () => {
  const top = header("Language: en", "Content-Type: text/plain; charset=UTF-8") +
    'msgid "fertig"\nmsgstr "done"\n\n#, fuzzy\nmsgid "halb"\nmsgstr "half"\n\n#~ msgid "alt"\n#~ msgstr ""\n\n';
  for (const lineEnd of ["\n", "\r\n"]) {
    const po = (text: string) => (top + text).replaceAll("\n", lineEnd);
    assert.equal(
      await shouted(
        "po",
        po(
          '#: a.c:1\n#| msgid "b"\nmsgctxt "menu"\nmsgid "sag \\"ja\\""\nmsgstr ""\n\n' +
            '#, c-format\nmsgid ""\n"%m: % d eins.\\n"\n"  -z, --zwei\\tzwei\\n"\nmsgstr ""',
        ),
      ),
      po(
        '#: a.c:1\n#, fuzzy\n#| msgid "b"\nmsgctxt "menu"\nmsgid "sag \\"ja\\""\nmsgstr "SAG \\"JA\\""\n\n' +
          '#, fuzzy, c-format\nmsgid ""\n"%m: % d eins.\\n"\n"  -z, --zwei\\tzwei\\n"\n' +
          'msgstr ""\n"%m: % d EINS.\\n"\n"  -z, --zwei\\tZWEI\\n"',
      ),
    );
  }
});

Deno.test("a directive stays whole, and so does a tag that holds one", async () => {
  const text = (a: string) =>
    `"\\a${a} <a  href=\\"%s\\">${a}</a> %Zd <a href='http://%s/a'>${a} %<PRIu64></a> %%"`;
  assert.equal(
    await shouted("po", `#, c-format\nmsgid ${text("eins")}\nmsgstr ""`),
    `#, fuzzy, c-format\nmsgid ${text("eins")}\nmsgstr ${text("EINS")}`,
  );
});

Deno.test("a template gets the header and the plural forms of the target language", async () => {
  const entry = 'msgid "ein Hund"\nmsgid_plural "%d Hunde"\n';
  const template = header(
    "Language: ",
    "Content-Type: text/plain; charset=CHARSET",
    "Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;",
  ) +
    `${entry}msgstr[0] ""\nmsgstr[1] ""\n`;
  const forms = {
    en: ["EIN HUND", "%d HUNDE"],
    pl: ["EIN HUND", "%d HUNDE", "%d HUNDE"],
    ru: ["%d HUNDE", "%d HUNDE", "%d HUNDE"],
    ja: ["%d HUNDE"],
  };
  for (const [targetLanguage, texts] of Object.entries(forms)) {
    assert.equal(
      await documentsBy(shout, "po", { targetLanguage }).translate(template, "in"),
      header(
        `Language: ${targetLanguage}`,
        "Content-Type: text/plain; charset=UTF-8",
        `Plural-Forms: ${pluralFormsOf(targetLanguage)}`,
      ) +
        `#, fuzzy\n${entry}${texts.map((text, i) => `msgstr[${i}] "${text}"\n`).join("")}`,
    );
  }
});

Deno.test("a catalogue for another language than the model's gets a warning", async () => {
  const documents = documentsBy(shout, "po");
  for (const language of ["en_GB", "fr"]) {
    await documents.translate(`${header(`Language: ${language}`)}msgid "a"\nmsgstr ""\n`, "in");
  }
  assert.deepEqual(documents.warnings, [
    "in: is for the language fr, but the translations are in en",
  ]);
});

Deno.test("the plural rules part the numbers as Unicode's do", () => {
  for (const language of "ar be cs de fr hr is ja lt mk pl pt-BR ru sk sl uk zh".split(" ")) {
    const rule = /plural=(.*);/.exec(pluralFormsOf(language))![1],
      unicode = new Intl.PluralRules(language);
    const numbers = [...Array(250).keys()],
      groups = (by: (n: number) => unknown) => [...Map.groupBy(numbers, by).values()];
    assert.deepEqual(
      groups((n) => pluralForm(rule, n)),
      groups((n) => unicode.select(n)),
      language,
    );
  }
});

Deno.test("a catalogue whose charset lacks a letter becomes UTF-8, and says so", async () => {
  const po = (charset: string, flag: string, text: string) =>
    `${
      header(`Content-Type: text/plain; charset=${charset}`)
    }${flag}msgid "süß"\nmsgstr "${text}"\n`;
  const source = Buffer.from(po("ISO-8859-15", "", ""), "latin1"),
    polish = documentsBy(() => "słodki", "po");
  const french = await documentsBy(() => "sucré", "po").translate(source, "in");
  assert.equal(Buffer.from(french).toString("latin1"), po("ISO-8859-15", "#, fuzzy\n", "sucré"));
  assert.equal(
    Buffer.from(await polish.translate(source, "in")).toString(),
    po("UTF-8", "#, fuzzy\n", "słodki"),
  );
  assert.match(polish.warnings.join(), /ISO-8859-15 has no "ł"/);
});

Deno.test("XLIFF 1.2 gets targets for review, and keeps sources and finished targets", async () => {
  const state = 'state="needs-review-translation" state-qualifier="mt-suggestion"';
  const xliff = (...targets: string[]) =>
    `<?xml version="1.0"?>
<xliff version="1.2"><file source-language="de"><body>
  <trans-unit id="1">
    <source>Der Mann hat <g id="1">ein Buch</g> gelesen.</source>${targets[0]}
    <note>Der Hund</note>
  </trans-unit>
  <trans-unit id="2"><source>Der Hund</source><target state="final">Hound</target></trans-unit>
  <group translate="no"><trans-unit id="3"><source>Der Hund</source></trans-unit></group>
  <trans-unit id="4"><source><![CDATA[<b>Der Hund</b>]]> <ph id="1">Hund</ph></source>${
      targets[1]
    }</trans-unit>
  <trans-unit id="5"><source>Der Hund</source>${targets[2]}</trans-unit>
</body></file></xliff>`;
  assert.equal(
    await byExampleModel(
      "xliff",
      xliff("", '<target xml:lang="en"/>', '<target state="new">Der Hund</target>'),
    ),
    xliff(
      `\n    <target ${state}>The man has read <g id="1">a book</g>.</target>`,
      `<target xml:lang="en" ${state}>&lt;b&gt;The dog&lt;/b&gt; <ph id="1">Hund</ph></target>`,
      `<target ${state}>The dog</target>`,
    ),
  );
});

Deno.test("XLIFF 2 gets targets, and the language that they need", async () => {
  const text = (a: string) =>
    `${a} <sc id="1"/>${a}<ec startRef="1"/> &amp; <mrk id="m" translate="no">b</mrk>`;
  const xliff = (language: string, target: string) =>
    `<xliff version="2.0" srcLang="de"${language}><file id="f"><unit id="1"><segment><source>${
      text("eins")
    }</source>${target}</segment>` +
    `<ignorable><source>a</source></ignorable></unit></file></xliff>`;
  assert.equal(
    await shouted("xliff", xliff("", "")),
    xliff(' trgLang="en"', `<target>${text("EINS")}</target>`),
  );
});

Deno.test("JSON keeps its keys, notes, layout and the syntax of its messages", async () => {
  // What is to be translated is in capitals here.
  for (
    const json of [
      '{ "a": "EINS \\"ZWEI\\"\\n",\n\t"b": {"c": ["DREI {{count}}", 1, null]}, // note\n "@a": {"description": "a"} }',
      '{"a": {"message": "EINS $user$ $1", "description": "a note"}}',
      '{"a": "{kind, select, mann {DER MANN} other {{n, plural, =0 {KEINE} other {# FRAUEN VON {name}}}}} UND {n, number}"}',
      '{"a": "EIN HUND | %{n} HUNDE <0>HIER</0> $t(b) @:c <file> &amp;", "b": "https://example.org/a"}',
    ]
  ) assert.equal(await shouted("json", json.toLowerCase()), json);
  assert.equal(
    await shouted("json", '["\\u001b[32meins\\u001b[0m"]'),
    '["\\u001b[32mEINS\\u001b[0m"]',
  );
  assert.equal(await shouted("json", '["s\\u00fcd"]'), '["S\\u00dcD"]');
});

Deno.test("a translation brings no syntax of its own into a message", async () => {
  const documents = documentsBy(() => "l'{0} 5% {a} %s", "json");
  assert.equal(await documents.translate('["the {name}"]', "in"), '["l’{name} 5 a"]');
});

Deno.test("a message's wrapped lines are joined, and its columns and lists are not", async () => {
  const message = "Der Hund schläft in dem Garten, in dem auch die kleine\nKatze schläft.\n\n" +
    "  -a, --alle    zeigt alle\n                Dateien\n  -b            bellt\n\nHund\nKatze\n";
  assert.deepEqual(await linesOf("json", JSON.stringify([message])), [
    "Der Hund schläft in dem Garten, in dem auch die kleine Katze schläft.",
    "zeigt alle Dateien",
    "bellt",
    "Hund",
    "Katze",
  ]);
});

Deno.test("a malformed file is refused with its line", async () => {
  const entities = '<!DOCTYPE xliff [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>\n<xliff>&b;</xliff>';
  await assert.rejects(shouted("xliff", entities), /in:1: declares XML entities/);
  await assert.rejects(shouted("xliff", "<xliff>\n<file></xliff>"), /in:2: malformed XML/);
  await assert.rejects(shouted("xliff", "<a>".repeat(9999)), /in:1: .*nested/);
  await assert.rejects(shouted("xliff", "<tmx/>"), /is not XLIFF/);
  await assert.rejects(
    shouted("json", '{\n"a": "b"\n"c": 1}'),
    /in:3: malformed JSON: comma expected/,
  );
  await assert.rejects(shouted("json", "[".repeat(99999)), /nested too deep/);
  await assert.rejects(shouted("po", 'msgid "a"\nmsgstr "b\n'), /in:2: expected/);
  await assert.rejects(shouted("srt", "Der Hund"), /has no cue/);
});
