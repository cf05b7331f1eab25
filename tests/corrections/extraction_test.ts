import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  type AlignedPair,
  commonRuns,
  extract,
} from "../../src/features/corrections/extraction.ts";
import { asRule } from "../../src/features/offers.ts";
import type { Link } from "../../src/features/pair_aligner.ts";

function rulesOf(pair: AlignedPair, tokens: string[]): string[] {
  const rules: string[] = [];
  extract(pair, commonRuns(tokens, pair.source), (side, targets) => {
    for (const each of targets) {
      const { source, target, alignment } = asRule({ ...side, ...each }, tokens);
      const links = alignment.map(([i, j]) => `${source[i]}=${target[j]}`);
      rules.push([source, target, links].map((part) => part.join(" ")).join(" | "));
    }
  });
  return rules.map((rule) => rule.replace(/\[<piece>,1\]/g, "X")).sort();
}

Deno.test("a gap stands where sentence and pair differ, whatever its width", () => {
  const pair: AlignedPair = {
    source: ["habe", "es", "gesehen"],
    target: ["have", "seen", "it"],
    links: [[0, 0], [1, 2], [2, 1]],
  };
  assert.deepEqual(rulesOf(pair, "ich habe den Igel gesehen".split(" ")), [
    "gesehen | seen | gesehen=seen",
    "habe X gesehen | have seen X | habe=have gesehen=seen",
    "habe | have | habe=have",
  ]);
});

Deno.test("the phrases are those that no link leaves, by brute force", () => {
  const source = [..."ABCDE"], target = [..."abcde"], places = [...source.keys()];
  const spans = places.flatMap((first) => places.slice(first).map((last) => [first, last]));
  fc.assert(
    fc.property(
      fc.subarray(places.flatMap((i) => places.map((j): Link => [i, j])), { maxLength: 7 }),
      (links) => {
        const isLinked = (side: number, at: number) => links.some((link) => link[side] === at);
        const expected = spans.flatMap(([s, e]) =>
          spans.filter(([t, u]) =>
            links.every(([i, j]) => (s <= i && i <= e) === (t <= j && j <= u)) &&
            isLinked(0, s) && isLinked(0, e) &&
            // One word without a link may join at each end.
            (isLinked(1, t) || t < u && isLinked(1, t + 1)) &&
            (isLinked(1, u) || t < u && isLinked(1, u - 1))
          ).map(([t, u]) =>
            `${source.slice(s, e + 1).join(" ")} | ${target.slice(t, u + 1).join(" ")}`
          )
        );
        const found = rulesOf({ source, target, links }, source).map((rule) =>
          rule.replace(/ \|[^|]*$/, "")
        );
        assert.deepEqual(found.sort(), expected.sort());
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
