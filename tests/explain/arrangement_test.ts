import assert from "node:assert/strict";
import * as fc from "fast-check";
import { featureChanges, wordChanges } from "../../src/measure/explain/comparison.ts";
import { type Box, layOut } from "../../src/measure/explain/layout.ts";
import { pageSection } from "../../src/measure/explain/page.ts";
import { allSteps, arrange, SIDES } from "../../src/measure/explain/steps.ts";
import { nodesOf } from "../../src/model/derivation.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import type { Alternative } from "../../src/translate/translation.ts";
import { FIGURE_2, modelOf } from "../discontinuous/support.ts";
import { loadPlainModel, plainModel, plainSentence } from "../support/random_model.ts";
import { GAPPED_RULES } from "./support.ts";

const OPTIONS = { nBest: 6, distinct: true, derivations: true };

function assertApart(boxes: Box[]) {
  boxes.toSorted((a, b) => a.x - b.x).forEach((box, i, all) => {
    if (i > 0) assert.ok(all[i - 1].x + all[i - 1].width / 2 <= box.x - box.width / 2);
  });
}

/** Every rule and word is placed once and in order, nothing overlaps, and each hangs from one bracket. */
function assertDrawable(source: string[], { derivation, tokens: target }: Alternative) {
  const steps = arrange(derivation!), tokens = { source, target };
  assert.deepEqual(new Set(allSteps(steps).map(({ node }) => node)), new Set(nodesOf(derivation)));
  assert.equal(allSteps(steps).length, nodesOf(derivation).length);
  const rows = layOut(steps.flatMap((step) => step.number ? step : step.children), tokens);
  for (const side of SIDES) {
    assert.deepEqual(rows.flatMap((row) => [...row[side].words.keys()]), [...tokens[side].keys()]);
    for (const { [side]: { words, brackets: bySteps } } of rows) {
      const brackets = [...bySteps.values()].flat();
      assertApart([...words.values()]);
      for (const level of Map.groupBy(brackets, ({ level }) => level).values()) assertApart(level);
      assert.ok(
        brackets.every(({ level, children }) => children.every((child) => child.level < level)),
      );
      const leaves = brackets.flatMap(({ children }) => children).filter(({ level }) =>
        level === 0
      );
      const places = (boxes: { x: number }[]) => boxes.map(({ x }) => x).sort((a, b) => a - b);
      assert.deepEqual(places(leaves), places([...words.values()]));
    }
  }
  return rows;
}

Deno.test("derivations of random grammars can be drawn, and their differences add up", async () => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(plainModel, plainSentence, async (plain, words) => {
      const model = await loadPlainModel(plain);
      const translation = new Decoder(model, OPTIONS).translate(words.join(" "));
      assert.doesNotMatch(
        pageSection({ line: 1, input: "", translation }, model, true),
        /NaN|undefined|Infinity/,
      );
      const [best, ...others] = translation.nBest;
      for (const alternative of translation.nBest) assertDrawable(words, alternative);
      for (const other of others) {
        const without = (kind: string) =>
          wordChanges(best, other).filter((c) => c.kind !== kind).map((c) => c.text).join(" ");
        assert.deepEqual([without("added"), without("removed")], [best.text, other.text]);
        const margin = featureChanges(best, other, model).reduce((sum, t) => sum + t.score, 0);
        assert.ok(Math.abs(margin - (other.score - best.score)) < 0.01);
        compared++;
      }
    }),
    { seed: 9, numRuns: 60 },
  );
  assert.ok(compared > 50, `only ${compared} runners-up`);
});

Deno.test("gaps, joined pieces and lines in several parts can be drawn", async () => {
  const rowsOf = async (rules: string[], line: string) => {
    const { source, nBest } = new Decoder(await modelOf(rules), OPTIONS).translate(line);
    return assertDrawable(source, nBest[0]);
  };
  const [crossed] = await rowsOf(GAPPED_RULES, "a a b b c c d d");
  assert.equal(
    [...crossed.source.brackets.values()].filter(({ length }) => length === 2).length,
    4,
  );
  const [joined] = await rowsOf(FIGURE_2, "x y z");
  assert.equal(joined.pieces.length, 3);
  const rows = await rowsOf(GAPPED_RULES, "je ne veux plus jouer ".repeat(60));
  assert.equal(rows.flatMap(({ pieces }) => pieces).length, 120);
  assert.ok(rows.every(({ width, source }) => width <= 1060 && source.levels <= 2));
});
