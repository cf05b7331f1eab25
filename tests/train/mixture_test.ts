import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readLanguageModel } from "../../src/model/lm/read.ts";
import { lmWord, type NgramTable, SENTENCE_END } from "../../src/model/lm/table.ts";
import { readLines } from "../../src/text/lines.ts";
import { estimateLanguageModel } from "../../src/train/lm/language_model.ts";
import { mixLanguageModels } from "../../src/train/lm/mixture.ts";
import { scratch } from "../support/environment.ts";
import { log10Probability } from "../support/language_model.ts";
import { linesOf, stepResources } from "../support/training.ts";

/** After the start of a sentence and `context`, as the decoder's own table gives it. */
function probability(model: NgramTable, context: string[], word: string) {
  const numberOf = (word: string) => word === "</s>" ? SENTENCE_END : lmWord(model, word);
  const score = (words: string[]) => log10Probability(model, words.map(numberOf));
  return 10 ** (score([...context, word]) - score(context));
}

Deno.test("a mixture adds up to one, and gives its n-grams the mean of its parts", async () => {
  using folder = scratch();
  const sentence = (words: string) => fc.array(fc.constantFrom(...words), { maxLength: 5 });
  const text = (words: string) =>
    fc.array(sentence(words), { minLength: 1, maxLength: 20, size: "max" });
  const property = fc.asyncProperty(
    fc.tuple(text("abcd"), text("bcde")),
    fc.integer({ min: 1, max: 4 }),
    fc.constantFrom([0], [0, 0, 1], [0, 1]),
    fc.constantFrom(0.01, 0.5, 0.8),
    sentence("abcde"),
    async (texts, order, prune, share, context) => {
      const parts = [];
      for (const [at, sentences] of texts.entries()) {
        using resources = stepResources();
        const text = folder.write(`${at}`, linesOf(sentences.map((words) => words.join(" "))));
        const arpa = `${text}.arpa`;
        await estimateLanguageModel({ text, arpa, order, prune }, resources, () => {});
        const model = await readLanguageModel(arpa), known = new Set([...sentences.flat(), "</s>"]);
        parts.push({ arpa, model, known, share: at ? 1 - share : share });
      }
      const arpa = `${folder.path}/mixed`;
      await mixLanguageModels(parts, order, arpa);
      const mixed = await readLanguageModel(arpa);

      const words = new Set([...texts.flat(2), "</s>", "<unk>"]);
      const total = [...words].reduce((sum, word) => sum + probability(mixed, context, word), 0);
      assert.ok(Math.abs(total - 1) < 1e-3, `they sum to ${total}`);
      for (const line of await readLines(arpa)) {
        const before = /\t<s> ([^\t]+)/.exec(line)?.[1].split(" "), word = before?.pop();
        if (!before || !word) continue;
        const mean = parts.filter(({ known }) => known.has(word))
          .reduce((sum, { model, share }) => sum + share * probability(model, before, word), 0);
        assert.ok(Math.abs(probability(mixed, before, word) / mean - 1) < 1e-3, line);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});
