import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel, translate } from "../../mod.ts";
import { train } from "../../train.ts";
import { scratch } from "../support/environment.ts";
import { conllu, linesOf, trainOn } from "../support/training.ts";
import { extract } from "./support.ts";

const TREE_TO_STRING = { grammar: "ghkm", isTreeToString: true } as const;

/** A tag with the position of its word, or a phrase. */
type Node = { label: string; children: Node[]; words: number[] };
type Link = [source: number, target: number];
type Shape = string | [string, Shape[]];

const label = fc.constantFrom("A", "B", "C");
const { shape } = fc.letrec<{ shape: Shape }>((tie) => ({
  shape: fc.oneof(
    { maxDepth: 2 },
    label,
    fc.tuple(label, fc.array(tie("shape"), { minLength: 1, maxLength: 2 })),
  ),
}));

function treeOf(shape: Shape, next = { word: 0 }): Node {
  if (typeof shape === "string") return { label: shape, children: [], words: [next.word++] };
  const children = shape[1].map((child) => treeOf(child, next));
  return { label: shape[0], children, words: children.flatMap(({ words }) => words) };
}

const penn = ({ label, children, words }: Node): string =>
  `(${label} ${children.length > 0 ? children.map(penn).join(" ") : `s${words[0]}`})`;
const range = (length: number) => Array.from({ length }, (_, at) => at);

/** Cuts the tree in every way, and keeps the fragments whose root and holes no link leaves. */
function allRules(root: Node, length: number, links: Link[]): string[] {
  const spanOf = (node: Node): number[] | undefined => {
    if (node === root) return range(length);
    const own = links.filter(([from]) => node.words.includes(from)).map(([, to]) => to);
    const span = range(length).filter((at) => Math.min(...own) <= at && at <= Math.max(...own));
    const isClosed = links.every(([from, to]) => !span.includes(to) || node.words.includes(from));
    return span.length > 0 && isClosed ? span : undefined;
  };
  const expansions = ({ children, words }: Node): (Node | number)[][] =>
    children.length === 0 ? [words] : children.reduce<(Node | number)[][]>((before, child) => {
      const own = [...expansions(child), ...spanOf(child) ? [[child]] : []];
      return before.flatMap((symbols) => own.map((more) => [...symbols, ...more]));
    }, [[]]);
  const rulesOf = (node: Node): string[] => {
    const own = !spanOf(node) ? [] : expansions(node).flatMap((source) => {
      const holes = source.filter((symbol) => typeof symbol !== "number");
      if (source.length === 1 && holes.length === 1) return [];
      const target = [
        ...new Set(spanOf(node)!.map((at) => holes.find((h) => spanOf(h)!.includes(at)) ?? at)),
      ];
      const spell = (side: typeof source, letter: string) =>
        side.map((s) => typeof s === "number" ? letter + s : `[${s.label}][X]`).join(" ");
      const order = holes.map((hole) => `${source.indexOf(hole)}-${target.indexOf(hole)}`).sort();
      return `${spell(source, "s")} [${node.label}] ||| ${spell(target, "t")} [X] ||| ${
        order.join(" ")
      }`;
    });
    return [...own, ...node.children.flatMap(rulesOf)];
  };
  return rulesOf(root);
}

Deno.test("the rules and their counts are those of cutting the source's tree in every way", async () => {
  const pair = fc.record({
    children: fc.array(shape, { minLength: 2, maxLength: 3 }),
    length: fc.integer({ min: 2, max: 6 }),
    links: fc.array(fc.tuple(fc.nat(20), fc.nat(20)), { minLength: 2, maxLength: 5 }),
  }).map(({ children, length, links }) => {
    const tree = treeOf(["S", children]);
    return {
      tree,
      length,
      links: links.map(([a, b]): Link => [a % tree.words.length, b % length]),
    };
  });
  const pairs = await fc.sample(pair, { seed: 3, numRuns: 150 });
  const { table, files } = await extract({
    source: pairs.map(({ tree }) => tree.words.map((at) => `s${at}`).join(" ")),
    target: pairs.map(({ length }) => range(length).map((at) => `t${at}`).join(" ")),
    alignment: pairs.map(({ links }) => links.map((link) => link.join("-")).join(" ")),
    sourceTrees: pairs.map(({ tree }) => penn(tree)),
  }, { ...TREE_TO_STRING, ghkm: { maxDepth: 99, maxNodes: 99, maxSize: 99 } });

  const expected = pairs.flatMap(({ tree, length, links }) => allRules(tree, length, links));
  const found = table.map(({ sides, links, counts }) => {
    const symbols = sides.split(" ");
    const order = links.split(" ").filter((link) => symbols[parseInt(link)]?.endsWith("][X]"));
    return [`${sides} ||| ${order.join(" ")}`, counts] as const;
  });
  const sideOf = (rule: string, side: number) => rule.split(" ||| ")[side];
  const [targets, sources] = [1, 0].map((side) => Map.groupBy(expected, (r) => sideOf(r, side)));
  assert.deepEqual(
    new Map(found),
    new Map([...Map.groupBy(expected, (rule) => rule)].map(([rule, { length }]) => [
      rule,
      [targets.get(sideOf(rule, 1))!.length, sources.get(sideOf(rule, 0))!.length, length],
    ])),
  );
  assert.ok(found.filter(([rule]) => /\d-\d \d-\d$/.test(rule)).length > 50);
  assert.deepEqual([files["glue-grammar"].length, files["unknown-lhs"]], [3, undefined]);
});

