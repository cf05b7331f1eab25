/** Files of Debian's packages, and the programs that their users open them with. */
import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { loadModel, translateDocument } from "../../mod.ts";
import { train } from "../../train.ts";
import { isHeader } from "../../src/text/corpora/gettext/catalogue.ts";
import { PoReader } from "../../src/text/corpora/gettext/po.ts";
import type { FormatName } from "../../src/text/documents/formats.ts";
import { ROOT, scratch, testNeeding } from "../support/environment.ts";
import { bytesOf, copyingModel, documentsBy, has, run, shout, textOf } from "./support.ts";

const PANDOC = "/usr/bin/pandoc", README = "/usr/share/doc/pandoc/README.md.gz";
const FILES: [FormatName, string][] = [
  ["html", "/usr/share/gettext/projects/TP/teams.html"],
  ["html", "/usr/share/pandoc/data/dzslides/template.html"],
  ["markdown", README],
  ["markdown", "/usr/share/doc/git/README.md"],
  ["text", "/usr/share/common-licenses/GPL-2"],
  ["json", "/usr/lib/chromium/vk_swiftshader_icd.json"],
];
const NEED = "Debian's pandoc, gettext, git and chromium",
  ARE_THERE = has(PANDOC, ...FILES.map(([, path]) => path));

const read = (path: string) =>
  new Uint8Array(
    path.endsWith(".gz") ? gunzipSync(Deno.readFileSync(path)) : Deno.readFileSync(path),
  );

