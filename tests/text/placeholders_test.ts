/** The guarantee for placeholders and tags, against grammars that do their worst. All text is model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { translate } from "../../mod.ts";
import { train } from "../../train.ts";
import { scratch } from "../support/environment.ts";
import { TOY } from "../support/toy_model.ts";
import { linesOf, trainOn } from "../support/training.ts";

const WORDS = ["hund", "katze", "liest", "buch", "und"];
const TRANSLATIONS = ["dog", "cat", "reads", "book", "and"];
/** These take their values in order. None of all these is a part of another. */
const ORDERED = ["%s", "%d", "%-5.2f", "%*x", "%m", "%<PRIu64>", "{}", "{:>8}", '<img src="%u"/>'];
const FREE = [
  ...["%1$s", "%(name)s", "%2", "%L3", "%%", "%tY", "{0}", "{1:N2}", "{2,number,#.##}", "{größe}"],
  ...["{{user}}", "${dir:-a b}", "$HOME", "$(ls -l)", "&nbsp;", "&amp;", "`hund`", "\\n", "<br/>"],
  "<code>katze</code>",
];
const PAIRS = [["<b>", "</b>"], ['<a href="x">', "</a>"], ["{\\i1}", "{\\i0}"], ["[", "](a.md)"]];

const HOLE = "[X][X]";
const SOURCE_TOKENS = [...WORDS, ":", "%s", "%d", "%m", "{}", "{0}", "%1$s", "%%", "$HOME"];
const TARGET_TOKENS = [
  ...TRANSLATIONS,
  ...["%s", "%s", "%d", "%1$s", "%2$s", "{}", "{0}", "{7}", "%%", "$HOME", "$PATH", "&amp;amp;"],
  // These make marks once they are joined.
  ...[
    "%",
    "%￭",
    "￭s",
    "￭d",
    "{",
    "}",
    "$￭",
    "\\￭",
    "￭n",
    "&lt;￭ b ￭&gt;",
    "&lt;/b&gt;",
    "`￭",
    "￭`",
  ],
];

/** Any words for any, with links at random and holes in any order. */
const rule = fc.record({
  source: fc.array(fc.constantFrom(...SOURCE_TOKENS), { minLength: 1, maxLength: 2 }),
  target: fc.array(fc.constantFrom(...TARGET_TOKENS), { minLength: 1, maxLength: 3 }),
  shape: fc.constantFrom("words", "words", "jump", "swap"),
  link: fc.nat(),
}).map(({ source, target, shape, link }) => {
  const [from, to] = [source, target.join(" ").split(" ")];
  const own = (i: number, j: number) => `${i + link % from.length}-${j + link % to.length}`;
  const [left, right, links] = shape === "words"
    ? [from, to, own(0, 0)]
    : shape === "jump"
    ? [[...from, HOLE], [HOLE, ...to], `${own(0, 1)} ${from.length}-0`]
    : [
      [HOLE, ...from, HOLE],
      [HOLE, ...to, HOLE],
      `0-${to.length + 1} ${own(1, 1)} ${from.length + 1}-0`,
    ];
  return `${left.join(" ")} [X] ||| ${right.join(" ")} [X] ||| 1 1 1 1 ||| ${links}`;
});

const { phrase } = fc.letrec<{ phrase: string; item: string }>((tie) => ({
  phrase: fc.array(tie("item"), { minLength: 1, maxLength: 4 }).map((items) => items.join(" ")),
  item: fc.oneof(
    { maxDepth: 2 },
    { weight: 5, arbitrary: fc.constantFrom(...WORDS, "katzenbuch", "hund :", "hu<wbr>nd") },
    { weight: 3, arbitrary: fc.constantFrom("%s", "%s", "%d", "“%s”", "%s%d", ...ORDERED) },
    { weight: 2, arbitrary: fc.constantFrom(...FREE) },
    {
      weight: 2,
      arbitrary: fc.tuple(fc.constantFrom(...PAIRS), tie("phrase"))
        .filter(([[open], inner]) => open !== "[" || !inner.includes("["))
        .map(([[open, close], inner]) => open + inner + close),
    },
  ),
}));
const line = fc.tuple(phrase, fc.constantFrom(" ", " ", " ", "\t", "    "), phrase)
  .map((parts) => parts.join(""));

const KNOWN = new RegExp(
  [...ORDERED, ...FREE, ...PAIRS.flat(), "<wbr>", "\t", "    "].map(RegExp.escape).join("|"),
  "g",
);

