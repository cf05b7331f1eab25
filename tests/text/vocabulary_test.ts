import assert from "node:assert/strict";
import * as fc from "fast-check";
import { comesBefore, VocabularyBuilder } from "../../src/text/vocabulary.ts";

Deno.test("a stored word is ordered as its string is", () => {
  const word = fc.string({ unit: fc.constantFrom("a", "b", "é", "\uff21", "𐐀"), maxLength: 4 });
  const property = fc.property(word, word, (stored, other) => {
    const builder = new VocabularyBuilder(), id = builder.internWord(stored);
    assert.equal(comesBefore(builder.finish(), id, other), stored < other);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
