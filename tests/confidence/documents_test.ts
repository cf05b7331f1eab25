import assert from "node:assert/strict";
import { loadModel, translateDocument } from "../../mod.ts";
import type { FormatName } from "../../src/text/documents/formats.ts";
import { DocumentTranslator } from "../../src/translate/documents/document.ts";
import { shout } from "../documents/support.ts";

/** A line with "weak" has a low confidence, and one with "not" loses it. Longer lines come back first. */
function documents(format: FormatName, minConfidence = 0.5) {
  const translate = async (line: string) => {
    await new Promise((resolve) => setTimeout(resolve, 20 - line.length));
    const lost = { kind: "negation-lost" as const, source: ["not", "<&\n"], target: [] };
    const confidence = line.includes("weak") ? 0.3 : 0.5;
    return { text: shout(line), confidence, flags: line.includes("not") ? [lost] : [] };
  };
  const translator = { translate, appetite: 9, carriesTags: true, targetLanguage: "en" };
  return new DocumentTranslator({ translatorFor: () => translator }, {
    format,
    minConfidence,
    warn() {},
  });
}

const po = (...entries: string[]) => entries.join("\n\n") + "\n";

Deno.test("a doubtful PO entry gets one comment, before its others", async () => {
  const given = po(
    'msgid "fine"\nmsgstr ""',
    '#: a.c:1\n#, c-format\nmsgctxt "x"\nmsgid "A weak. It is not so."\nmsgstr ""',
    'msgid "weak"\nmsgid_plural "not weak"\nmsgstr[0] ""\nmsgstr[1] ""',
    '# mine\n# doubtful: old\n#, fuzzy\nmsgid "good now"\nmsgstr ""',
    '# doubtful: old\nmsgid "weak too"\nmsgstr "reviewed"',
  );
  const note = "# doubtful: confidence 0.30; negation lost: not <& \n";
  const expected = po(
    '#, fuzzy\nmsgid "fine"\nmsgstr "FINE"',
    `${note}#: a.c:1\n#, fuzzy, c-format\nmsgctxt "x"\nmsgid "A weak. It is not so."\nmsgstr "A WEAK. IT IS NOT SO."`,
    `${note}#, fuzzy\nmsgid "weak"\nmsgid_plural "not weak"\nmsgstr[0] "WEAK"\nmsgstr[1] "NOT WEAK"`,
    '# mine\n#, fuzzy\nmsgid "good now"\nmsgstr "GOOD NOW"',
    '# doubtful: old\nmsgid "weak too"\nmsgstr "reviewed"',
  );
  const translator = documents("po");
  assert.equal(await translator.translate(given, "in"), expected);
  assert.equal(translator.counts.doubtful, 4);
  const crlf = (text: string) => text.replaceAll("\n", "\r\n");
  assert.equal(await documents("po").translate(crlf(given), "in"), crlf(expected));
  assert.doesNotMatch(await documents("po", 0.3).translate(given, "in"), /confidence/);
});

Deno.test("a doubtful XLIFF unit gets a note where its version has them", async () => {
  const first = await documents("xliff").translate(
    "<xliff><trans-unit>\n <source>not</source>\n <note>n</note></trans-unit>" +
      "<trans-unit><source>fine</source></trans-unit></xliff>",
    "in",
  );
  assert.equal(
    first.replace(/ state[^>]*/g, ""),
    "<xliff><trans-unit>\n <source>not</source>\n <target>NOT</target>\n" +
      ' <note from="chartloom">doubtful: negation lost: not &lt;&amp; </note>\n <note>n</note></trans-unit>' +
      "<trans-unit><source>fine</source><target>FINE</target></trans-unit></xliff>",
  );
  const segment = (target = "") => `<x:segment><x:source>weak</x:source>${target}</x:segment>`;
  const units = (...contents: string[]) =>
    `<x:xliff>${contents.map((content) => `<x:unit>${content}</x:unit>`).join("")}</x:xliff>`;
  const done = segment("<x:target>WEAK</x:target>"), old = "<x:note>n</x:note>";
  const note = '<x:note category="chartloom">doubtful: confidence 0.30</x:note>';
  assert.equal(
    await documents("xliff").translate(
      units(`<x:originalData/>${segment()}${segment()}`, `<x:notes>${old}</x:notes>${segment()}`),
      "in",
    ),
    units(
      `<x:notes>${note}</x:notes><x:originalData/>${done}${done}`,
      `<x:notes>${old}${note}</x:notes>${done}`,
    ),
  );
});

Deno.test("the model's flags reach a catalogue, unless notes are switched off", async () => {
  const model = await loadModel(), given = po('msgid "Zoë schläft."\nmsgstr ""');
  const written = (doubts?: boolean) =>
    translateDocument(model, given, { format: "po", threads: 1, doubts });
  assert.match(await written(), /^# doubtful: copied: Zoë\n#, fuzzy\n/);
  assert.match(await written(false), /^#, fuzzy\n/);
});
