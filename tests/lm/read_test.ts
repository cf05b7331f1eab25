import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { readLanguageModel } from "../../src/model/lm/read.ts";
import type { NgramTable } from "../../src/model/lm/table.ts";
import { readLines, splitTokens } from "../../src/text/lines.ts";
import { DATA, ROOT, scratch, testWithData } from "../support/environment.ts";
import { scoreSentence } from "../support/language_model.ts";
import { assertSurvivesMutation } from "../support/mutation.ts";

const FIXTURES = `${ROOT}tests/fixtures/kenlm`;
const FILES = [
  "random4.arpa",
  ...["probing", "rest_probing", "trie", "array_trie", "quantised_trie", "quantised_array_trie"]
    .map((name) => `${name}.bin`),
];
const ARPA = `\\data\\
ngram 1=5
ngram 2=2
ngram 3=1

\\1-grams:
-3\t<unk>
-99\t<s>\t-0.5
-1\t</s>
-2\ta\t-0.25
-1.5\tb\t-0.125

\\2-grams:
-0.75\t<s> a\t-1
-0.5\ta b

\\3-grams:
-0.25\t<s> a b

\\end\\
`;

function assertScore(table: NgramTable, sentence: string, expected: number) {
  const score = scoreSentence(table, splitTokens(sentence));
  assert.ok(Math.abs(score - expected) < 0.001, `"${sentence}": ${score}, not ${expected}`);
}

async function read(content: string | Uint8Array, clampPositive = false) {
  using dir = scratch();
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  const table = await readLanguageModel(dir.write("lm", content), { warn, clampPositive });
  return { table, warnings: warnings.join("\n") };
}

for (const file of FILES) {
  Deno.test(`${file} gives KenLM's scores`, async () => {
    const table = await readLanguageModel(`${FIXTURES}/${file}`);
    for (const line of await readLines(`${FIXTURES}/scores.tsv`)) {
      const [sentence, exact, quantised] = line.split("\t");
      assertScore(table, sentence, Number(file.startsWith("quantised") ? quantised : exact));
    }
  });

  Deno.test(`mutants of ${file} give a usable table or a located error`, async () => {
    using dir = scratch();
    const path = `${dir.path}/lm`;
    await assertSurvivesMutation(Deno.readFileSync(`${FIXTURES}/${file}`), path, 120, async () => {
      const table = await readLanguageModel(path);
      assert.ok(Number.isFinite(scoreSentence(table, ["the", "cat", "sat", "zebra"])));
    });
  });
}

Deno.test("mutants of gzipped and UTF-16 files give a table or a located error", async () => {
  using dir = scratch();
  const path = `${dir.path}/lm`;
  for (const bytes of [gzipSync(ARPA), Buffer.from("\ufeff" + ARPA, "utf16le")]) {
    await assertSurvivesMutation(bytes, path, 200, () => readLanguageModel(path));
  }
});

testWithData("real models in every form give KenLM's scores", async () => {
  const sentences = await readLines(`${DATA}/multi30k/test.en`);
  for (const form of ["arpa.gz", "probing", "trie", "trie-quantized"]) {
    const table = await readLanguageModel(`${DATA}/kenlm/dev4.${form}`);
    const scores = form === "trie-quantized" ? `dev4.${form}` : "dev4";
    const expected = await readLines(`${DATA}/kenlm/${scores}.test-scores.tsv`);
    sentences.forEach((sentence, i) => assertScore(table, sentence, parseFloat(expected[i])));
  }
});

testWithData("KenLM's own test files load", async () => {
  // The back-off of <s>, the word, its back-off, and the unigram </s>.
  const around = -0.4149733 - 1.029493;
  assertScore(await readLanguageModel(`${DATA}/kenlm/test.arpa`), "zebra", around - 21.995635);
  assertScore(await readLanguageModel(`${DATA}/kenlm/test_nounk.arpa`), "zebra", around - 100);
});

const DIALECTS = {
  "KenLM's layout": ARPA,
  "a mark, free text and CRLF": "\ufeffMade on Monday\n# note\n" + ARPA.replaceAll("\n", "\r\n"),
  "IRSTLM's padded counts": "\n" + ARPA.replace(/ngram (\d)=/g, "ngram  $1=      "),
  "spaces for tabs": ARPA.replaceAll("\t", "  "),
  "no blank lines or last newline": ARPA.replaceAll("\n\n", "\n").trimEnd(),
  "<UNK>": ARPA.replace("<unk>", "<UNK>"),
  "-inf and exponents": ARPA.replace("-99", "-inf").replace("-0.75", "-7.5e-1"),
  "a zero back-off at the top": ARPA.replace("<s> a b", "<s> a b\t0"),
  "an empty top order": ARPA.replace("3=1", "3=1\nngram 4=0"),
  "gzip": gzipSync(ARPA),
};
for (const [dialect, content] of Object.entries(DIALECTS)) {
  Deno.test(`an ARPA file with ${dialect} is read without a warning`, async () => {
    const { table, warnings } = await read(content);
    assertScore(table, "a b", -0.75 - 0.25 - 0.125 - 1);
    assertScore(table, "zebra", -0.5 - 3 - 1);
    assert.equal(warnings, "");
  });
}

