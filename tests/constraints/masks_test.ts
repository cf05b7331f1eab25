import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { ROOT } from "../support/environment.ts";

Deno.test("masks and the general evaluator give the same lists, with adjacent words too", async () => {
  const folder = `${ROOT}tests/fixtures/models/agreement-3`, model = await loadModel(folder);
  assert.ok(model.masks?.lexicon);
  const words = Deno.readTextFileSync(`${folder}/input`).trim().split(/\s+/);
  const sentences = fc.array(fc.constantFrom("unseen", ...words), { minLength: 2, maxLength: 5 });
  const failures = model.features.find(({ kind }) => kind === "ConstraintFailures")!.offset;
  let failing = 0;
  for (const constraints of ["hard", "soft"] as const) {
    const options = { constraints, popLimit: 100_000, nBest: 40 };
    const decoders = [model, { ...model, masks: undefined }].map((m) => new Decoder(m, options));
    const property = fc.property(sentences, (tokens) => {
      const [fast, general] = decoders.map((decoder) => decoder.translate(tokens.join(" ")).nBest);
      assert.deepEqual(fast.map(({ score }) => score), general.map(({ score }) => score));
      failing += general.filter(({ features }) => features[failures] !== 0).length;
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  }
  assert.ok(failing > 100, `only ${failing} derivations had a failure`);
});
