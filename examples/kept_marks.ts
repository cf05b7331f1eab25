// A feature of your own: chartloom train --feature examples/kept_marks.ts ...
import type { FeatureFunction } from "../mod.ts";

/** These seldom change in a good translation, but poor word links give rules that change them. */
const MARK = /^[()[\]?!%§$€]/;

/** How many of the marks among `words` have no counterpart among `others`. */
function unmatched(words: readonly string[], others: readonly string[]): number {
  const spare = others.map((word) => word[0]);
  return words.filter((word) => {
    if (!MARK.test(word)) return false;
    const at = spare.indexOf(word[0]);
    if (at >= 0) spare.splice(at, 1);
    return at < 0;
  }).length;
}

/** Counts the brackets and signs that a rule loses, and those that it invents. */
export default {
  name: "ChangedMarks",
  weights: [-1, -1],
  rule: ({ sourceWords, targetWords }) => [
    unmatched(sourceWords, targetWords),
    unmatched(targetWords, sourceWords),
  ],
} satisfies FeatureFunction;
