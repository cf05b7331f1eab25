import assert from "node:assert/strict";
import * as fc from "fast-check";
import { saveModel } from "../../src/model/folder.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { cli, scratch } from "../support/environment.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY, writeToy } from "../support/toy_model.ts";
import { conllu } from "../support/training.ts";

const INI = { "moses.ini": `[inputtype]\n3\n${TOY["moses.ini"]}`.replace("LM0= 0.5", "LM0= 0") };
const RULES = `das [DET] ||| the [X] ||| 0.4 ||| 0-0
das [PRON] ||| that [X] ||| 0.5 ||| 0-0
haus [NOUN] ||| house [X] ||| 0.5 ||| 0-0
[DET][X] [NOUN][X] [NP] ||| [NOUN][X] of [DET][X] [X] ||| 0.9 ||| 0-2 1-0
[VERB][X] [NOUN][X] [NP] ||| [NOUN][X] [VERB][X] man [X] ||| 1 ||| 0-1 1-0
`;
const tree = (label: string, ...children: string[]) =>
  `<tree label="${label}"> ${children.join(" ")} </tree>`;

Deno.test("a rule applies only where the tree has its labels, also once compiled", async () => {
  using folder = scratch();
  await saveModel(await loadFiles({ ...TOY, ...INI, rules: RULES }), `${folder.path}/model`);
  const decoder = new Decoder(await loadModel(`${folder.path}/model`));
  const run = (root: string, tag: string) =>
    decoder.translate(tree(root, tree(tag, "das"), tree("NOUN", "haus"))).text;
  assert.equal(run("NP", "DET"), "house of the");
  assert.equal(run("S", "DET"), "the house");
  assert.equal(run("NP", "PRON"), "that house");
  assert.match(decoder.translate('<tree label="NP"> das').error!, /never closed/);
});

Deno.test("Penn and CoNLL-U trees label the source, and a line without a tree draws a warning", async () => {
  using folder = scratch();
  const ini = writeToy(folder, { ...INI, rules: RULES });
  const run = (format: string, input: string) => cli(["-f", ini, "--input-format", format], input);
  assert.equal((await run("penn", "(NP (DET das) (NOUN haus))\n")).stdout, "house of the\n");
  const rows = conllu("das/DET/2/det", "haus/NOUN/0/root");
  assert.equal((await run("conllu", rows)).stdout, "house of the\n");
  writeToy(folder, { ...INI, rules: RULES.replaceAll("DET", "det").replaceAll("NP", "root") });
  assert.equal((await run("conllu", rows)).stdout, "house of the\n");
  const { stdout, stderr } = await run("text", "das haus\n");
  assert.equal(stdout, "that house\n");
  assert.match(stderr, /stdin:1: the line has no tree/);
});

Deno.test("a model without source labels drops tree markup", async () => {
  assert.equal(
    new Decoder(await loadFiles(TOY)).translate(tree("NP", "das", "haus")).text,
    "the house",
  );
});

const label = fc.constantFrom("A", "B", "X"), word = fc.constantFrom("a", "b");
const randomRule = fc.record({
  head: label,
  symbols: fc.array(fc.oneof(word, label), { minLength: 2, maxLength: 3 }),
});
const isLabel = (symbol: string) => symbol < "a";

for (const parser of ["cyk+", "scope3"] as const) {
  Deno.test(`${parser} finds the derivations that the labels allow, counted by brute force`, async () => {
    const spans = fc.array(fc.tuple(fc.nat(3), fc.nat(3), fc.constantFrom("A", "B")), {
      minLength: 1,
      maxLength: 12,
    });
    let labelled = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(randomRule, { maxLength: 8 }),
        fc.array(word, { minLength: 4, maxLength: 4 }),
        spans,
        async (longer, words, spans) => {
          const rules = [
            ...longer,
            ...["a", "b"].flatMap((word) => ["X", "A"].map((head) => ({ head, symbols: [word] }))),
          ];
          const nodes = spans.map(([a, b, label]) =>
            `<tree span="${Math.min(a, b)}-${Math.max(a, b)}" label="${label}"/>`
          );
          const has = (label: string, start: number, end: number) =>
            label === "X" || nodes.includes(`<tree span="${start}-${end - 1}" label="${label}"/>`);
          const sum = (start: number, end: number, term: (at: number) => number) =>
            Array.from({ length: Math.max(end - start, 0) }, (_, i) => term(start + i + 1)).reduce(
              (a, b) => a + b,
              0,
            );
          const matches = ([first, ...rest]: string[], start: number, end: number): number => {
            if (!first) return Number(start === end);
            if (!isLabel(first)) {
              return start < end && words[start] === first ? matches(rest, start + 1, end) : 0;
            }
            return sum(
              start,
              end - rest.length,
              (at) => has(first, start, at) ? count(start, at) * matches(rest, at, end) : 0,
            );
          };
          const count = (start: number, end: number): number =>
            rules.filter(({ head }) => has(head, start, end)).reduce(
              (total, { symbols }) => total + matches(symbols, start, end),
              0,
            );
          const glued = (start: number): number =>
            start === 4 ? 1 : sum(start, 4, (at) => count(start, at) * glued(at));

          const table = rules.map(({ head, symbols }, i) => {
            const side = symbols.map((symbol) => isLabel(symbol) ? `[${symbol}][X]` : symbol).join(
              " ",
            );
            return `${side} [${head}] ||| ${side} r${i} [X] ||| 0.5 ||| ${
              symbols.map((_, at) => `${at}-${at}`).join(" ")
            }\n`;
          });
          const model = await loadFiles({ ...TOY, ...INI, rules: table.join("") });
          const decoder = new Decoder(model, {
            parser,
            popLimit: EXHAUSTIVE_POP_LIMIT,
            nBest: 50_000,
          });
          const { nBest } = decoder.translate([...nodes, ...words].join(" "));
          assert.equal(nBest.length, glued(0));
          const needsLabel = (i: number) => /[AB]/.test(longer[i]?.symbols.join() ?? "");
          if (
            nBest.some(({ text }) => text.matchAll(/r(\d+)/g).some(([, i]) => needsLabel(+i)))
          ) labelled++;
        },
      ),
      { seed: 7, numRuns: 100 },
    );
    assert.ok(labelled > 15, `only ${labelled} charts used a labelled child`);
  });
}
