import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  MAX_UNPACKED_BYTES,
  readZip,
  unpack,
  withContent,
  writeZip,
} from "../../src/text/documents/zip.ts";
import { bytesOf, documentsBy, shout, textOf } from "./support.ts";

function part(name: string, content: string) {
  const entry = Buffer.concat([Buffer.from("PK\x01\x02"), Buffer.alloc(42), Buffer.from(name)]);
  entry.writeUInt16LE(name.length, 28);
  return withContent({ name, entry, packed: new Uint8Array(), size: 0 }, bytesOf(content));
}

async function translated(name: string, xml: string, by = shout) {
  const documents = documentsBy(by, name === "content.xml" ? "odt" : "docx");
  const zip = await documents.translate(writeZip([part("picture", "hund"), part(name, xml)]), "in");
  const [picture, text] = unpack(readZip(zip, "out"), "out").map(textOf);
  assert.equal(picture, "hund");
  return { text, asked: documents.asked };
}

const body = (xml: string) => `<w:document><w:body><w:p><w:pPr/>${xml}</w:p></w:body></w:document>`;
const inRun = (xml: string, properties = "") =>
  `<w:r>${properties && `<w:rPr>${properties}</w:rPr>`}${xml}</w:r>`;
const words = (text: string, properties?: string) =>
  inRun(`<w:t xml:space="preserve">${text}</w:t>`, properties);
const docx = (xml: string, by?: typeof shout) => translated("word/document.xml", body(xml), by);

Deno.test("Word's runs that look alike are one text, and others follow their words", async () => {
  const { text, asked } = await docx(
    `${words("Der gro")}<w:proofErr/>${words("ße ", '<w:lang w:val="de"/>')}${
      words("Hund", "<w:b/>")
    }${words(" bellt")}`,
    () => "<x1>Dog</x1> & co",
  );
  assert.deepEqual(asked, ["Der große <x1>Hund</x1> bellt"]);
  assert.equal(text, body(words("Dog", "<w:b/>") + words(" &amp; co")));
});

Deno.test("fields, deletions, bookmarks, controls and text boxes stay in order", async () => {
  const field = (type: string) => inRun(`<w:fldChar w:fldCharType="${type}"/>`);
  const xml = (a: string) =>
    words(`${a} `) + field("begin") + inRun("<w:instrText>HYPERLINK a</w:instrText>") +
    field("separate") + words(a) + field("end") +
    words(" ") +
    `<w:bookmarkStart/><w:sdt><w:sdtPr/><w:sdtContent>${
      words(a)
    }</w:sdtContent></w:sdt><w:bookmarkEnd/>` +
    `<w:del>${inRun("<w:delText>alt</w:delText>")}</w:del>${inRun("<w:tab/>")}<w:ins>${
      words(a, "<w:i/>")
    }</w:ins>` +
    inRun(
      `<w:drawing><wp:docPr name="b" descr="${a}"/><w:txbxContent><w:p>${
        words(a)
      }</w:p></w:txbxContent></w:drawing>`,
    );
  assert.equal((await docx(xml("hund"))).text, body(xml("HUND")));
});

Deno.test("ODT keeps its spaces, fields and code, and translates notes and descriptions", async () => {
  const xml = (a: string) =>
    `<o><style:style style:name="P1" style:parent-style-name="Preformatted_20_Text"/><text:p text:style-name="P1">a</text:p>` +
    `<text:h>${a} <text:s/><text:span>${a}</text:span><text:tab/>${a} <text:date>mai</text:date> &lt; ${a}` +
    `<text:note><text:note-citation>a</text:note-citation><text:p>${a}</text:p></text:note>` +
    `<draw:frame><svg:desc>${a}</svg:desc></draw:frame></text:h></o>`;
  assert.equal((await translated("content.xml", xml("hund"))).text, xml("HUND"));
});

Deno.test("an archive that unpacks too far, is damaged or expands entities is refused", async () => {
  const translate = (bytes: Uint8Array) => documentsBy(shout, "docx").translate(bytes, "in");
  const main = part("word/document.xml", body(words("a".repeat(1 << 20))));
  await assert.rejects(
    translate(writeZip([{ ...main, size: MAX_UNPACKED_BYTES + 1 }])),
    /in: .*limit of 256 MiB/,
  );
  await assert.rejects(translate(writeZip([{ ...main, size: 100 }])), /larger than it says/);
  await assert.rejects(translate(writeZip([main]).subarray(0, -30)), /cut short/);
  await assert.rejects(translate(writeZip([part("xl/workbook.xml", "<a/>")])), /not a DOCX file/);
  await assert.rejects(
    translate(writeZip([part("word/document.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')])),
    /in\/word\/document.xml:1: declares XML entities/,
  );
});
