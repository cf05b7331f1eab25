/** Raw text through real training and search. All text here is model-written. */
import assert from "node:assert/strict";
import { loadModel, translate } from "../../mod.ts";
import { readLines } from "../../src/text/lines.ts";
import { DATA, testWithData } from "../support/environment.ts";
import { trainOn } from "../support/training.ts";

const COPIED = {
  "abbreviations of any language": [
    "Compró pan, leche, etc. y se fue.",
    "Смотри рис. и текст.",
    "Ella vino.",
    "Он пришёл.",
  ],
  "apostrophes and lone quotation marks": [
    "The boys' dog met the girls' cat.",
    `A 24" screen is 2' wide.`,
    'It is late," he said.',
  ],
  "speech that goes on": [
    "„Kommst du?“, fragte sie.",
    "Sie fragte ihn und sie ging.",
    '"Stop!" she said. "Now!" She ran.',
  ],
  "leading stops": ["Take .5 mg daily.", "We use .NET and a .txt file."],
  "other scripts": ["मैं ठीक हूँ।", "مرحبا، كيف حالك؟", "السعر ١٢٫٥ دينار", "你好，朋友。"],
  "Thai and Japanese": ["ผมกินข้าว แล้วไปโรงเรียน 5 วัน", "今日は「iPhone 15」を買いました。"],
  "Khmer with its separators": ["ខ្ញុំ\u200bញ៉ាំ\u200bបាយ"],
  "French spaces": [
    "«\u00a0Viens-tu\u202f?\u00a0» dit l’ami\u00a0: 100\u00a0000 €, soit 5\u00a0%.",
  ],
  "placeholders and tags": [
    "We found %d files in C++ at 20°C.",
    "Click <b>here</b> or open /usr/bin now.",
    "<p>One<br/>two</p>",
  ],
  "any case": [
    "iPhone sales",
    "THE BIG HOUSE",
    "The Big House Is Sold",
    "the big house is sold. and İzmir?",
  ],
};

for (const [name, lines] of Object.entries(COPIED)) {
  Deno.test(`a model of one text on both sides gives back ${name}`, async () => {
    const { run } = await trainOn({ source: lines, target: lines });
    assert.deepEqual(lines.map((line) => run(line)), lines);
  });
}

const example = await loadModel();

for (
  const [kind, line, expected] of [
    [
      "a lower-case start",
      "der Hund schläft. wo ist mein Buch?",
      "the dog is sleeping. where is my book?",
    ],
    ["capitals, with ß as SS", "DAS HAUS IST GROSS.", "THE HOUSE IS BIG."],
    ["one word in capitals", "Das Haus ist GROSS.", "The house is BIG."],
    ["a headline", "Der Hund Ist Sehr Klein", "The Dog Is Very Small"],
    [
      "speech after a question",
      "„Wo ist mein Buch?“, fragte sie.",
      /^"Where is my book\?", \p{Ll}/u,
    ],
    ["capitals around a placeholder", "WO IST %s?", "WHERE IS %s?"],
    [
      "tags around moved words",
      "Die Frau hat <b>einen Brief</b> <i>gelesen</i>.",
      "The woman has <i>read</i> <b>a letter</b>.",
    ],
    [
      "nested tags",
      '<p>Die <a href="x">Frau hat <b>einen Brief</b></a> gelesen.</p>',
      '<p>The <a href="x">woman has read <b>a letter</b></a>.</p>',
    ],
    [
      "lone and crossing tags",
      "Wo<br>ist <b>mein <i>Buch</b>?</i>",
      "Where<br>is <b>my <i>book</b>?</i>",
    ],
    [
      "blocks",
      "<li>Der Hund schläft</li><li>Die Katze schläft</li>",
      "<li>The dog is sleeping</li><li>The cat is sleeping</li>",
    ],
    ["a numbered item", "1) Der Hund schläft.", "1) The dog is sleeping."],
    ["tags alone", "<hr/> <br/>", "<hr/> <br/>"],
    [
      "addresses and versions",
      "Wo ist https://a.example/der/Hund?x=1 und v1.2.3?",
      "Where is https://a.example/der/Hund?x=1 and v1.2.3?",
    ],
    ["stray spaces", "Der Hund schläft .", "The dog is sleeping."],
  ] as const
) {
  Deno.test(`the example model handles ${kind}`, () => {
    const { text } = translate(example, line);
    if (typeof expected === "string") assert.equal(text, expected);
    else assert.match(text, expected);
  });
}

