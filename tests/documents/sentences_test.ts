import assert from "node:assert/strict";
import * as fc from "fast-check";
import { conventionsOf } from "../../src/languages/mod.ts";
import { itemsOf, sentenceRanges } from "../../src/translate/documents/items.ts";
import { documentsBy, linesOf, shouted, TOKEN } from "./support.ts";

Deno.test("a paragraph is cut where its sentences end", () => {
  for (
    const [language, marked] of [
      [
        "de",
        "Am 3. Mai kam Dr. Meier, z. B. mit dem Hund. |„Schläft er?“, fragte sie. |»Ja!« |Es war 1990. |Ende",
      ],
      [
        "en",
        'See Fig. 3 and J. R. Tolkien, e.g. Mr. Smith. |"Why?" he asked... |It costs 3.50. |(Really.) |Yes',
      ],
      ["fr", "Il dort ! |Elle dit : « Il dort. » |Voilà."],
      ["zh", "狗在睡觉。|猫呢？|他说：「好。」|完"],
      ["hi", "कुत्ता सो रहा है। |बिल्ली भी।"],
      ["ka", "ძაღლს სძინავს. |კატასაც."],
      ["es", "Duerme. |¿Dónde? |¡Aquí!"],
      ["und", "the dog sleeps . |the cat too ."],
    ]
  ) {
    const items = itemsOf([marked.replaceAll("|", "")]);
    const sentences = sentenceRanges(items, conventionsOf(language))
      .map((range) => items.slice(...range).map(({ text }) => text).join(""));
    assert.deepEqual(sentences, marked.split(/ ?\|/));
  }
});

Deno.test("plain paragraphs keep their layout, and a wrapped sentence is read whole", async () => {
  const text =
    "Ein Titel\n=========\n\n  Der Hund schläft in dem großen\n  Garten.  Die Katze auch.\n\n" +
    "1. erstens\n2. zweitens, und zwar\n   gründlich.\n\nName\tAlter    Ort\n";
  assert.deepEqual(await linesOf("text", text), [
    "Ein Titel",
    "Der Hund schläft in dem großen Garten.",
    "Die Katze auch.",
    "erstens",
    "zweitens, und zwar gründlich.",
    "Name",
    "Alter",
    "Ort",
  ]);
  for (const lineEnd of ["\n", "\r\n", "\r"]) {
    const source = text.replace("ß", "ss").replaceAll("\n", lineEnd);
    assert.equal(await shouted("text", source), source.toUpperCase());
  }
});

Deno.test("a translation is wrapped into as many lines as it has words for", async () => {
  const by = (text: string) =>
    documentsBy(() => text, "markdown").translate("aa bb\ncc dd\nee ff", "in");
  assert.equal(await by("a b c d e f g h i"), "a b c\nd e f\ng h i");
  assert.equal(await by("a b"), "a b");
});

const content = fc.letrec<{ all: string; one: string }>((tie) => ({
  all: fc.array(tie("one"), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(" ")),
  one: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "Hund",
      "Katze.",
      "und",
      "%s",
      "%lu",
      "{name}",
      "<img>",
      "<br>",
      "<code>a</code>",
    ),
    fc.tuple(fc.constantFrom("a", "b", "i"), tie("all")).map(([name, all]) =>
      `<${name}>${all}</${name}>`
    ),
  ),
})).all;

Deno.test("whatever a model does to the marks, each comes out once, well nested and in printf's order", async () => {
  const marksOf = (html: string): string[] => html.match(/<[^>]*>|%\w+|\{\w+\}/g) ?? [];
  let whole = 0, inPieces = 0;
  await fc.assert(
    fc.asyncProperty(
      content,
      fc.array(fc.nat(99), { minLength: 50, maxLength: 50 }),
      async (html, random) => {
        let drawn = 0;
        const next = (): number => random[drawn++ % random.length];
        const documents = documentsBy((line) => {
          const parts = line.split(TOKEN).flatMap((part, i) =>
            i % 2 ? part : part.toUpperCase().split(/( )/)
          );
          for (let faults = next() % 3; faults > 0; faults--) {
            const at = next() % parts.length,
              taken = next() % 4 ? parts.splice(at, 1) : [parts[at], "%s"];
            if (next() % 4) parts.splice(next() % (parts.length + 1), 0, ...taken);
          }
          return parts.join("") || "x";
        }, "html");
        const [before, after] = [html, await documents.translate(html, "in")]
          .map((text) => marksOf(text.replace(/%(s|lu)/g, "$& ")));
        assert.deepEqual(after.toSorted(), before.toSorted());
        assert.deepEqual(
          after.filter((mark) => mark[0] === "%"),
          before.filter((mark) => mark[0] === "%"),
        );
        const open: string[] = [];
        for (const mark of after) {
          if (/^<[abi]>/.test(mark)) open.push(mark[1]);
          if (/^<\/[abi]>/.test(mark)) assert.equal(open.pop(), mark[2]);
        }
        inPieces += documents.counts.inPieces;
        whole += documents.counts.sentences - documents.counts.inPieces;
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
  assert.ok(whole > 100 && inPieces > 100, `${whole} and ${inPieces}`);
});
