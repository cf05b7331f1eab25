/**
 * Byte-pair units (Sennrich, Haddow and Birch 2016), as a layer between a model's text processing
 * and its rules. The resource `subwords` has a merge a line, in their order. Stored models depend
 * on every detail.
 */

/** Ends a unit that the next one continues. A word's own are doubled at its end. */
const CONTINUED = "￫";
/** Marks a word's last letter while it is merged. */
const LAST = "|";
/**
 * Letters between the signs of spacing. Other tokens, such as numbers and addresses, stay whole.
 */
const DIVISIBLE = /^([￭␣]?)(\p{L}[\p{L}\p{M}-]{0,99})([￭␣]?)$/u;
const MOST_REMEMBERED = 100_000;

/** The units that merging starts from, or nothing for a token that stays whole. */
export function lettersOf(token: string): string[] | undefined {
  const letters = DIVISIBLE.exec(token)?.[2].match(/.\p{M}*/gu);
  return letters?.with(-1, letters.at(-1) + LAST);
}

export function mergeAll(units: string[], left: string, right: string): string[] {
  const merged: string[] = [];
  for (let at = 0; at < units.length; at++) {
    merged.push(units[at] === left && units[at + 1] === right ? left + units[++at] : units[at]);
  }
  return merged;
}

export class Subwords {
  readonly #ranks = new Map<string, number>();
  readonly #halves = new Map<string, string[]>();
  readonly #known = new Map<string, string[]>();

  /** A unit that `isKnown` turns down is split into those that it was merged from. */
  constructor(merges: string, readonly isKnown: (token: string) => boolean = () => true) {
    merges.split("\n").filter(Boolean).forEach((merge, rank) => {
      const halves = merge.split(" ");
      this.#ranks.set(merge, rank);
      if (!this.#halves.has(halves.join(""))) this.#halves.set(halves.join(""), halves);
    });
  }

  split(token: string): string[] {
    let units = this.#known.get(token);
    if (units) return units;
    if (this.#known.size >= MOST_REMEMBERED) this.#known.clear();
    this.#known.set(token, units = this.#split(token));
    return units;
  }

  #split(token: string): string[] {
    let units = lettersOf(token);
    if (!units) return [token + CONTINUED.repeat(endingSigns(token))];
    for (;;) {
      const ranks: number[] = units.slice(1).map((unit, at) =>
        this.#ranks.get(`${units![at]} ${unit}`) ?? Infinity
      );
      const first = Math.min(...ranks), at = ranks.indexOf(first);
      if (first === Infinity) break;
      units = mergeAll(units, units[at], units[at + 1]);
    }
    const [, before, , after] = DIVISIBLE.exec(token)!;
    const spell = (unit: string, isFirst: boolean): string[] => {
      const own = (isFirst ? before : "") +
        (unit.endsWith(LAST) ? unit.slice(0, -1) + after : unit + CONTINUED);
      const halves = this.isKnown(own) ? undefined : this.#halves.get(unit);
      return halves ? [...spell(halves[0], isFirst), ...spell(halves[1], false)] : [own];
    };
    return units.flatMap((unit, at) => spell(unit, at === 0));
  }
}

function endingSigns(token: string): number {
  let count = 0;
  while (token[token.length - 1 - count] === CONTINUED) count++;
  return count;
}

/** The words that units make, and for each unit its word. */
export function joinUnits(units: readonly string[]): { words: string[]; wordAt: number[] } {
  const words: string[] = [];
  let isOpen = false;
  const wordAt = units.map((unit) => {
    const signs = endingSigns(unit), text = unit.slice(0, unit.length - Math.ceil(signs / 2));
    // A mark after an unfinished word is no part of it.
    if (isOpen && /^[\p{L}-]/u.test(unit)) words[words.length - 1] += text;
    else words.push(text);
    isOpen = signs % 2 === 1;
    return words.length - 1;
  });
  return { words, wordAt };
}
