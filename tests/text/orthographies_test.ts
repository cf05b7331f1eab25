/** What training learns of letters, case and quotation marks. All text here is model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { conventionsOf } from "../../src/languages/writing.ts";
import { openTextProcessing } from "../../src/text/processing.ts";
import { learnSide } from "../../src/text/reversible/learn.ts";
import { ReversibleProcessing } from "../../src/text/reversible/processing.ts";
import { ROOT } from "../support/environment.ts";
import { trainOn } from "../support/training.ts";

/** Every subject with every verb, and each word alone. */
function sentences(subjects: Record<string, string>, verbs: Record<string, string>) {
  const raise = (word: string) => word.replace(/\p{L}/u, (letter) => letter.toUpperCase());
  return [
    ...Object.entries(subjects).flatMap(([subject, noun]) =>
      Object.entries(verbs).map(([own, verb]) => `${raise(subject)} ${own}.\tThe ${noun} ${verb}.`)
    ),
    ...Object.entries({ ...subjects, ...verbs }).map((pair) => pair.join("\t")),
  ];
}
const flipped = (corpus: string[]) => corpus.map((line) => line.split("\t").reverse().join("\t"));

async function assertTranslates(corpus: string[], expected: Record<string, string>) {
  const { run } = await trainOn({ corpus });
  assert.deepEqual(Object.keys(expected).map((line) => run(line)), Object.values(expected));
}

Deno.test("a plus sign that is a vowel stays in its word", async () => {
  const corpus = sentences(
    { "ts+k+": "dog", "mitsu": "cat", "t+ri": "child", "k+ye": "tree", "+kwa": "meal" },
    { "p+kutsu": "sleeps", "p+tikwa": "eats", "p+we": "falls" },
  );
  await assertTranslates(corpus, {
    "T+xi p+kutsu.": "T+xi sleeps.",
    "K+ri p+we.": "K+ri falls.",
    // An unknown ending is guessed at as in any other word.
    "T+xi p+kutsuni.": "T+xi sleeps.",
  });
  await assertTranslates(flipped(corpus), { "Meal falls.": "+Kwa p+we." });
});

Deno.test("a glottal stop tells two words apart, however it is typed", async () => {
  const corpus = sentences(
    { "ak": "pig", "tz'i'": "dog", "me's": "cat", "kar": "fish" },
    { "kawa'ik": "eats", "kawarik": "sleeps", "kabinik": "walks" },
  ).concat("Ak' kawa'ik.\tThe hen eats.", "ak'\then");
  await assertTranslates(corpus, {
    "Ak' kawarik.": "The hen sleeps.",
    "Ak’ kabinik.": "The hen walks.",
    "Akʼ kawaʼik.": "The hen eats.",
    "Xb'ajan kawarik.": "Xb'ajan sleeps.",
  });
  await assertTranslates(flipped(corpus), { "The dog eats.": "Tz'i' kawa'ik." });
});

Deno.test("a Mongolian suffix keeps its narrow space", async () => {
  await assertTranslates(
    [
      "teacher's\tᠪᠠᠭᠰᠢ\u202fᠶᠢᠨ",
      "book\tᠨᠣᠮ",
      "horse\tᠮᠣᠷᠢ",
      "teacher's horse\tᠪᠠᠭᠰᠢ\u202fᠶᠢᠨ ᠮᠣᠷᠢ",
    ],
    { "teacher's book": "ᠪᠠᠭᠰᠢ\u202fᠶᠢᠨ ᠨᠣᠮ" },
  );
});

for (
  const [script, dog, cat, sleeps, eats] of [
    ["Cherokee", "ᎩᎵ", "ᏪᏌ", "ᎦᎵᎭ", "ᎠᎵᏍᏓᏴᎲᏍᎦ"],
    ["Latin capitals", "SḴAXE", "PUS", "ITET", "IȽEN"],
    ["Georgian", "ძაღლი", "კატა", "იძინებს", "ჭამს"],
    ["letters whose case is a sound", "targhHom", "vIghro", "Qong", "qIQ"],
  ]
) {
  Deno.test(`text in ${script} neither gives its case to a translation nor takes one`, async () => {
    const corpus = [[dog, "Dogs"], [cat, "Cats"]].flatMap(([own, noun]) => [
      `${own} ${sleeps}.\t${noun} sleep.`,
      `${own} ${eats}.\t${noun} eat.`,
    ]).concat(`${dog}\tdogs`, `${cat}\tcats`);
    const line = `${dog} ${sleeps}.`;
    await assertTranslates(corpus, { [line]: "Dogs sleep." });
    await assertTranslates(flipped(corpus), { "Dogs Sleep.": line, "DOGS SLEEP.": line });
  });
}

