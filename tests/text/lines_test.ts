import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { MAX_LINE_BYTES, readLines, scanLines, streamLines } from "../../src/text/lines.ts";
import { scratch } from "../support/environment.ts";

const LINES = ["ein Mädchen läuft", "", "한국어 😀 \ufffd", "Ende"];
const TEXT = LINES.join("\n") + "\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const FORMS = {
  "plain": Buffer.from(TEXT),
  "a byte-order mark": Buffer.from("\ufeff" + TEXT),
  "CRLF": Buffer.from(TEXT.replaceAll("\n", "\r\n")),
  "a lone CR": Buffer.from(TEXT.replace(" ", "\r")),
  "no last newline": Buffer.from(TEXT.trimEnd()),
  "decomposed accents": Buffer.from(TEXT.normalize("NFD")),
  "UTF-16LE": utf16("\ufeff" + TEXT),
  "UTF-16BE": utf16("\ufeff" + TEXT).swap16(),
  "UTF-16 without a mark": utf16(TEXT),
  "gzip": gzipSync(TEXT),
  "two gzip members": Buffer.concat([gzipSync(TEXT.slice(0, 7)), gzipSync(TEXT.slice(7))]),
  "gzipped UTF-16": gzipSync(utf16("\ufeff" + TEXT)),
};

function* pieces(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function streamed(chunks: Iterable<Uint8Array>, encoding?: string) {
  return (await Array.fromAsync(streamLines(ReadableStream.from(chunks), "in", { encoding })))
    .flat();
}

for (const [form, bytes] of Object.entries(FORMS)) {
  Deno.test(`text with ${form} reads as the clean file, however it is chunked`, async () => {
    using dir = scratch();
    assert.deepEqual(await readLines(dir.write("text", bytes)), LINES);
    for (const size of [1, 2, 3, 7]) {
      assert.deepEqual(await streamed(pieces(bytes, size)), LINES.map((text) => ({ text })));
    }
  });
}

Deno.test("lines are those of String.split at any chunk size", async () => {
  const line = fc.string({ unit: fc.constantFrom("a", " ", "\t", "\v", "ß", "Ċ"), maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 40 }), async (lines, size) => {
      const bytes = Buffer.from(lines.map((text) => text + "\n").join(""));
      assert.deepEqual((await streamed(pieces(bytes, size))).map(({ text }) => text), lines);
    }),
    { seed: 1 },
  );
});

Deno.test("a legacy encoding is read when named, and located when not", async () => {
  using dir = scratch();
  const bytes = Buffer.from("gut\nsch\xf6n\nEnde\n", "latin1");
  const path = dir.write("text", bytes);
  assert.deepEqual(await readLines(path, { encoding: "latin-1" }), ["gut", "schön", "Ende"]);
  await assert.rejects(readLines(path), /text:2: .*--encoding/);
  await assert.rejects(readLines(path, { encoding: "klingon" }), /unknown encoding "klingon"/);
  const [before, bad, after] = await streamed([bytes]);
  assert.deepEqual([before, bad.text, after], [{ text: "gut" }, "", { text: "Ende" }]);
  assert.match(bad.problem!, /^in:2: .*--encoding/);
});

Deno.test("a fault in UTF-16 or a multi-byte encoding spoils its line alone", async () => {
  const spoilt = (lines: { problem?: string }[]) => lines.map(({ problem }) => !!problem);
  assert.deepEqual(spoilt(await streamed([utf16("\ufeffa\n\ud800\nb\n")])), [false, true, false]);
  const japanese = Uint8Array.of(0x82, 0xa0, 10, 0x82, 10, 0x61);
  assert.deepEqual(spoilt(await streamed([japanese], "shift_jis")), [false, true, false]);
});

Deno.test("letters that NFC would take apart stay whole", async () => {
  const text = "\u09df \u09af\u09bc \u0958";
  assert.deepEqual(await streamed([Buffer.from(text + " e\u0301")]), [{ text: text + " é" }]);
});

Deno.test("a model's bytes are kept as they are", async () => {
  using dir = scratch();
  const seen: number[][] = [];
  const path = dir.write("model", Uint8Array.of(0xe4, 13, 10, 0x65, 0xcc, 0x81));
  await scanLines(path, (bytes, start, end) => seen.push([...bytes.subarray(start, end)]));
  assert.deepEqual(seen, [[0xe4], [0x65, 0xcc, 0x81]]);
});

Deno.test("a file that cannot be read is named, with the cause", async () => {
  using dir = scratch();
  const whole = gzipSync(TEXT.repeat(100));
  const read = (bytes: Uint8Array) => readLines(dir.write("f", bytes));
  await assert.rejects(read(whole.subarray(0, -12)), /f:\d+: the gzip data is cut short/);
  await assert.rejects(read(Buffer.from(whole).fill(7, 12, 30)), /f:\d+: the gzip data is/);
  await assert.rejects(read(Buffer.from("BZh91AY&SY...")), /f:1: is compressed with bzip2/);
  // What pzstd and lz4 write for the line "hallo".
  const pzstd = "502a4d18040000001300000028b52ffd045831000068616c6c6f0aa5350338";
  await assert.rejects(read(Uint8Array.fromHex(pzstd)), /f:1: is compressed with zstd/);
  const lz4 = "04224d186440a70600008068616c6c6f0a000000003b1177cd";
  await assert.rejects(read(Uint8Array.fromHex(lz4)), /f:1: is compressed with lz4/);
  await assert.rejects(read(Uint8Array.of(0xff, 0xfe, 0, 0)), /f:1: is UTF-32/);
  await assert.rejects(read(Buffer.from("a\rb\r")), /f:1: every line ends in CR alone/);
  await assert.rejects(readLines(dir.path), /is a folder/);
  await assert.rejects(readLines(`${dir.path}/absent`), /absent: no such file/);
  assert.deepEqual(await read(new Uint8Array(0)), []);
});

Deno.test("a line past the limit is refused alone", async () => {
  using dir = scratch();
  const bytes = Buffer.from(
    `${"x".repeat(MAX_LINE_BYTES)}\r\n${"y".repeat(MAX_LINE_BYTES + 1)}\n` +
      `${"z".repeat(2 * MAX_LINE_BYTES)}\nlast`,
  );
  for (const size of [1 << 16, bytes.length]) {
    const lines = await streamed(pieces(bytes, size));
    assert.deepEqual(lines.map(({ text }) => text.length), [MAX_LINE_BYTES, 0, 0, 4]);
    assert.match(lines[2].problem!, /^in:3: .*limit of 4 MiB/);
  }
  await assert.rejects(readLines(dir.write("f", bytes)), /f:2: .*limit/);
});

Deno.test("each line is handed on before the next arrives", async () => {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const lines = streamLines(readable, "in");
  for (const text of ["", "a", "b c"]) {
    writer.write(Buffer.from(text + "\n"));
    assert.deepEqual((await lines.next()).value, [{ text }]);
  }
  await writer.close();
  assert.ok((await lines.next()).done);
});
