import assert from "node:assert/strict";
import { SegmentationValue } from "../../src/features/builtin/segmentation.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { listedValues } from "../../src/translate/output/formats.ts";
import { ROOT } from "../support/environment.ts";

const { Count, Guesses, Copies } = SegmentationValue;

/** Translates with weights that favour one kind of choice alone. */
async function favouring(value: SegmentationValue | undefined, line: string, folder?: string) {
  const values = [Count, Guesses, Copies].reduce(
    (all, at) => all.with(at, at === value ? 50 : -1000),
    new Array<number>(Copies + 1).fill(0),
  );
  const model = await loadModel(folder, {
    features: ["Segmentation"],
    weights: [{ name: "Segmentation", values }],
  });
  const options = { nBest: 1, derivations: true, confidence: true };
  const { nBest: [best], source, flags } = new Decoder(model, options).translate(line);
  const total = best.features.reduce((sum, each, i) => sum + each * model.weights[i], 0);
  assert.ok(Math.abs(total - best.score) < 1e-2);
  return { ...best, source, flags, values: listedValues(model, best.features).Segmentation };
}

Deno.test("the weights choose between a compound's splits and the whole word", async () => {
  const line = "Der Gartenhund sieht den Kindergarten.";
  const fixed = new Decoder(await loadModel(), { nBest: 1, derivations: true }).translate(line);
  const same = await favouring(undefined, line);
  assert.deepEqual(same.derivation, fixed.nBest[0].derivation);
  assert.deepEqual([same.subwords, same.values.some(Boolean)], [undefined, false]);

  const other = await favouring(Count, line);
  assert.equal(other.subwords!.source.join(" "), "der Garten und sieht den Kind der Garten .");
  assert.equal(other.values[Count], 2);
  // The line's own tokens are still those that the alignment counts.
  assert.deepEqual(other.source, fixed.source);
  assert.deepEqual(other.alignment!.at(-1), [fixed.source.length - 1, other.tokens.length - 1]);

  const whole = await favouring(Guesses, line);
  assert.equal(whole.values[Guesses], 2);
  assert.deepEqual(whole.flags![0], {
    kind: "guessed",
    source: ["Garten", "Hund"],
    target: ["garden", "dog"],
  });
});

Deno.test("a rare word is copied whole or translated in subwords", async () => {
  const folder = `${ROOT}tests/fixtures/models/subwords-2`, line = "La fille voit un chaton.";
  assert.equal((await favouring(undefined, line, folder)).text, "La fille voit un shaton.");
  assert.equal((await favouring(Copies, line, folder)).text, line);
});

Deno.test("forcing a translation by other parts finds its total again", async () => {
  const weights = [{ name: "Segmentation", values: [50, 0, 0, 0, 0, 0] }];
  const model = await loadModel(undefined, { features: ["Segmentation"], weights });
  const line = "Er sieht den Kindergarten.", { text, score } = new Decoder(model).translate(line);
  assert.match(text, /child the garden/);
  const forced = new Decoder(model, { force: "reference" }).translate(`${line} ||| ${text}`);
  assert.deepEqual([forced.text, forced.score], [text, score]);
});
