import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { loadModel, translateDocument, translateFiles } from "../../mod.ts";
import { formatByContent } from "../../src/text/documents/formats.ts";
import { cli, scratch } from "../support/environment.ts";
import { bytesOf, copyingModel, srt } from "./support.ts";

Deno.test("a folder is mirrored, and a bad document spoils no other", async () => {
  using folder = scratch();
  const input = `${folder.path}/site`, output = `${input}/en`;
  Deno.mkdirSync(`${input}/sub`, { recursive: true });
  folder.write("site/sub/a.md", "# Der Hund\n");
  folder.write("site/a.css", "Der Hund");
  folder.write("site/.hidden.md", "Der Hund");
  const check = () => {
    assert.deepEqual(readdirSync(output, { recursive: true }).sort(), ["a.css", "sub", "sub/a.md"]);
    assert.deepEqual(
      ["sub/a.md", "a.css"].map((name) => Deno.readTextFileSync(`${output}/${name}`)),
      ["# The dog\n", "Der Hund"],
    );
  };
  await translateFiles(await loadModel(), { input, output, threads: 1 });
  check();
  folder.write("site/bad.json", "{\n");
  const { code, stderr } = await cli(["document", "--input", input, "--output", output]);
  assert.equal(code, 1);
  assert.match(stderr, /bad.json:2: malformed JSON.*\n.*1 of its 3 files were left out\n$/);
  check();
  assert.equal((await cli(["document", "--input", input])).code, 2);
});

Deno.test("only a catalogue may be translated in place", async () => {
  using folder = scratch();
  const page = folder.write("a.html", "Der Hund"),
    po = folder.write("a.po", 'msgid "Der Hund"\nmsgstr ""\n');
  const model = await loadModel(),
    inPlace = (input: string) => translateFiles(model, { input, output: input, threads: 1 });
  await assert.rejects(inPlace(page), /would replace its source/);
  await assert.rejects(inPlace(folder.path), /could replace their sources/);
  assert.equal((await cli(["document", "-i", page, "-o", page])).code, 1);
  assert.equal(Deno.readTextFileSync(page), "Der Hund");
  await inPlace(po);
  assert.match(Deno.readTextFileSync(po), /msgstr "The dog"/);
  assert.equal(
    (await cli(["document", "-i", folder.write("b.json", "{"), "-o", `${page}.out`])).code,
    1,
  );
  assert.ok(!existsSync(`${page}.out`));
});

Deno.test("a document's text is no markup to a model of another decoder", async () => {
  const text = '<seg grammar="none"> a ||| b\n\n<tree label="X"> c\n\n(((\'d\n';
  const warnings: string[] = [];
  const options = {
    format: "text",
    threads: 1,
    warn: (message: string) => void warnings.push(message),
  } as const;
  assert.equal(await translateDocument(await copyingModel(), text, options), text);
  assert.deepEqual(warnings, []);
});

Deno.test("a message's accelerator moves into its translation, and prose has none", async () => {
  const model = await loadModel();
  const json = await translateDocument(model, '{"a": "Die Zei&tung", "b": "Der _Hund"}', {
    threads: 1,
  });
  assert.match(JSON.parse(json).a, /^The (?=\w*&\w+$)&?n&?e&?w&?s&?p&?a&?p&?e&?r$/);
  assert.equal(JSON.parse(json).b, "The _dog");
  assert.equal(await translateDocument(model, "Der _Hund", { threads: 1 }), "The _Hund");
});

Deno.test("translate warns of a document, and still answers every line", async () => {
  const { code, stdout, stderr } = await cli([], "<li>Der Hund</li>\n<li>Die Katze</li>\n");
  assert.deepEqual([code, stdout.split("\n").length], [0, 3]);
  assert.match(stderr, /^chartloom: stdin looks like HTML.*chartloom document\n$/);
});

Deno.test("formats are told by their content, and sentences are none", () => {
  const samples = {
    po: '# a\nmsgid ""\nmsgstr ""\n',
    xliff: '<?xml version="1.0"?>\n<xliff version="1.2">',
    vtt: "\ufeffWEBVTT\n\n00:00:01.000 --> 00:00:02.000\n",
    srt: srt("a"),
    json: '{\n  "a": "b"',
    markdown: "# Titel\n\n<div>",
    html: "<!DOCTYPE html>\n```",
  };
  for (const [name, text] of Object.entries(samples)) {
    assert.equal(formatByContent(bytesOf(text)), name);
  }
  for (
    const text of [
      "Der <b>Hund</b> bellt.\n",
      "{name} kam: 1\n",
      "# 1 ist er.\n",
      '<doc>\n<p>\n<seg id="1">a',
    ]
  ) {
    assert.equal(formatByContent(bytesOf(text)), undefined, text);
  }
});
