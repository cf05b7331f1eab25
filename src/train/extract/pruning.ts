/**
 * Drops rare rules. Rules for a single source word always stay, so that no word becomes unknown, and
 * the rest keep the scores that they have in the whole grammar.
 */
import { COUNT_UNIT } from "./record.ts";

/** The minimum counts to choose from: round numbers, so that a user can give the same one again. */
const LADDER = [0].concat(
  [-3, -2, -1, 0, 1, 2].flatMap((power) =>
    [1, 1.1, 1.3, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map((digits) => Number(`${digits}e${power}`))
  ),
);
const RUNGS = LADDER.map(leastUnits);

/** The fewest count units that reach `minCount`, forgiving the rounding of a count's parts. */
export function leastUnits(minCount: number): number {
  return minCount * (1 - 1e-5) * COUNT_UNIT;
}

/** For each minimum count on offer, how many rules reach it and no higher one. */
export function emptyCensus(): number[] {
  return new Array(LADDER.length).fill(0);
}

export function enterRule(census: number[], units: number, isSingleWord: boolean): void {
  let rung = isSingleWord ? RUNGS.length - 1 : 0;
  while (rung + 1 < RUNGS.length && units >= RUNGS[rung + 1]) rung++;
  census[rung]++;
}

/** The lowest minimum count that leaves at most `maxRules`; the highest on offer if none does. */
export function minCountFor(census: number[], maxRules: number): number {
  let rung = LADDER.length - 1;
  for (let kept = census[rung]; rung > 0 && kept + census[rung - 1] <= maxRules;) {
    kept += census[--rung];
  }
  return LADDER[rung];
}
