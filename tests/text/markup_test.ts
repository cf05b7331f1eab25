/** Layout, tags and accelerators in plain lines. All text here is model-written. */
import assert from "node:assert/strict";
import { loadModel, translate, type TranslateOptions } from "../../mod.ts";
import { conventionsOf } from "../../src/languages/writing.ts";
import { learnSide } from "../../src/text/reversible/learn.ts";
import { hasMarks } from "../../src/text/reversible/marks.ts";
import { ReversibleProcessing } from "../../src/text/reversible/processing.ts";
import { trainOn } from "../support/training.ts";

const example = await loadModel();

/** Each line is a source and its translation, with => between them. */
function testLines(name: string, lines: string[], options?: TranslateOptions) {
  Deno.test(name, () => {
    const pairs = lines.map((line) => line.split("=>"));
    assert.deepEqual(
      pairs.map(([source]) => `${source}=>${translate(example, source, options).text}`),
      lines,
    );
  });
}

testLines("margins, tabs and columns stay", [
  "    - Die Katze schläft.=>    - The cat is sleeping.",
  "\tDer Hund\tDie Katze\t=>\tThe dog\tThe cat\t",
  "  -b, --buch  das Buch=>  -b, --buch  the book",
  "Der Hund schläft.     Die Katze schläft.=>The dog is sleeping.     The cat is sleeping.",
  "| Der Hund | Die Katze |=>| The dog | The cat |",
  "%s schläft. =>%s is sleeping. ",
  "Das Buch: =>The book: ",
  "Der Hund  schläft. =>The dog is sleeping.",
  "Der Hund\\tDie Katze\\n=>The dog\\tThe cat\\n",
]);

testLines("a sentence keeps its capital after a list's marker", [
  "(a) Der Hund schläft.=>(a) The dog is sleeping.",
  "iv) Hunde spielen.=>iv) Dogs are playing.",
  "1.2 Der Hund schläft.=>1.2 The dog is sleeping.",
  "- [x] Die Katze schläft.=>- [x] The cat is sleeping.",
  "> ## Der Hund=>> ## The dog",
  "%s: Der Hund schläft.=>%s: The dog is sleeping.",
  "1.200 Hunde spielen.=>1.200 dogs are playing.",
]);

testLines("code stays, and backticks are no quotation marks", [
  "<script>var Hund = 1;</script>=><script>var Hund = 1;</script>",
  "Der Mann liest <code>Buch</code>.=>The man is reading <code>Buch</code>.",
  "Wo ist `der Hund`?=>Where is `der Hund`?",
  'Wo ist <i translate="no">der Hund</i>?=>Where is <i translate="no">der Hund</i>?',
]);

testLines("each block of HTML is a sentence of its own", [
  "<li>Der Hund</li><li>Die Katze</li>=><li>The dog</li><li>The cat</li>",
  "<h1>Der Hund</h1><p>Die Katze schläft.</p>=><h1>The dog</h1><p>The cat is sleeping.</p>",
  "<p>\r</p>=><p> </p>",
  "<p></p>=><p></p>",
]);

testLines("ICU's messages keep their syntax", [
  "{Kind, select, Mann {Der Mann liest} other {Die Frau liest}}=>" +
  "{Kind, select, Mann {The man is reading} other {The woman is reading}}",
  "{Buch, number} Hunde spielen.=>{Buch, number} dogs are playing.",
  "Der Mann hat {n, plural, offset:1 =1 {ein Buch} other {# Hunde}} gelesen.=>" +
  "The man has read {n, plural, offset:1 =1 {a book} other {# dogs}}.",
  "{n, plural, other {{Hund, select, Katze {# Hunde} other {{Buch} schläft}}}}=>" +
  "{n, plural, other {{Hund, select, Katze {# dogs} other {{Buch} is sleeping}}}}",
]);

testLines("templates keep their statements, and Java its doubled apostrophes", [
  "{% if a %}Der Hund{% else %}Die Katze{% endif %}=>{% if a %}The dog{% else %}The cat{% endif %}",
  "Wo ist ''{0}''?=>Where is ''{0}''?",
]);

testLines("Markdown's links and the codes of subtitles are tags", [
  "Der Mann hat [ein Buch](buch.md) gelesen.=>The man has read [a book](buch.md).",
  "Der Mann hat **ein Buch** gelesen.=>The man has read **a book**.",
  'Der Mann hat \\"ein Buch\\" gelesen.=>The man has read \\"a book\\".',
  "Der Mann hat {\\i1}ein Buch{\\i0} gelesen.=>The man has read {\\i1}a book{\\i0}.",
  "Er hat &lt;b&gt;ein Buch&lt;/b&gt; gelesen.=>He has read &lt;b&gt;a book&lt;/b&gt;.",
  "{\\an8}Der Hund schläft.=>{\\an8}The dog is sleeping.",
  "Der Hund schläft.\\NEin Mann liest.=>The dog is sleeping.\\NA man is reading.",
  "Der Hund\\Nschläft im Garten.=>The dog\\Nis sleeping in the garden.",
  "Wo ist C:\\Neu\\neu?=>Where is C:\\Neu\\neu?",
]);

