/** Raw text processing with a translator that copies, so that all that changes a line is the processing. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { conventionsOf } from "../../src/languages/writing.ts";
import { isReservedToken } from "../../src/text/escape.ts";
import { learnSide } from "../../src/text/reversible/learn.ts";
import { ReversibleProcessing } from "../../src/text/reversible/processing.ts";

function learn(lines: string[], language = "und") {
  const side = learnSide(lines, language, conventionsOf(language));
  return new ReversibleProcessing(side, side);
}

function roundTrip(processing: ReversibleProcessing, line: string) {
  const reading = processing.read([line]);
  return reading.write(reading.tokens, reading.tokens.map((_, at) => [at, at]));
}

/** What docs/text.md says may change. */
const normalized = (line: string) =>
  // deno-lint-ignore no-control-regex
  line.replace(/[\u00ad\u200b\u2060\ufeff]/g, "").replace(/(?!\x1b\[[\d;]*[A-Za-z])\p{Cc}/gu, " ")
    .normalize("NFC").replace(/\s+/g, " ").trim();

const unit = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom(
      ..."     ..,'\"’“”„«»-–—?!:;()[]{}<>&|/\\%$#@_15aeAÄßİıΣς\t\u00a0\u200b￭␣",
    ),
  },
  {
    weight: 5,
    arbitrary: fc.constantFrom(
      "the",
      "The",
      "THE",
      "l'",
      "n't",
      "Dr.",
      "<b>",
      "</b>",
      "<br/>",
      "<s>",
      "|||",
      "&amp;",
      "www.",
      "%s",
      "{a}",
      "你好",
      "。",
      "ขอบคุณ",
      "नमस्ते",
      "١٢",
      "👩‍🔬",
      "\x1b[0m",
      "100 000",
    ),
  },
  { weight: 1, arbitrary: fc.string({ unit: "grapheme", maxLength: 1 }) },
  { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 1 }) },
);
const line = fc.string({ unit, maxLength: 14 });

Deno.test("any line survives tokenising and joining, up to the stated normalisations", async () => {
  const property = fc.property(
    fc.array(line, { minLength: 1, maxLength: 4 }),
    fc.constantFrom("und", "en", "de", "tr"),
    (lines, language) => {
      const processing = learn(lines, language);
      for (const line of lines) {
        assert.equal(normalized(roundTrip(processing, line)), normalized(line));
        for (const token of processing.read([line]).tokens) {
          assert.ok(/^\S+$/.test(token) && !isReservedToken(token), token);
        }
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 3000, examples: [[["l'www.the’the"], "und"]] });
});

const TOKENS = [
  ["en", "Mr. Smith's dog doesn't bark.", "Mr. Smith &apos;s dog does n&apos;t bark ."],
  ["en", "It costs $1,200.50 (or 20%).", "It costs $￭ 1,200.50 ( or 20 % ) ."],
  ["en", 'He said: "The U.S. team won!"', "He said : “ The U.S. team won ! ”"],
  [
    "en",
    "See https://a.example/b_(c)?d=1, or me@a.example.",
    "See https://a.example/b_(c)?d=1 , or me@a.example .",
  ],
  ["en", "Take .5 mg and/or a .txt file...", "Take .5 mg and ￭/￭ or a .txt file ..."],
  [
    "en",
    "Run %1$s, {name}, ${x} or %.2f in ~/bin/v1.2.",
    "Run %1$s , {name} , ${x} or %.2f in ~/bin/v1.2 .",
  ],
  [
    "en",
    "Use #ff00aa, \\e[31m or v2.0.1-rc.1 in C:\\Temp\\a.",
    "Use #ff00aa , \\e&#91;31m or v2.0.1-rc.1 in C:\\Temp\\a .",
  ],
  ["en", 'A <a href="x y">well-known</a> C++ book', "A well ￭-￭ known C++ book"],
  [
    "de",
    "Am 3. Mai kam z. B. „Dr. Öz“ – bzw. nicht.",
    "Am 3. Mai kam z. B. “ Dr. Öz ” – bzw. nicht .",
  ],
  [
    "fr",
    "L’ami qu’il dit-il : «\u00a0oui\u00a0» ?",
    "L&apos; ami qu&apos; il dit ￭-￭ il : “ oui ” ?",
  ],
  ["und", "मैं ठीक हूँ। السعر ١٢٫٥، 👩‍🔬!", "मैं ठीक हूँ । السعر ١٢٫٥ ، 👩‍🔬 !"],
  ["zh", "我们明天去学校，用iPhone。", "我们 明天 去 学校 ， 用 iPhone 。"],
  ["km", "ខ្ញុំ\u200bញ៉ាំ\u200bបាយ", "ខ្ញុំ ញ៉ាំ បាយ"],
];

for (const [language, text, tokens] of TOKENS) {
  Deno.test(`tokenises and restores ${text}`, () => {
    const processing = learn([text], language);
    assert.equal(processing.read([text]).tokens.join(" "), tokens);
    assert.equal(roundTrip(processing, text), text);
  });
}

Deno.test("a long line of any one thing takes linear time, or this would not end", () => {
  const processing = learn(["a"]);
  for (
    const unit of [
      "a.",
      "<a b='",
      "/a",
      "a-",
      "{",
      "%1",
      "1 000 ",
      "你",
      "a@",
      "<b>",
      "\u0301",
      "x://",
    ]
  ) {
    assert.ok(processing.read([unit.repeat(50_000)]).starts.length === 1);
  }
});