Deno.test("the corpus shows that i keeps its dot, with no language named", async () => {
  await assertTranslates([
    "The person is coming.\tİnsan geliyor.",
    "A person is coming.\tBir insan geliyor.",
    "The light is coming.\tIşık geliyor.",
    "person\tinsan",
    "light\tışık",
  ], { Person: "İnsan", PERSON: "İNSAN", Light: "Işık" });
});

Deno.test("Greek drops its accents in capitals, and keeps one on a first letter", async () => {
  const corpus = [
    "Ο άνθρωπος κοιμάται.\tThe man sleeps.",
    "Ο σκύλος κοιμάται.\tThe dog sleeps.",
    "άνθρωπος\tman",
    "σκύλος\tdog",
  ];
  await assertTranslates(corpus, { "Ο ΣΚΥΛΟΣ ΚΟΙΜΑΤΑΙ.": "THE DOG SLEEPS." });
  await assertTranslates(flipped(corpus), { DOG: "ΣΚΥΛΟΣ", Man: "Άνθρωπος" });
});

Deno.test("an acronym in a script without case makes no line of capitals", async () => {
  await assertTranslates(
    ["भारत का GDP बढ़ता है\tThe GDP of India grows", "भारत\tIndia", "GDP बढ़ता है\tThe GDP grows"],
    { "GDP बढ़ता है": "The GDP grows" },
  );
});

Deno.test("a term gets no capital that the corpus's terms lose, and a sentence keeps its own", async () => {
  await assertTranslates(
    ["Hund\tdog", "Der Mann\tThe man", "Katze\tcat"],
    { "Katze": "cat", "Katze!": "Cat!", "Der Mann": "The man" },
  );
});

Deno.test("an Irish mutation stays small among capitals", async () => {
  const corpus = [
    "Muintir na hÉireann\tPeople of Ireland",
    "Muintir na hAlban agus na nGael i gCorcaigh\tPeople of Scotland and of the Gaels in Cork",
    ...["muintir\tpeople", "na\tof", "hÉireann\tIreland"],
  ];
  await assertTranslates(corpus, { "MUINTIR NA hÉIREANN": "PEOPLE OF IRELAND" });
  await assertTranslates(flipped(corpus), { "PEOPLE OF IRELAND": "MUINTIR NA hÉIREANN" });
});

Deno.test("a quotation inside another has the marks that the corpus gives it", async () => {
  const corpus = [["dog sleeps", "perro duerme"], ["cat eats", "gato come"]].flatMap(([en, es]) => [
    `Ana said: "The ${en}".\tAna dijo: «El ${es}».`,
    `Eva said: "Ana said: 'The ${en}'".\tEva dijo: «Ana dijo: “El ${es}”».`,
  ]);
  for (const pairs of [corpus, flipped(corpus)]) {
    await assertTranslates(pairs, Object.fromEntries(pairs.map((pair) => pair.split("\t"))));
  }
  // No rule has the inner marks with these words.
  await assertTranslates(flipped(corpus), { "«Rex: “Ana”».": `"Rex: 'Ana'".` });
});

function learn(lines: string[]) {
  const side = learnSide(lines, "und", conventionsOf("und"));
  return new ReversibleProcessing(side, side);
}

function roundTrip(processing: ReversibleProcessing, line: string) {
  const reading = processing.read([line]);
  return reading.write(reading.tokens, reading.tokens.map((_, at) => [at, at]));
}