Deno.test("a pruned context is backed off to, and its n-gram still found", async () => {
  const { table } = await read(ARPA.replace("-0.75\t<s> a\t-1\n", "").replace("2=2", "2=1"));
  assertScore(table, "a b", -0.5 - 2 - 0.25 - 0.125 - 1);
});

Deno.test("words are told apart by their bytes", async () => {
  const text = ARPA.replace("1=5", "1=8").replace("-1\t</s>", "$&\n-4\t\xe4\n-5\t\xf6\n-6\t\x01");
  const { table, warnings } = await read(Buffer.from(text, "latin1"));
  assert.equal(warnings, "");
  assertScore(table, "\x01", -0.5 - 6 - 1);
});

Deno.test("a unigram model and a 12-gram model are read", async () => {
  const lengths = Array.from({ length: 11 }, (_, i) => i + 2);
  const model = (longer: number[]) =>
    `\\data\\\nngram 1=4\n${longer.map((n) => `ngram ${n}=1\n`).join("")}` +
    "\\1-grams:\n-9 <unk>\n0 <s>\n-1 </s>\n-1 a\n" +
    longer.map((n) => `\\${n}-grams:\n-${n} ${"a ".repeat(n)}\n`).join("") + "\\end\\";
  assertScore((await read(model([]))).table, "a a", -3);
  assertScore((await read(model(lengths))).table, "a ".repeat(13), -78 - 12 - 1);
});

Deno.test("what is repaired in an ARPA file is reported", async () => {
  const clamped = await read(ARPA.replace("-0.25\t<s>", "0.25\t<s>"), true);
  assertScore(clamped.table, "a b", -0.75 - 0.125 - 1);
  assert.match(clamped.warnings, /lm:18: a positive log probability is read as 0/);
  assert.match((await read(ARPA.replace("-3\t<unk>", "-3\tc"))).warnings, /no <unk>.*-100/);
  const { warnings } = await read(ARPA.replace("-0.5\ta b\n", "$&$&$&"));
  assert.match(warnings, /declares 2 2-grams, but there are 4\n.*lm:16: .*again.*2 lines/);
});

Deno.test("a faulty ARPA file is refused with its line, cause and remedy", async () => {
  const faults: [string, RegExp][] = [
    [ARPA.replace("-2\ta", "2\ta"), /lm:10: .*positive.*clamp-positive/],
    [ARPA.replace("<s> a b", "<s> a b\t-1"), /lm:18: .*truncated/],
    [ARPA.replace("-1\t</s>", "-1\tc"), /lm:13: the unigrams lack <\/s>, .*estimate/],
    [ARPA.replace("-99\t<s>", "-1\tc"), /lack <s>,/],
    [ARPA.replace("\ta b", "\ta c"), /lm:15: the word "c" is not among/],
    [ARPA.replace("\ta b", "\ta"), /lm:15: a 2-gram needs 2 words/],
    [ARPA.replace("-0.125", "nan"), /lm:11: expected a back-off/],
    [ARPA.replace("\\end\\\n", ""), /lm:19: .*cut short/],
    [ARPA.replace("2=2", "2=9000000000"), /lm:6: .*the limit is/],
    ["iARPA\n" + ARPA, /lm:1: .*iARPA.*compile-lm/],
    ["blmt 3 5 2 1\n\0\0", /lm:1: .*blmt.*compile-lm/],
    ["", /lm: is neither/],
  ];
  for (const [text, message] of faults) await assert.rejects(read(text), message);
});

Deno.test("a binary file that cannot be used is refused with the reason", async () => {
  const original = Deno.readFileSync(`${FIXTURES}/probing.bin`);
  const patched = (at: number, text: string) =>
    Buffer.from(original).fill(text, at, at + text.length);
  await assert.rejects(read(original.subarray(0, 5000)), /cut short at byte 5000/);
  await assert.rejects(read(patched(34, "incomplete")), /unfinished/);
  await assert.rejects(read(patched(49, "4")), /not in version 5/);
  await assert.rejects(read(patched(100, "\0")), /without its words/);
  await assert.rejects(read(patched(1000, "x".repeat(16))), /hashes of 2-grams match no words/);
  assert.equal((await read(gzipSync(original))).table.order, 4);
});