/** Knows the marks from the lists above, and nothing from the code under test. */
function assertKept(source: string, text: string) {
  const message = `${source}\n${text}`;
  // A corpus of prose may spell its ampersands so, and have percentages such as 5%ig.
  const isProse = !/[%{$<&`\\[]/.test(source);
  if (isProse) text = text.replaceAll("&amp;", "&");
  const [wanted, found] = [source, text].map((each): string[] => each.match(KNOWN) ?? []);
  assert.deepEqual(found.toSorted(), wanted.toSorted(), message);
  const ordered = (marks: string[]) => marks.filter((mark) => ORDERED.includes(mark));
  assert.deepEqual(ordered(found), ordered(wanted), message);
  if (!isProse) {
    assert.doesNotMatch(text.replace(KNOWN, " "), /%\w|\{\w*\}|\$[A-Z]|<\/?b>|&\w+;/, message);
  }
  const open: string[] = [];
  for (const mark of found) {
    if (PAIRS.some(([, close]) => close === mark)) assert.equal(open.pop(), mark, message);
    open.push(...PAIRS.filter(([start]) => start === mark).map(([, close]) => close));
  }
}

function withRules(rules: string[], options = {}) {
  const [source, target] = [WORDS, TRANSLATIONS].map((words) =>
    words.map((word, at) => `${word} ${words.at(at - 1)}`)
  );
  return trainOn({ source, target, ruleTable: rules, glueGrammar: TOY.glue }, options);
}

for (const [name, options] of Object.entries({ words: {}, subwords: { subwords: 12 } })) {
  Deno.test(`each entry of a list keeps the marks, whatever the rules over ${name}`, async () => {
    for (const seed of [1, 2]) {
      const { model } = await withRules(await fc.sample(rule, { seed, numRuns: 60 }), options);
      let changed = 0;
      const property = fc.property(line, fc.constantFrom(0, 8), (source, nBest) => {
        const translation = translate(model, source, { nBest, popLimit: 20 });
        for (const { text } of [translation, ...translation.nBest]) assertKept(source, text);
        const scores = translation.nBest.map(({ score }) => score);
        assert.deepEqual(scores, scores.toSorted((a, b) => b - a));
        changed += Number(translation.text !== source);
      });
      await fc.assert(property, { seed, numRuns: 150 });
      assert.ok(changed > 50, `only ${changed} lines were translated at all`);
    }
  });
}

const ruleOf = (source: string, target: string, links: string, score = 1) =>
  `${source} [X] ||| ${target} [X] ||| ${score} ${score} ${score} ${score} ||| ${links}`;

Deno.test("what a rule adds is left out, and what it swaps stays in order", async () => {
  const passive = (verb: string) =>
    ruleOf(`${HOLE} ${verb} ${HOLE}`, `${HOLE} is read by ${HOLE}`, "0-4 1-2 2-0");
  const { model, run } = await withRules([
    ruleOf("hund", "“ %s ” dog", "0-3"),
    ruleOf("%s katze", "%s cat %s", "0-0 0-2 1-1"),
    passive("liest"),
    ruleOf("liest", "reads", "0-0", 1e-9),
    ruleOf("%s und %d", "%d and %s", "0-2 1-1 2-0"),
    ruleOf("und", "and", "0-0", 1e-9),
    ruleOf("%s buch %s", "%s book", "0-0 1-1"),
    ruleOf("buch", "book", "0-0", 1e-9),
  ]);
  for (
    const [source, expected] of [
      ["%s: hund", "%s: dog"],
      ["hund", "dog"],
      ["%s katze und %s", "%s cat and %s"],
      ["%s liest %s", "%s reads %s"],
      ["{} liest {}", "{} reads {}"],
      ["%1$s liest %2$s", "%2$s is read by %1$s"],
      ["{a} liest {b}", "{b} is read by {a}"],
      ["%s und %d", "%s and %d"],
      ["\\e[1m liest \\e[0m", "\\e[1m reads \\e[0m"],
      ["%s buch %s", "%s book %s"],
    ]
  ) {
    assert.equal(run(source), expected);
    assert.equal(translate(model, source, { nBest: 5 }).nBest[0].text, expected);
  }
});

Deno.test("training learns no rule that adds or drops a placeholder", async () => {
  using folder = scratch();
  const pairs = [
    ["%s: cannot remove", "%s kann nicht entfernt werden", "1-0 2-0 2-1 2-2 3-3 3-4"],
    ["cannot open", "%s kann nicht geöffnet werden", "0-0 0-1 0-2 1-3 1-4"],
    ["hello {name}", "hallo Freund", "0-0 1-1"],
    ["copy %s to %s", "kopiere %s nach %s", "0-0 1-3 2-2 3-1"],
    ["%s in %d", "%2$d in %1$s", "0-2 1-1 2-0"],
  ];
  const [source, target, alignment] = [0, 1, 2].map((side) =>
    folder.write(`${side}`, linesOf(pairs.map((pair) => pair[side])))
  );
  await train({ source, target, alignment, out: `${folder.path}/model`, threads: 1 });
  const rules = Deno.readTextFileSync(`${folder.path}/model/stages/grammar/rule-table`)
    .trim().split("\n").map((rule) => rule.split(" ||| "));
  const placeholders = (side: string) => side.match(/%\S+|\{\w+\}/g);
  for (const [from, to] of rules) assert.deepEqual(placeholders(to), placeholders(from), from);
  assert.ok(rules.some(([from, to]) => from === "%s to %s [X]" && to === "%s nach %s [X]"));
});