const GLOTTALS = "ri tz'i' kawa'ik, ri me's xub'ij ak' ak";
for (
  const [kind, corpus, line, tokens] of [
    [
      "a colon for length",
      "o ki: ma:gina ce:mo to:bi ha:l",
      "ki: wu:sa cei: Ha:l ki:",
      "ki: wu:sa cei : ha:l ki:",
    ],
    ["clicks", "ti !gâi ǂkhî !nona ge !hub khoe!gâ", "!gôa ge !nona!", "!gôa ge !nona !"],
    ["an at sign", "t@ka m@ni ap@l @ma", "@ri m@ni ap@ a@b.example", "@ri m@ni ap@ a@b.example"],
    ["underscores", "X_at ak_u k_a t_ix_ x_at", "X_at wax_", "x_at wax_"],
    ["signs beside sums", "p+we k+ye t+ri", "+ka 2+3 <a b=c+d>h+", "+ka 2 ￭+￭ 3 h+"],
    ["quotation marks around glottal stops", GLOTTALS, "'ri ak' kar' b'e", "‘ ri akʼ kar ’ bʼe"],
    ["a quotation that a stop closes", GLOTTALS, "‘ri kej' b'e.’", "‘ ri kejʼ bʼe . ’"],
    ["a glottal stop before a capital", "'Uki 'aix ne'a ti'u pe'e 'uki", "'Uki 'e", "ʼuki ʼe"],
    ["two apostrophes", "oʻz aʼzo boʻl taʼlim koʻp", "oʻz maʼno", "oʼz maʼno"],
    ["elisions", "l'ami l'eau d'eau l'air un ami", "l'or", "l&apos; or"],
    ["clitics", "Tom's dog's cat's it's don't", "Eva's", "Eva &apos;s"],
    ["slashes between words", "and/or his/her in/out or and his her in", "on/in", "on ￭/￭ in"],
  ]
) {
  Deno.test(`learns from a corpus with ${kind} what its words are`, () => {
    const processing = learn([corpus]);
    assert.equal(processing.read([line]).tokens.join(" "), tokens);
    assert.equal(roundTrip(processing, line), line);
  });
}

Deno.test("an apostrophe is spelt as the corpus has it after that letter", () => {
  const reading = learn(["oʻz aʼzo boʻl taʼlim koʻp"]).read(["o'z ma'no"]);
  assert.equal(reading.write(reading.tokens, []), "oʻz maʼno");
});

Deno.test("a sentence opens as the corpus opens it with such a word", () => {
  const processing = learn([
    "IJs is koud.",
    "IJzer is hard.",
    "UJan eet ijs.",
    "UJan ziet ijzer bij uJan.",
  ]);
  const open = (token: string) => processing.read(["Is"]).write([token], []);
  assert.deepEqual(["ijver", "uJan", "idee"].map(open), ["IJver", "UJan", "Idee"]);
});

Deno.test("any line survives, whichever marks are letters", () => {
  const marks = [..."+:!?'’@/|=7\u202f"];
  const line = fc.string({ unit: fc.constantFrom(...marks, ..."aaeKk   .,“”"), maxLength: 16 });
  const plain = (text: string) => text.replace(/\s+/g, " ").trim();
  fc.assert(
    fc.property(fc.subarray(marks, { minLength: 1 }), line, (letters, line) => {
      const corpus = letters.map((c) => `b${c}d ${c}fo g${c}h lu${c} m${c}n ${c}po ru${c} so`);
      assert.equal(plain(roundTrip(learn([...corpus, line]), line)), plain(line));
    }),
    { seed: 1, numRuns: 300 },
  );
});

// The release wrote this file: the settings that it learnt from the lines, and its results for them.
Deno.test("text processing 2 has the tokens and the output of release 0.2", () => {
  const cases = JSON.parse(Deno.readTextFileSync(`${ROOT}tests/fixtures/text-2.json`));
  for (const { settings, lines } of cases) {
    const stored = JSON.stringify({ version: 2, source: settings, target: settings });
    const processing = openTextProcessing(new TextEncoder().encode(stored));
    for (const [line, tokens, backwards] of lines) {
      const reading = processing.read([line]);
      assert.equal(reading.tokens.join(" "), tokens);
      assert.equal(reading.write(reading.tokens.toReversed(), []), backwards);
    }
  }
});