Deno.test("a line that is translated in parts keeps its case and its tags", () => {
  const { text } = translate(example, "Das <b>Haus</b> ist GROSS. ".repeat(60));
  assert.equal(text, "The <b>house</b> is BIG. ".repeat(60).trim());
});

Deno.test("an elision is a word of its own, on either side", async () => {
  const french = [
    "L'ami dort.",
    "Un ami mange.",
    "Un enfant dort.",
    "Un enfant mange.",
    "L'ami mange.",
  ];
  const english = [
    "The friend sleeps.",
    "A friend eats.",
    "A child sleeps.",
    "A child eats.",
    "The friend eats.",
  ];
  assert.equal(
    (await trainOn({ source: french, target: english })).run("L’enfant dort."),
    "The child sleeps.",
  );
  assert.equal(
    (await trainOn({ source: english, target: french })).run("The child sleeps."),
    "L'enfant dort.",
  );
});

Deno.test("the target language decides its quotation marks, its spaces and its nouns' capitals", async () => {
  const english = [
    'Is the "dog" big?',
    "Is the house small?",
    "Is the dog small?",
    "Is the house big?",
    "Now is the dog big?",
  ];
  const german = [
    "Ist der „Hund“ groß\u00a0?",
    "Ist das Haus klein\u00a0?",
    "Ist der Hund klein\u00a0?",
    "Ist das Haus groß\u00a0?",
    "Nun ist der Hund groß\u00a0?",
  ];
  const { run } = await trainOn({ source: english, target: german });
  assert.equal(run('is the "dog" small?'), "ist der „Hund“ klein\u00a0?");
});

Deno.test("a script without case or spaces is translated into one with both, and back", async () => {
  const chinese = ["我们喜欢学校。", "我们喜欢朋友。", "朋友喜欢学校。"],
    english = ["We like school.", "We like friends.", "Then friends like school."];
  const alignment = ["0-0 1-1 2-2 3-3", "0-0 1-1 2-2 3-3", "0-1 1-2 2-3 3-4"];
  assert.equal(
    (await trainOn({ source: chinese, target: english, alignment })).run("朋友喜欢iPhone。"),
    "Friends like iPhone.",
  );
  const back = await trainOn({ source: english, target: chinese, alignment }, {
    flipAlignment: true,
  });
  assert.equal(back.run("Friends like iPhone."), "朋友喜欢iPhone。");
});

Deno.test("a rule may give a number its format, but neither lose nor invent what must arrive", async () => {
  const { run } = await trainOn({
    source: ["es kostet 3,5", "kauf 12 Eier", "hallo {name}", "die Datei", "kauf Eier", "hallo"],
    target: ["it costs 3.5", "buy dozen eggs", "hello friend", "the %s file", "buy eggs", "hello"],
    alignment: ["0-0 1-1 2-2", "0-0 1-1 2-2", "0-0 1-1", "0-0 1-1 1-2", "0-0 1-1", "0-0"],
  });
  assert.deepEqual(
    ["es kostet 3,5", "kauf 12 Eier", "hallo {name}", "die Datei"].map((line) => run(line)),
    ["it costs 3.5", "buy 12 eggs", "hello {name}", "the file"],
  );
  assert.equal(run("hallo %d Welt", { unknownWords: "drop" }), "hello %d");
});

Deno.test("Moses's markup offers a translation within raw text", () => {
  const line = 'Wo ist mein <n translation="e-book">Buch</n>?';
  assert.equal(translate(example, line, { xmlInput: "exclusive" }).text, "Where is my e-book?");
});

testWithData("99% of real lines come back from a model with them on both sides", async () => {
  for (const file of ["europarl/dev.fr", "europarl/dev.en", "news/dev.de", "freem/dev.src"]) {
    const lines = await readLines(`${DATA}/${file}`);
    const { run } = await trainOn({ source: lines, target: lines }, { maxSpan: 4, popLimit: 10 });
    const changed = lines.filter((line) => run(line) !== line);
    assert.ok(changed.length <= lines.length / 100, `${file}: ${changed.join("\n")}`);
  }
});