async function realFiles(): Promise<[FormatName, Uint8Array][]> {
  const files = FILES.map(([format, path]): [FormatName, Uint8Array] => [format, read(path)]);
  for (const format of ["docx", "odt"] as const) {
    files.push([
      format,
      await run(
        PANDOC,
        ["-f", "gfm", "-t", format, "-o", "-"],
        textOf(read(README)).replace(/!\[/g, "[").replace(/<img[^>]*>/g, ""),
      ),
    ]);
  }
  return files;
}

testNeeding(
  NEED,
  ARE_THERE,
  "real files come back byte for byte from a model that copies",
  async () => {
    const model = await copyingModel();
    for (const [format, bytes] of await realFiles()) {
      assert.deepEqual(
        await translateDocument(model, bytes, { format, threads: 1 }),
        bytes,
        format,
      );
    }
  },
);

testNeeding(
  NEED,
  ARE_THERE,
  "in capitals, real files keep their structure for pandoc",
  async () => {
    for (const [format, bytes] of await realFiles()) {
      if (format === "text" || format === "json") continue;
      const [before, after] = await Promise.all(
        [bytes, await documentsBy(shout, format).translate(bytes, "in")].map(async (file) =>
          textOf(
            await run(PANDOC, [
              "-f",
              format.replace("markdown", "gfm"),
              "-t",
              "html",
              "--wrap=none",
            ], file),
          )
        ),
      );
      assert.equal(after.toUpperCase(), before.toUpperCase());
      const small = (html: string) =>
        html.replace(/<(code|script|style)[^]*?<\/\1>|<[^>]*>|https?:\S+/g, "").match(/[a-z]/g)
          ?.length ?? 0;
      assert.ok(
        small(after) < small(before) / 10,
        `${format}: ${small(after)} of ${small(before)}`,
      );
    }
  },
);

const CATALOGUES = "/usr/share/locale/de/LC_MESSAGES";

const messagesOf = (po: string) => {
  const reader = new PoReader({ decode: textOf });
  return [...reader.read(po.split("\n")), ...reader.end()].filter((message) => !isHeader(message));
};

/** A compiled catalogue has lost its flags, so xgettext finds them again in calls of C. */
async function templateOf(program: string) {
  const messages = messagesOf(textOf(await run("msgunfmt", [`${CATALOGUES}/${program}.mo`])));
  const calls = messages.map(({ originals }) => {
    const strings = originals.map((text) => JSON.stringify(text).replace(/<(PRI\w+)>/g, '" $1 "'));
    return strings.length > 1 ? `ngettext(${strings}, n);` : `gettext(${strings});`;
  });
  return textOf(await run("xgettext", ["-LC", "--from-code=UTF-8", "-o-", "-"], calls.join("\n")));
}

testNeeding(
  "gettext, and the German catalogues of wget, tar and diffutils",
  has(
    "/usr/bin/xgettext",
    ...["wget", "tar", "diffutils"].map((name) => `${CATALOGUES}/${name}.mo`),
  ),
  "wget's and tar's catalogues pass msgfmt with a trained model, and lose no byte to a copy",
  async () => {
    using folder = scratch();
    const corpus = `${CATALOGUES}/diffutils.mo`;
    await train({ corpus, out: `${folder.path}/model`, lmOrder: 3, threads: 1 });
    const model = await loadModel(`${folder.path}/model`), copying = await copyingModel();
    for (const program of ["wget", "tar"]) {
      const template = await templateOf(program), sources = messagesOf(template);
      assert.ok(template.split("c-format").length > 150);
      const po = await translateDocument(model, template, { threads: 1, popLimit: 10 });
      await run("msgfmt", ["--check-format", "--use-fuzzy", "-o", "/dev/null", "-"], po);
      const changed = messagesOf(po).filter(({ originals, translations }) =>
        originals[0] !== translations[0]
      );
      assert.ok(
        changed.length > sources.length / 2 &&
          messagesOf(po).every(({ translations }) => !translations.includes("")),
      );

      const copy = await translateDocument(copying, template, { threads: 1, doubts: false });
      assert.deepEqual(
        messagesOf(copy).map(({ translations }) => translations),
        sources.map(({ originals }) => originals),
      );
      const others = (text: string) =>
        text.slice(text.indexOf("\n\n")).replace(/^(msgstr\S*) .*\n(?:".*\n)*/gm, "$1\n").replace(
          /^#, fuzzy\n|, fuzzy/gm,
          "",
        );
      assert.equal(others(copy), others(template));
      const finished = await run("msgunfmt", [`${CATALOGUES}/${program}.mo`]);
      assert.deepEqual(await documentsBy(shout).translate(finished, "in"), finished);
    }
  },
);

testNeeding(
  "pandoc",
  has(PANDOC),
  "pandoc opens DOCX and ODT from models of every text processing",
  async () => {
    const markdown =
      "# Der Hund\n\nDer Mann hat [*ein* Buch](http://a.example/) gelesen.[^1] Der Hund liest `Buch`.\n\n" +
      "    Der Hund\n\n[^1]: Die Katze **schläft** im Garten.\n";
    const fixture = (name: string) => loadModel(`${ROOT}tests/fixtures/models/${name}`);
    const older = await Promise.all(["text-1", "text-2", "cdec-2"].map(fixture));
    for (const format of ["docx", "odt"] as const) {
      const source = await run(PANDOC, ["-t", format, "-o", "-"], bytesOf(markdown));
      const back = async (bytes: Uint8Array) =>
        textOf(await run(PANDOC, ["-f", format, "-t", "gfm", "--wrap=none"], bytes));
      const english = await back(
        await translateDocument(await loadModel(), source, { threads: 1 }),
      );
      assert.match(
        english,
        /The man has read \[\*a\* book\]\(http:\/\/a.example\/\)\.\[\^1\] The dog is reading `?Buch`?\./,
      );
      assert.match(english, /Der Hund\n\n\[\^1\]: The cat \*\*is sleeping\*\* in the garden\./);
      const marks = (text: string) => text.match(/[*`#\[\]]|http[^)]*/g)!.sort();
      for (const model of older) {
        assert.deepEqual(
          marks(await back(await translateDocument(model, source, { threads: 1 }))),
          marks(english),
        );
      }
    }
  },
);
