import assert from "node:assert/strict";
import { HtmlRenderer, Parser } from "commonmark";
import spec from "commonmark-spec";
import * as fc from "fast-check";
import { byExampleModel, documentsBy, linesOf, shouted } from "./support.ts";

const render = (markdown: string): string =>
  new HtmlRenderer().render(new Parser().parse(markdown));
const EXAMPLES: { markdown: string; number: number }[] = spec.tests
  .map((example: { markdown: string }) => ({
    ...example,
    markdown: example.markdown.replaceAll("→", "\t"),
  }));

Deno.test("CommonMark's examples come back byte for byte from a copy", async () => {
  assert.ok(EXAMPLES.length > 600);
  for (const { markdown } of EXAMPLES) {
    assert.equal(await documentsBy((line) => line, "markdown").translate(markdown, "in"), markdown);
  }
});

Deno.test("in capitals, CommonMark's examples keep their structure for its own parser", async () => {
  const shape = (markdown: string) => render(markdown).toUpperCase().replace(/\s+/g, " ");
  const broken = [];
  let changed = 0;
  for (const lineEnd of ["\n", "\r\n"]) {
    for (const { markdown, number } of EXAMPLES) {
      const source = markdown.replaceAll("\n", lineEnd),
        translation = await shouted("markdown", source);
      if (translation !== source) changed++;
      if (shape(translation) !== shape(source)) broken.push([number, source, translation]);
    }
  }
  assert.deepEqual(broken, []);
  assert.ok(changed > 1000, `${changed}`);
});

Deno.test("whatever a model writes stays text in Markdown", async () => {
  const word = fc.constantFrom(
    ..."* ** _ __ ` [ ] ( ) ! # > - + 1. = \\ & amp; ~~~ ``` < a b :".split(" "),
    " ",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(word, { minLength: 1, maxLength: 12 }), async (words) => {
      const text = `${words.join("")} end`.trim();
      const translation = await documentsBy(() => text, "markdown").translate(
        "Der\nHund\nbellt",
        "in",
      );
      const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
      assert.equal(
        render(translation).replace(/\s+/g, " "),
        `<p>${escaped.replace(/ +/g, " ")}</p> `,
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("no word enters a link's address, and emphasis follows its words", async () => {
  assert.equal(
    await byExampleModel(
      "markdown",
      "Der Mann hat [ein Buch](buch.md) gelesen.\n\n> - Der Mann hat *ein\n>   Buch* gelesen.\n",
    ),
    "The man has read [a book](buch.md).\n\n> - The man has read\n>   *a book*.\n",
  );
});

Deno.test("code, front matter, formulas and what is marked so stay", async () => {
  const kept = [
    "---\ntitle: Der Hund\n---",
    "```js\nlet hund;\n```",
    "    hund()",
    "$$\nx = y\n$$",
    '<div translate="no">\n\nDer Hund\n\n</div>',
    ":::note",
    "[hund]: hund.md",
  ].join("\n\n");
  assert.equal(
    await shouted(
      "markdown",
      `${kept}\n\nEin \`hund\`, <kbd>eins</kbd>, $a_b$ und [hund].[^fn]\n\n[^fn]: Eine Note.\n`,
    ),
    `${kept}\n\nEIN \`hund\`, <kbd>eins</kbd>, $a_b$ UND [HUND][hund].[^fn]\n\n[^fn]: EINE NOTE.\n`,
  );
});

Deno.test("headings, cells, tasks, pictures and titles are translated", async () => {
  assert.equal(
    await shouted(
      "markdown",
      '# Eins {#eins}\n\n| a b | c \\| d |\n|---|---|\n\n- [x] zwei ![ein Bild](b.png "ein Titel") <img alt="drei">\n\n> [!NOTE]\n> vier\n',
    ),
    '# EINS {#eins}\n\n| A B | C \\| D |\n|---|---|\n\n- [x] ZWEI ![EIN BILD](b.png "EIN TITEL") <img alt="DREI">\n\n> [!NOTE]\n> VIER\n',
  );
});

Deno.test("emphasis that a translation puts inside a word becomes HTML", async () => {
  const documents = documentsBy(() => "Garten<x1>hund</x1>e", "markdown");
  assert.equal(await documents.translate("garden _dog_ pack", "in"), "Garten<em>hund</em>e");
});

Deno.test("a sentence over several lines is one line for the model", async () => {
  assert.deepEqual(
    await linesOf("markdown", "> Der Hund, der `bellt`,\n> schläft. **Die Katze\n> auch.**"),
    ["Der Hund, der {0}, schläft.", "Die Katze auch."],
  );
});