testLines("a word with tags inside is translated whole", [
  "<b>D</b>er Hund schläft.=><b>T</b>he dog is sleeping.",
  "Der Hund schläft im Gar<wbr>ten.=>The dog is sleeping in the gar<wbr>den.",
  "<i>Die Ka</i><b>tze schläft.</b>=><i>The ca</i><b>t is sleeping.</b>",
  "Der Hund<x/>schläft.=>The dog<x/>is sleeping.",
]);

testLines("an accelerator moves to a letter of its word's translation", [
  "Die Zei&tung=>The new&spaper",
  "Der _Hund schläft=>The _dog is sleeping",
  "Der Hun_d=>The _dog",
  "Wo ist &%s?=>Where is &%s?",
  "&%d Hunde=>&%d dogs",
  "%s: &Hund=>%s: &dog",
  "Wo ist AT&T?=>Where is AT&T?",
  "Wo ist hund_katze &amp; das &Buch?=>Where is hund_katze &amp; the &book?",
], { accelerators: true });

testLines("a forced term keeps its case", [
  '<n translation="e-book">Das Buch</n> ist groß.=>e-book is big.',
  'WO IST <n translation="the Book">DAS BUCH</n>?=>WHERE IS the Book?',
  '  Wo ist <n translation="%2$s">%s</n>?=>  Where is %2$s?',
], { xmlInput: "exclusive" });

Deno.test("percentages, prices and old quotation marks are no placeholders", () => {
  const prose = ["100% sure", "5 % d'entre eux", "5%ig", "$5 or $1.50", "$1 million", "`a' or `b'"];
  assert.deepEqual(prose.filter(hasMarks), []);
  const formats = ["100%%", "x86%s", "% d", "%1!s!", "%,d", "%PATH%", "$1", "$x", "{ $name }"];
  assert.deepEqual(formats.filter(hasMarks), formats);
});

Deno.test("a line of several texts has the best of all their combinations, and one alignment", () => {
  const cells = ["Der Hund schläft im Garten.", "Die Frau liest ein Buch."];
  const options = { nBest: 6, distinct: true, derivations: true };
  const [left, right] = cells.map((cell) => translate(example, cell, options).nBest);
  const all = left.flatMap((a) => right.map((b) => [`${a.text}\t${b.text}`, a.score + b.score]));
  const { nBest, source } = translate(example, cells.join("\t"), options);
  assert.deepEqual(
    nBest.map(({ text, score }) => [text, score]),
    all.sort((a, b) => Number(b[1]) - Number(a[1])).slice(0, 6),
  );
  const [{ tokens, alignment, derivation }] = nBest;
  assert.ok(alignment!.some(([from, to]) => source[from] === "Buch" && tokens[to] === "book"));
  assert.deepEqual(derivation!.children[1].source, [[6, source.length]]);
});

Deno.test("where $ is a letter, a word that begins with it is no variable", () => {
  const plain = learnSide(["a"], "und", conventionsOf("und"));
  const letters = { initial: "$", inner: "$", final: "", words: [] };
  const allows = (target: typeof plain) =>
    new ReversibleProcessing(plain, target).read(["cat %s"]).guarantee!.holds("$ora %s");
  assert.deepEqual([plain, { ...plain, letters }].map(allows), [false, true]);
});

Deno.test("a model that respells does so across a tag", async () => {
  const target = [
    "Der Hund schläft.",
    "Ein Hund schläft.",
    "Ein Kind schläft.",
    "Ein Kind spielt.",
  ];
  const source = target.map((line) =>
    line.replace("Ein", "Eyn").replace(" s", " ſ").replace("ä", "aͤ")
  );
  const { run } = await trainOn({ source, target }, { subwords: 100 });
  assert.equal(run("<hi>E</hi>yn Hund ſpielt."), "<hi>E</hi>in Hund spielt.");
  assert.equal(run('Eyn Kind ſchlaͤ<lb break="no"/>ft.'), 'Ein Kind schlä<lb break="no"/>ft.');
});

Deno.test("tags and accelerators follow the habits of a script without spaces", async () => {
  const chinese = ["我喜欢狗。", "我喜欢猫。", "狗", "猫"];
  const english = ["I like dogs.", "I like cats.", "dogs", "cats"];
  const { run } = await trainOn({ source: chinese, target: english });
  assert.equal(run("我喜欢<b>猫</b>。"), "I like <b>cats</b>.");
  assert.match(run("猫(&C)", { accelerators: true }), /^&[Cc]ats$/);
  const back = await trainOn({ source: english, target: chinese });
  assert.equal(back.run("_cats", { accelerators: true }), "猫(_C)");
});
