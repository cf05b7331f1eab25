/** TMX and XLIFF. All text here is model-written. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readCorpus, tmx, tu } from "../support/corpora.ts";

const DOG = tu({ de: "Hund", en: "dog" }), CAT = tu({ de: "Katze", en: "cat" });
const BOTH = [["Hund", "dog"], ["Katze", "cat"]];
const sourceOf = async (segment: string) =>
  (await readCorpus(tmx("de", [tu({ de: segment, en: "x" })]))).pairs[0][0];

Deno.test("TMX: codes go, and part words only where the document did", async () => {
  for (
    const [segment, text] of [
      [
        'Öl <bpt i="1">&lt;b></bpt><hi>&amp;</hi>\n <![CDATA[<Salz> & </tu>]]>',
        "Öl & <Salz> & </tu>",
      ],
      ["Der Hund<ph>&lt;br/&gt;</ph>schläft.", "Der Hund schläft."],
      ['Ja.<ph type="lb"/><ph/>Nein<ph>{1}</ph>.', "Ja. Nein."],
      ["eins<ept>&lt;/li></ept><bpt>&lt;li></bpt>zwei", "eins zwei"],
      ["<bpt>&lt;b></bpt>H<ept>&lt;/b></ept>und", "Hund"],
      ["H<ph>&lt;sub></ph>2<ph>&lt;/sub></ph>O in der Da<ph>&amp;</ph>tei", "H2O in der Datei"],
      ["Siehe <ph>&lt;img alt='<sub>Bild</sub>'></ph> oben", "Siehe oben"],
      ["我们<ph/>走", "我们走"],
      ["Der&#xB;Mann\x01liest R&D", "Der Mann liest R&D"],
    ]
  ) assert.equal(await sourceOf(segment), text);
});

Deno.test("TMX: its own encoding counts", async () => {
  const declaring = (name: string, word: string) =>
    tmx("de", [tu({ de: word, en: "x" })], `<?xml version="1.0" encoding="${name}"?>`);
  for (
    const [content, word, options] of [
      [Buffer.from(declaring("ISO-8859-1", "Öl"), "latin1"), "Öl"],
      [Buffer.from(declaring("Shift_JIS", "\x8c\xa2"), "latin1"), "犬"],
      [Buffer.from(`\ufeff${declaring("UTF-16", "Öl")}`, "utf16le"), "Öl"],
      [declaring("UTF-16", "Öl"), "Öl"],
      [declaring("UTF-8", "Öl"), "Öl", { encoding: "windows-1252" }],
      [Buffer.from(declaring("UTF-8", "Öl"), "latin1"), "Öl", { encoding: "windows-1252" }],
    ] as const
  ) {
    const { pairs, log } = await readCorpus(content, options);
    assert.deepEqual([pairs, log], [[[word, "x"]], ""]);
  }
});

Deno.test("TMX: neither a long comment nor a long line matters", async () => {
  const licence = `<?xml version="1.0"?><!--\n${"A line of a licence.\n".repeat(5000)}-->`;
  const commented = await readCorpus(tmx("de", [DOG, `<!-- ${DOG} -->`, CAT], licence));
  assert.deepEqual([commented.pairs, commented.lines], [BOTH, [5005, 5007]]);
  const unit = DOG.replace("<tu>", `<tu><!-- <tu> ${"ä".repeat(2000)} -->`);
  const { pairs, log } = await readCorpus(tmx("de", [unit.repeat(1100)]));
  assert.deepEqual([pairs.length, log], [1100, ""]);
});

Deno.test("TMX: a damaged unit is skipped and counted, and spoils no other", async () => {
  for (
    const bad of [
      DOG.replace("</tu>", ""),
      DOG.replace("</seg>", ""),
      DOG.replace("</seg>", "</b></seg>"),
      DOG.replace("Hund", "a < b"),
      DOG.replace("Hund", "&nbsp;"),
      DOG.replace('"de"', '"de'),
      DOG.replace("Hund", "Gr\xfcn"),
    ]
  ) {
    const { pairs, lines, log } = await readCorpus(
      Buffer.from(tmx("de", [DOG, bad, CAT]), "latin1"),
    );
    assert.deepEqual([pairs, lines], [BOTH, [4, 6]], bad);
    assert.match(log, /^c:5: .*(?:malformed XML|not valid UTF-8).*\nskipped 1 of 3 pairs$/, bad);
  }
  await fc.assert(
    fc.asyncProperty(
      fc.nat(DOG.length - 1),
      fc.constantFrom("", "<", ">", "&", '"'),
      async (at, by) => {
        const bad = DOG.slice(0, at) + by + DOG.slice(at + 1);
        const { pairs, log } = await readCorpus(tmx("de", [CAT, bad, CAT]), {
          sourceLanguage: "de",
          targetLanguage: "en",
        });
        assert.deepEqual([pairs[0], pairs.at(-1)], [BOTH[1], BOTH[1]]);
        assert.ok(pairs.length === 3 || log !== "");
      },
    ),
    { seed: 1, numRuns: 300 },
  );
  const whole = tmx("de", [DOG, CAT]);
  await assert.rejects(readCorpus(whole.slice(0, -30)), /c:5: .*may be cut short/);
  assert.deepEqual((await readCorpus(whole + whole)).pairs, [...BOTH, ...BOTH]);
});

/** Each segment is its own language's tag, so a pair shows what was chosen. */
async function chosen(tags: string, sourceLanguage?: string, targetLanguage?: string, more = {}) {
  const all = tags.split(" "), unit = tu(Object.fromEntries(all.toReversed().map((t) => [t, t])));
  const options = { sourceLanguage, targetLanguage, ...more };
  return (await readCorpus(tmx(all[0], [unit]), options)).pairs[0].join(" ");
}

