import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readLanguageModel } from "../../src/model/lm/read.ts";
import { lmWord, SENTENCE_END, UNKNOWN_WORD } from "../../src/model/lm/table.ts";
import { readLines, splitTokens } from "../../src/text/lines.ts";
import { estimateLanguageModel, type LanguageModelJob } from "../../src/train/lm/language_model.ts";
import { DATA, scratch, testWithData } from "../support/environment.ts";
import { log10Probability, scoreSentence } from "../support/language_model.ts";
import { stepResources } from "../support/training.ts";

async function estimate(job: LanguageModelJob, memory?: number) {
  using own = stepResources(1, memory);
  const notices: string[] = [];
  await estimateLanguageModel(job, own, (notice) => notices.push(notice));
  return { notices };
}

const KENLM_MODELS = [
  { name: "dev4", text: "dev.en", order: 4, prune: [0] },
  { name: "hiero-lm", text: "mono.en.gz", order: 5, prune: [0, 0, 1] },
];

for (const { name, text, order, prune } of KENLM_MODELS) {
  testWithData(`scores the test set as lmplz's ${name} does`, async () => {
    using folder = scratch();
    const arpa = `${folder.path}/lm.arpa`;
    const report = await estimate({
      text: `${DATA}/multi30k/${text}`,
      arpa,
      order,
      prune,
    });
    assert.deepEqual(report.notices, []);
    const model = await readLanguageModel(arpa);
    const expected = await readLines(`${DATA}/kenlm/${name}.test-scores.tsv`);
    const sentences = await readLines(`${DATA}/multi30k/test.en`);
    assert.equal(sentences.length, 1000);
    sentences.forEach((sentence, at) => {
      const error = scoreSentence(model, splitTokens(sentence)) - parseFloat(expected[at]);
      assert.ok(Math.abs(error) < 0.001, `line ${at + 1} is off by ${error}`);
    });
  });
}

Deno.test("the words after any context have probability one in all, however pruned and in any memory", async () => {
  using folder = scratch();
  const sentence = fc.array(fc.constantFrom(..."abcde"), { maxLength: 6 });
  const property = fc.asyncProperty(
    fc.array(sentence, { minLength: 1, maxLength: 30, size: "max" }),
    fc.integer({ min: 1, max: 5 }),
    fc.constantFrom([0], [0, 1], [0, 0, 2], [1]),
    sentence,
    async (sentences, order, prune, context) => {
      const text = folder.write("text", sentences.map((words) => `${words.join(" ")}\n`).join(""));
      await estimate({ text, arpa: `${text}.arpa`, order, prune });
      // This memory holds the occurrences of one word at a time.
      await estimate({ text, arpa: `${text}.cramped`, order, prune }, 1);
      assert.deepEqual(await readLines(`${text}.cramped`), await readLines(`${text}.arpa`));
      const model = await readLanguageModel(`${text}.arpa`);
      const numbers = (words: string[]) => words.map((word) => lmWord(model, word));
      const score = (...next: number[]) => log10Probability(model, [...numbers(context), ...next]);
      let total = 0;
      for (const word of new Set([...numbers([..."abcde"]), UNKNOWN_WORD, SENTENCE_END])) {
        total += 10 ** (score(word) - score());
      }
      assert.ok(Math.abs(total - 1) < 1e-4, `they sum to ${total}`);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("a tiny text gets fallback discounts with a notice, and a marker in it an error", async () => {
  using folder = scratch();
  const job = { arpa: `${folder.path}/lm.arpa`, order: 3, prune: [0] };
  const { notices } = await estimate({ ...job, text: folder.write("a", "a b\n") });
  assert.match(notices[0], /order 1, 2, 3; using the fallback discounts 0.5, 1 and 1.5/);
  const text = folder.write("b", "a b\nc <unk>\n");
  await assert.rejects(estimate({ ...job, text }), /b:2: <unk> is reserved/);
});
