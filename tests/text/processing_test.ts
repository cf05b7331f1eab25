import assert from "node:assert/strict";
import * as fc from "fast-check";
import { conventionsOf, guessLanguage } from "../../src/languages/writing.ts";
import { CompoundSplitter } from "../../src/text/compounds.ts";
import { escapeToken, isReservedToken, unescapeToken } from "../../src/text/escape.ts";
import { readLines } from "../../src/text/lines.ts";
import { openTextProcessing, SideProcessing } from "../../src/text/processing.ts";
import { normalizePunctuation } from "../../src/text/punctuation.ts";
import { Tokenizer } from "../../src/text/tokenizer.ts";
import { SideText } from "../../src/train/stages/learn_text.ts";
import { DATA, testWithData } from "../support/environment.ts";

function learn(language: string, lines: string[], tokenized = false) {
  return new SideProcessing(
    new SideText(lines, { language, tokenized, splitCompounds: false }).learn(),
  );
}

const tokenize = (language: string, text: string) =>
  new Tokenizer(conventionsOf(language)).tokenize(normalizePunctuation(text));

const SENTENCES = [
  ["en", "Mr. Smith's dog doesn't bark.", "Mr. Smith 's dog doesn 't bark ."],
  ["en", "It costs $1,200.50 (or 20%).", "It costs $ 1,200.50 ( or 20 % ) ."],
  ["en", 'He said: "The U.S. team won!"', 'He said : " The U.S. team won ! "'],
  [
    "en",
    "See https://a.example/b?c=1, or me@a.example.",
    "See https://a.example/b?c=1 , or me@a.example .",
  ],
  [
    "en",
    "The dogs' well-known owner... left at 10:30.",
    "The dogs ' well-known owner ... left at 10:30 .",
  ],
  ["en", "A 'big' [red] cat and/or I.", "A ' big ' [ red ] cat and / or I ."],
  ["de", "Am 3. Mai kam z. B. Dr. Öz.", "Am 3. Mai kam z. B. Dr. Öz ."],
  ["de", "Ein „Texas“-Steak, bzw. 3,5 kg.", 'Ein " Texas " -Steak , bzw. 3,5 kg .'],
  ["de", "Ein- und Ausgang gibt's seit 1990.", "Ein- und Ausgang gibt's seit 1990 ."],
  ["und", "नमस्ते दुनिया 👩‍🔬!", "नमस्ते दुनिया 👩‍🔬 !"],
];

for (const [language, text, tokens] of SENTENCES) {
  Deno.test(`tokenises and restores ${text}`, () => {
    assert.equal(tokenize(language, text).join(" "), tokens);
    const processing = learn(language, [text]);
    assert.equal(processing.decode(processing.encode(text)), text);
  });
}

Deno.test("tokenising loses only spaces, and leaves nothing that a model file would misread", () => {
  const unit = fc.oneof(
    fc.constantFrom(..." .'\"|[]<>&-@,1aÄs\t", "<s>", "|||", "&amp;", "www."),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  const property = fc.property(
    fc.string({ unit }),
    fc.constantFrom("de", "en"),
    (text, language) => {
      const tokens = tokenize(language, text);
      assert.equal(tokens.join(""), normalizePunctuation(text).replaceAll(" ", ""));
      for (const token of tokens) {
        assert.match(token, /^\S+$/);
        assert.ok(!isReservedToken(escapeToken(token)));
        assert.equal(unescapeToken(escapeToken(token)), token);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

Deno.test("truecasing changes a first word and an unseen spelling, and keeps seen ones", () => {
  const german = learn("de", ["Wir essen das Essen.", "Hunde essen.", "Das sind Hunde in Ulm."]);
  assert.equal(
    german.encode("Das Essen essen HUNDE. Hunde in ulm").join(" "),
    "das Essen essen Hunde . Hunde in Ulm",
  );
  assert.equal(german.decode(["&quot;", "das", "&quot;", ".", "essen", "?"]), "„Das“. Essen?");
  assert.equal(german.decode(["iPhone"]), "iPhone");
});

Deno.test("a model of lowercased text takes capitals and writes none", () => {
  const english = learn("en", ["the dog runs.", "a dog."]);
  assert.equal(english.decode(english.encode("The Dog runs.")), "the dog runs.");
});

Deno.test("tokenised text changes only where a model file would misread it", () => {
  const line = "It's &amp; [x] ||| <s> [ a";
  const processing = learn("en", [line], true);
  assert.equal(
    processing.encode(line).join(" "),
    "It's &amp; &#91;x&#93; &#124;&#124;&#124; &lt;s&gt; [ a",
  );
  assert.equal(processing.decode(processing.encode(line)), line);
});

Deno.test("raw text is split where a tree's leaves are, if they spell it", () => {
  const text = new SideText(["Don't go.", "Don't go."], {
    language: "en",
    tokenized: false,
    splitCompounds: false,
  });
  text.adoptLeaves(0, ["do", "n&apos;t", "go", "."]);
  text.adoptLeaves(1, ["do", "not", "go", "."]);
  assert.deepEqual(text.sentences, ["Do n't go .", "Don 't go ."]);
});

Deno.test("compounds split by the geometric mean of counts, as Koehn and Knight's examples do", () => {
  const counts: [string, number][] = [
    ["Aktion", 960],
    ["Aktionsplan", 852],
    ["Plan", 710],
    ["Aktions", 5],
    ["frei", 885],
    ["Fahrt", 1864],
    ["Freifahrt", 556],
  ];
  const splitter = new CompoundSplitter(counts, conventionsOf("de").compoundFillers);
  assert.deepEqual(splitter.split("Aktionsplan"), ["Aktionsplan"]);
  assert.deepEqual(splitter.split("Freifahrt"), ["frei", "Fahrt"]);
  assert.deepEqual(splitter.split("Aktionsfahrtplan"), ["Aktion", "Fahrt", "Plan"]);
  assert.deepEqual(splitter.split("Aktionskunst"), ["Aktionskunst"]);
});

Deno.test("text processing of another version is refused", () => {
  assert.throws(() => openTextProcessing(new TextEncoder().encode('{"version":9}')), /version 9/);
});

testWithData("real captions get Moses's tokens, and come back as they were", async () => {
  for (const language of ["de", "en"]) {
    const raw = await readLines(`${DATA}/multi30k/raw/dev.${language}.gz`);
    const moses = await readLines(`${DATA}/multi30k/dev.${language}`);
    assert.equal(guessLanguage(raw), language);
    const processing = learn(language, raw);
    const tokens = raw.map((line) => processing.encode(line));
    const share = (same: (at: number) => boolean) =>
      raw.filter((_, at) => same(at)).length / raw.length;
    assert.ok(share((at) => tokens[at].join(" ").toLowerCase() === moses[at]) > 0.98);
    assert.ok(share((at) => processing.decode(tokens[at]) === raw[at].trim()) > 0.97);
  }
});