// Adjectives follow their noun, and "light" is translated by its tag.
const NOUNS = { dog: "chien", cat: "chat", light: "feu" };
const ADJECTIVES = { black: "noir", green: "vert", light: "clair" };
const phrase = (adjective: string, noun: string) => `(NP (JJ ${adjective}) (NN ${noun}))`;
const PAIRS = Object.entries(NOUNS).flatMap(([noun, nom]) =>
  Object.entries(ADJECTIVES).map(([adjective, adjectif]) => ({
    words: [adjective, noun] as const,
    target: `${nom} ${adjectif}`,
  }))
).slice(0, -1);
const CORPUS = {
  source: PAIRS.map(({ words }) => words.join(" ")),
  target: PAIRS.map(({ target }) => target),
  alignment: PAIRS.map(() => "0-1 1-0"),
  sourceTrees: PAIRS.map(({ words }) => phrase(...words)),
};
const OPTIONS = { grammar: "ghkm", tokenized: true, goodTuring: false, threads: 1 } as const;
const rows = (adjective: string, noun: string) =>
  conllu(`${adjective}/ADJ/2/amod`, `${noun}/NOUN/0/root`);

Deno.test("a model from source trees is tuned, and its folder and its export translate trees", async () => {
  using folder = scratch();
  const files = {
    ...CORPUS,
    devSource: CORPUS.source,
    devTarget: CORPUS.target,
    devSourceTrees: CORPUS.sourceTrees,
  };
  const paths = Object.entries(files).map((
    [name, text],
  ) => [name, folder.write(name, linesOf(text))]);
  const out = `${folder.path}/model`;
  await train({ ...Object.fromEntries(paths), ...OPTIONS, out, iterations: 1 });
  for (const path of [out, `${out}/moses/moses.ini`]) {
    const model = await loadModel(path);
    const penn = (line: string) => translate(model, line, { inputFormat: "penn" });
    assert.equal(penn(phrase("light", "light")).text, "feu clair");
    const choices = (tag: string) =>
      translate(model, `(S (${tag} light))`, { inputFormat: "penn", nBest: 9, distinct: true })
        .nBest.map(({ text }) => text).sort();
    assert.deepEqual([choices("NN"), choices("JJ")], [["clair", "feu"], ["clair"]]);
    assert.equal(penn("(S (VB dog))").text, "chien");
    const parsed = translate(model, rows("light", "light"), { inputFormat: "conllu" });
    assert.deepEqual([parsed.text, parsed.warnings], ["feu clair", []]);

    const headless = translate(model, conllu("black/ADJ", "dog/NOUN"), { inputFormat: "conllu" });
    for (const { text, warnings } of [translate(model, "black dog"), penn("black dog"), headless]) {
      assert.deepEqual(text.split(" ").sort(), ["chien", "noir"]);
      assert.match(warnings.join(), /the line has no tree/);
    }
  }
});

Deno.test("German CoNLL-U gets the same labels in training as in translating, and pairs can be held out", async () => {
  // "ein" would have the trees read in Tiger's style.
  const german = (adjective: string, noun: string) =>
    conllu("ein/DET/3/det", `${adjective}/ADJ/3/amod`, `${noun}/NOUN/0/root`);
  const { run, log } = await trainOn({
    ...CORPUS,
    source: CORPUS.source.map((line) => `ein ${line}`),
    alignment: PAIRS.map(() => "1-1 2-0"),
    sourceTrees: PAIRS.map(({ words }) => german(...words)).join(""),
  }, { ...OPTIONS, holdOut: 1, iterations: 1, metric: "chrf" });
  assert.equal(run(german("light", "light"), { inputFormat: "conllu" }), "feu clair");
  assert.match(log, /chrF\S* 100.00 on the development set/);
});

Deno.test("options that do not suit source trees are refused, or draw a warning", async () => {
  const development = { devSource: CORPUS.source, devTarget: CORPUS.target };
  await assert.rejects(trainOn({ ...CORPUS, ...development }, OPTIONS), /needs devSourceTrees/);
  await assert.rejects(trainOn(CORPUS, { ...OPTIONS, pcfg: true }), /pcfg does not apply/);
  await assert.rejects(trainOn(CORPUS, { grammar: "samt" }), /needs targetTrees/);
  await assert.rejects(
    trainOn(CORPUS, { ...OPTIONS, constraints: ["agreement"] }),
    /needs targetTrees/,
  );
  assert.match(
    (await trainOn(CORPUS, { tokenized: true })).log,
    /labels from sourceTrees only with/,
  );
});
