import assert from "node:assert/strict";
import { byExampleModel, documentsBy, linesOf, shouted, srt } from "./support.ts";

const CODES = [
  ["Der Hund schläft.\\NEin Mann liest.", "The dog is sleeping.\\NA man is reading."],
  ["Der Hund\\Nschläft im Garten.", "The dog\\Nis sleeping in the garden."],
  ["Der Mann hat {\\i1}ein Buch{\\i0} gelesen.", "The man has read {\\i1}a book{\\i0}."],
  ["{\\an8}Der Hund schläft.", "{\\an8}The dog is sleeping."],
];

Deno.test("breaks and style codes stay whole, in SRT and in ASS", async () => {
  const ass = (...cues: string[]) =>
    "[Script Info]\nTitle: Der Hund\n[Events]\n" +
    cues.map((cue, i) => `Dialogue: 0,0:00:0${i}.00,0:00:0${i}.90,Hund,,0,0,0,,${cue}\n`).join("");
  const [sources, translations] = [0, 1].map((side) => CODES.map((pair) => pair[side]));
  assert.equal(await byExampleModel("srt", srt(...sources)), srt(...translations));
  assert.equal(await byExampleModel("ass", ass(...sources)), ass(...translations));
});

Deno.test("a sentence over cues is translated whole, and shared out again", async () => {
  assert.equal(
    await byExampleModel("srt", srt("<i>Der Mann</i>", "<i>hat ein Buch\ngelesen.</i>")),
    srt("<i>The man</i>", "<i>has read\na book.</i>"),
  );
});

Deno.test("a new speaker, a song, a sign or a pause ends a sentence", async () => {
  const late = "\n9\n00:01:00,000 --> 00:01:01,000\nund sieben\n";
  assert.deepEqual(
    await linesOf(
      "srt",
      srt("- Eins\n- Zwei", "♪ Drei ♪", "Vier", "BERLIN", "Fünf,", "sechs") + late,
    ),
    ["Eins", "Zwei", "♪ Drei ♪", "Vier", "BERLIN", "Fünf, <x1/>sechs", "und sieben"],
  );
});

Deno.test("a speaker's dash stays at the start of its line", async () => {
  const backwards = documentsBy((line) => line.split(" ").reverse().join(" "), "srt");
  assert.equal(
    await backwards.translate(srt("<i>- eins zwei</i>\n–drei vier"), "in"),
    srt("<i>- zwei eins</i>\n–vier drei"),
  );
});

Deno.test("no cue is left empty, and no style reaches into the next", async () => {
  const by = (translation: string, ...cues: string[]) =>
    documentsBy((line) => line.includes("<") ? translation : "x", "srt").translate(
      srt(...cues),
      "in",
    );
  assert.equal(await by("one", "eins", "zwei"), srt("x", "x"));
  assert.equal(await by("<x1>aa bb</x1>", "a <b>b</b>", "c d"), srt("<b>aa</b>", "<b>bb</b>"));
  assert.equal(
    await by("犬は庭で寝ています", "der Hund", "schläft da"),
    srt("犬は庭で", "寝ています"),
  );
});

Deno.test("WebVTT keeps its header, notes, settings, voices and escapes", async () => {
  const vtt = (a: string, b: string) =>
    `WEBVTT ein titel\r\n\r\nNOTE eine note\r\n\r\nname\r\n00:01.000 --> 00:02.000 align:start\r\n` +
    `<v Anna>${a} &amp; <c.rot>${b}</c> &lt; <00:01.500>${a}\r\n`;
  assert.equal(await shouted("vtt", vtt("eins", "zwei")), vtt("EINS", "ZWEI"));
});

Deno.test("a translation cannot begin a cue or a code", async () => {
  const documents = documentsBy(() => "a\n\n0:00:01,0 --> 0:00:02,0 <b>{\\i1}", "srt");
  assert.equal(
    await documents.translate(srt("eins"), "in"),
    srt("a 0:00:01,0 → 0:00:02,0 ‹b>｛\\i1}"),
  );
});
