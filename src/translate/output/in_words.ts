/** From the units that were searched to the words that are shown. */
import { joinUnits } from "../../text/subwords.ts";
import type { Alternative } from "../translation.ts";

/**
 * The search may have run over subwords, or have divided words otherwise than `units` do. A
 * derivation then keeps its own tokens and links beside it.
 */
export function inWords(alternatives: Alternative[], units: string[], areSubwords: boolean): void {
  const sourceWordAt = areSubwords ? joinUnits(units).wordAt : undefined;
  for (const each of alternatives) {
    const { tokens, alignment, derivation, path } = each, source = path?.tokens ?? units;
    if (path) delete each.path;
    if (!areSubwords && (source === units || source.join(" ") === units.join(" "))) continue;
    const joined = areSubwords ? joinUnits(tokens) : undefined;
    if (derivation) each.subwords = { source, tokens, alignment: alignment! };
    each.tokens = joined?.words ?? tokens;
    if (!alignment) continue;
    each.alignment = alignment.map(([from, to]): [number, number] => {
      const unit = path?.origins[from] ?? from;
      return [sourceWordAt?.[unit] ?? unit, joined?.wordAt[to] ?? to];
    })
      .filter(([, to]) => to >= 0)
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .filter(([from, to], at, all) => from !== all[at - 1]?.[0] || to !== all[at - 1][1]);
  }
}
