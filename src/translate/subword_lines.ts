/** A model with subwords searches over them, and shows words. */
import { joinUnits } from "../text/subwords.ts";
import type { Alternative } from "./translation.ts";

/**
 * Makes the tokens and the links of each alternative those of words. A derivation keeps its own
 * beside it.
 */
export function inWords(alternatives: Alternative[], source: string[]): void {
  const sourceWordAt = joinUnits(source).wordAt;
  for (const each of alternatives) {
    const { tokens, alignment, derivation } = each, { words, wordAt } = joinUnits(tokens);
    if (derivation) each.subwords = { source, tokens, alignment: alignment! };
    each.tokens = words;
    if (!alignment) continue;
    each.alignment = alignment.map((
      [from, to],
    ): [number, number] => [sourceWordAt[from], wordAt[to]])
      .filter(([, to]) => to >= 0)
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .filter(([from, to], at, all) => from !== all[at - 1]?.[0] || to !== all[at - 1][1]);
  }
}