Deno.test("the languages are chosen by their whole tags", async () => {
  const _ = undefined;
  for (
    const [tags, source, target, expected] of [
      ["de-DE en-GB", _, _, "de-DE en-GB"],
      ["de-DE en-GB", "en", _, "en-GB de-DE"],
      ["DE_de eng", "en-US", "deu", "eng DE_de"],
      ["de en fr", _, "fr", "de fr"],
      ["de en fr", "fr", "en", "fr en"],
      ["de en-US en-GB", _, "en-GB", "de en-GB"],
      ["de en-GB en-US", _, "en-GB", "de en-GB"],
      ["de en-GB en", _, "en-GB", "de en-GB"],
      ["de en en-GB", _, "en", "de en"],
      ["en-US en-GB fr", "en-US", "en-GB", "en-US en-GB"],
      ["en-US en-GB fr", _, "en-GB", "en-US en-GB"],
      ["en-US en-GB fr", "en-GB", "en", "en-GB en-US"],
      ["en-US en-GB", "en", "en", "en-US en-GB"],
      ["zh-CN zh-TW", _, _, "zh-CN zh-TW"],
      ["zh-CN zh-TW", "zh-TW", "zh-CN", "zh-TW zh-CN"],
      ["zh-CN zh-TW", "zh-Hant", _, "zh-TW zh-CN"],
      ["en zh-Hant zh-Hans", "en", "zh-Hant", "en zh-Hant"],
      ["en zh-Hans zh-Hant", "en", "zh-TW", "en zh-Hant"],
      ["en sr-Latn-RS sr-Cyrl-RS", "en", "sr@latin", "en sr-Latn-RS"],
      ["es hch", "hch", "es", "hch es"],
    ]
  ) assert.equal(await chosen(tags!, source, target), expected, `${[tags, source, target]}`);

  await assert.rejects(chosen("de en fr"), /has the languages fr, en, de; name two/);
  await assert.rejects(chosen("de en fr", "de", "cs"), /, but not cs; name two/);
  await assert.rejects(chosen("de en-US", "de", "en-GB"), /en-US, de, but not en-GB/);
  await assert.rejects(chosen("en zh-CN zh-TW", "en", "zh"), /zh in more than one script/);
  assert.equal(await chosen("en-GB de fr", _, _, { expected: ["de-AT", "en-US"] }), "de en-GB");
  assert.equal(await chosen("zh-CN zh-TW", _, _, { expected: ["zh-TW", "zh-CN"] }), "zh-TW zh-CN");
});

