/** Rules seen more often than this keep their count. */
const MAX_DISCOUNTED = 8;

/** How many rules have each count, rounded up. */
export function emptyCountsOfCounts(): number[] {
  return new Array(MAX_DISCOUNTED + 2).fill(0);
}

/** A fractional count rounded up, forgiving the rounding of its parts. */
function countClass(count: number): number {
  return Math.max(1, Math.ceil(count - 1e-5));
}

export function tallyCount(countsOfCounts: number[], count: number): void {
  if (countClass(count) < countsOfCounts.length) countsOfCounts[countClass(count)]++;
}

/** The factor for each count, as in Moses: from 0.01 to 1, and never falling as counts rise. */
export function goodTuringDiscounts(countsOfCounts: number[]): number[] {
  const discounts = [0.01];
  for (let count = 1; count <= MAX_DISCOUNTED; count++) {
    const ratio = (countsOfCounts[count + 1] + 0.1) / (countsOfCounts[count] + 0.1);
    discounts.push(Math.max(discounts[count - 1], Math.min(1, ratio * (count + 1) / count)));
  }
  return discounts;
}

export function discounted(count: number, discounts: number[]): number {
  return countClass(count) < discounts.length ? count * discounts[countClass(count)] : count;
}

/** The sum of several threads' tallies. */
export function addUp(tallies: number[][]): number[] {
  return tallies[0].map((_, at) => tallies.reduce((sum, tally) => sum + tally[at], 0));
}