Deno.test("a unit without the variety that was asked for is left out, and counted", async () => {
  const memory = tmx("de", [
    tu({ de: "grau", "en-US": "gray" }),
    tu({ de: "Farbe", "en-GB": "colour" }),
  ]);
  const { pairs, log } = await readCorpus(memory, { targetLanguage: "en-GB" });
  assert.deepEqual(pairs, [["Farbe", "colour"]]);
  assert.match(log, /c: left out 1 of 2 pairs, with no text on one side/);
  assert.match(
    (await readCorpus(memory)).log,
    /^c: taking de as the source and en-US or en-GB as the target$/,
  );
});

Deno.test("XLIFF 1.2 gives its finished segments, and no suggestions", async () => {
  const xliff = `<?xml version="1.0"?>
<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
<file source-language="de" target-language="en"><header><note>Notiz</note></header><body><group>
<trans-unit id="1"><source>Der <g id="1">Hund</g><x ctype="lb"/>schläft.</source>
  <target>The <bx id="1"/>dog<ex id="1"/> sleeps.</target><note>No text</note>
  <alt-trans><source>Die Katze</source><target>The cat</target></alt-trans></trans-unit>
<trans-unit id="2"><source>Ja. Nein.</source>
  <seg-source><mrk mtype="seg" mid="1">Ja.</mrk> <mrk mtype="seg" mid="2">Nein.</mrk></seg-source>
  <target><mrk mtype="seg" mid="2">No.</mrk> <mrk mtype="seg" mid="1">Yes.</mrk></target></trans-unit>
<trans-unit id="3"><source>Neu</source><target state="needs-translation">Neu</target></trans-unit>
<trans-unit id="4"><source>Leer</source><alt-trans><target>Empty</target></alt-trans></trans-unit>
</group><group translate="no"><trans-unit id="5"><source>id</source><target>id</target></trans-unit></group>
</body></file></xliff>`;
  const { pairs, lines, log } = await readCorpus(xliff);
  assert.deepEqual(pairs, [["Der Hund schläft.", "The dog sleeps."], ["Ja.", "Yes."], [
    "Nein.",
    "No.",
  ]]);
  assert.deepEqual(lines, [4, 8, 8]);
  assert.match(log, /1 of 5 pairs, marked needs-translation\n.*1 of 5 pairs, with no text/);
  assert.deepEqual((await readCorpus(xliff, { sourceLanguage: "en" })).pairs[1], ["Yes.", "Ja."]);

  const unnamed = xliff.replace(' target-language="en"', "");
  assert.deepEqual((await readCorpus(unnamed, { targetLanguage: "en" })).pairs, pairs);
  const french = '<file source-language="de" target-language="fr"><body><trans-unit id="1">' +
    "<source>Hund</source><target>chien</target></trans-unit></body></file></xliff>";
  const two = xliff.replace("</xliff>", french);
  await assert.rejects(readCorpus(two), /has the languages de, en, fr; name two/);
  assert.deepEqual((await readCorpus(two, { targetLanguage: "fr" })).pairs, [["Hund", "chien"]]);
});

Deno.test("XLIFF 2 gives a pair for each segment", async () => {
  const { pairs, languages } = await readCorpus(
    `<x:xliff xmlns:x="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="de" trgLang="en-GB">
<x:file id="f"><x:unit id="1">
  <mtc:matches><mtc:match><x:source>Maus</x:source><x:target>mouse</x:target></mtc:match></mtc:matches>
  <x:originalData><x:data id="d">&lt;br></x:data></x:originalData>
  <x:segment><x:source><x:pc id="1">H</x:pc>und</x:source><x:target><x:sc id="1"/>d<x:ec/>og</x:target></x:segment>
  <x:ignorable><x:source> </x:source><x:target> </x:target></x:ignorable>
  <x:segment><x:source>die<x:ph dataRef="d"/>Katze</x:source><x:target>the<x:cp hex="0B"/>cat</x:target></x:segment>
  <x:segment state="initial"><x:source>Kopie</x:source><x:target>Kopie</x:target></x:segment>
</x:unit></x:file></x:xliff>`,
  );
  assert.deepEqual([pairs, languages], [[["Hund", "dog"], ["die Katze", "the cat"]], [
    "de",
    "en-GB",
  ]]);
});
