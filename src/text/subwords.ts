/**
 * Byte-pair units (Sennrich, Haddow and Birch 2016), as a layer between a model's text processing
 * and its rules. The resource `subwords` has a merge a line, in their order, and may have the line
 * WHOLE_WORDS among them. Lines with a tab follow, each a `Setting` and its value. Stored models
 * depend on every detail.
 */
import { escapeToken } from "./escape.ts";

/**
 * `letter` is a further character of words, such as `+`. `rare` names a side of which only rare words
 * are divided, and then no other side is. `frequent` is a word that is not rare.
 */
export type Setting = "letter" | "rare" | "frequent";

/** Ends a unit that the next one continues. A word's own are doubled at its end. */
const CONTINUED = "￫";
/** Marks a word's last letter while it is merged. */
const LAST = "|";
const MOST_REMEMBERED = 100_000;
/** A rare word that begins with a shorter unit has no known stem, and is better copied or guessed. */
const SHORTEST_STEM = 4;

/** Tells words from other tokens, such as numbers and addresses, which stay whole. */
export class Alphabet {
  /** Letters between the signs of spacing. */
  readonly word: RegExp;
  readonly #character: RegExp;

  /** A further letter goes with its neighbour as an accent does, so `joinUnits` need not know it. */
  constructor(further: readonly string[] = []) {
    const own = `(?:${
      further.map((each) => RegExp.escape(escapeToken(each))).join("|") || "(?!)"
    })`;
    const letters = String.raw`${own}*\p{L}(?:[\p{L}\p{M}'-]|&apos;|${own}){0,99}`;
    this.word = new RegExp(`^([￭␣]?)(${letters})([￭␣]?)$`, "u");
    this.#character = new RegExp(String.raw`${own}*(?:&apos;|.)(?:\p{M}|${own})*`, "gu");
  }

  charactersOf(text: string): string[] {
    return text.match(this.#character) ?? [];
  }

  /** The units that merging starts from, or nothing for a token that stays whole. */
  lettersOf(token: string): string[] | undefined {
    const parts = this.word.exec(token), letters = parts ? this.charactersOf(parts[2]) : undefined;
    return letters?.with(-1, letters.at(-1) + LAST);
  }
}

const PLAIN = new Alphabet();

/**
 * Marks the merges of a model that respells. Those after it count only where they make a whole
 * word, since small units tell more of how an unseen word is spelt. Capitals are units of their own.
 */
export const WHOLE_WORDS = "words:";

/** By the unit that goes before a word in lower case, the letters that it raises. */
const CAPITALS = new Map([[`⇧${CONTINUED}`, /\p{L}/u], [`⇪${CONTINUED}`, /&apos;|\p{L}/gu]]);

function raise(word: string, letters: RegExp): string {
  if (!PLAIN.word.test(word)) return word;
  return word.replace(letters, (letter) => letter[0] === "&" ? letter : letter.toUpperCase());
}

/** The word in lower case, and the unit that gives its capitals back, if there is one. */
export function withoutCapitals(token: string): [word: string, mark?: string] {
  const lower = token.toLowerCase();
  for (const [mark, letters] of lower === token ? [] : CAPITALS) {
    if (raise(lower, letters) === token) return [lower, mark];
  }
  return [token];
}

export function isContinued(unit: string): boolean {
  return endingSigns(unit) % 2 === 1;
}

/** What a reader sees of a unit. */
export function spellingOf(unit: string): string[] {
  return PLAIN.charactersOf(unit.replace(/[￭␣￫]/g, ""));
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
  /** The place of WHOLE_WORDS, or -1. */
  readonly #wholeFrom: number;
  readonly #alphabet: Alphabet;
  readonly #rareSides: string[];
  readonly #frequent: Set<string>;

  /** A unit that `isKnown` turns down is split into those that it was merged from. */
  constructor(
    resource: string,
    readonly isKnown: (token: string) => boolean = () => true,
    readonly side: "source" | "target" = "source",
  ) {
    const lines = resource.split("\n").filter(Boolean);
    const valuesOf = (setting: Setting): string[] =>
      lines.filter((line) => line.startsWith(`${setting}\t`)).map((line) => line.split("\t")[1]);
    this.#alphabet = new Alphabet(valuesOf("letter"));
    this.#rareSides = valuesOf("rare");
    this.#frequent = new Set(valuesOf("frequent"));
    lines.filter((line) => !line.includes("\t")).forEach((merge, rank) => {
      const halves = merge.split(" ");
      this.#ranks.set(merge, rank);
      if (!this.#halves.has(halves.join(""))) this.#halves.set(halves.join(""), halves);
    });
    this.#wholeFrom = this.#ranks.get(WHOLE_WORDS) ?? -1;
  }

  split(token: string): string[] {
    let units = this.#known.get(token);
    if (units) return units;
    if (this.#known.size >= MOST_REMEMBERED) this.#known.clear();
    if (this.#rareSides.length > 0) units = this.#splitIfRare(token);
    else units = this.#wholeFrom < 0 ? this.#split(token) : this.#respell(token);
    this.#known.set(token, units);
    return units;
  }

  /** The whole word and, if it is rare, its units, even where `split` would leave it whole. */
  divisions(token: string): string[][] {
    const isRare = this.#rareSides.includes(this.side) && !this.#frequent.has(token);
    const units = isRare ? this.#split(token) : this.split(token);
    return units.length > 1 ? [whole(token), units] : [units];
  }

  /** A capital that text processing has left on a word makes it likely to be a name. */
  #splitIfRare(token: string): string[] {
    if (!this.#rareSides.includes(this.side) || this.#frequent.has(token)) return whole(token);
    const units = this.#split(token), stem = spellingOf(units[0]).join("");
    return [...stem].length < SHORTEST_STEM || /\p{Lu}/u.test(token) ? whole(token) : units;
  }

  #respell(token: string): string[] {
    const [word, mark] = withoutCapitals(token), units = this.#split(word);
    return [
      ...mark ? [mark] : [],
      ...units.length > 1 ? this.#split(word, this.#wholeFrom) : units,
    ];
  }

  /** By the first `count` merges. */
  #split(token: string, count: number = Infinity): string[] {
    let units = this.#alphabet.lettersOf(token);
    if (!units) return whole(token);
    for (;;) {
      const ranks: number[] = units.slice(1).map((unit, at) =>
        this.#ranks.get(`${units![at]} ${unit}`) ?? Infinity
      );
      const first = Math.min(...ranks), at = ranks.indexOf(first);
      if (first >= count) break;
      units = mergeAll(units, units[at], units[at + 1]);
    }
    const [, before, , after] = this.#alphabet.word.exec(token)!;
    const spell = (unit: string, isFirst: boolean): string[] => {
      const own = (isFirst ? before : "") +
        (unit.endsWith(LAST) ? unit.slice(0, -1) + after : unit + CONTINUED);
      const halves = this.isKnown(own) ? undefined : this.#halves.get(unit);
      return halves ? [...spell(halves[0], isFirst), ...spell(halves[1], false)] : [own];
    };
    return units.flatMap((unit, at) => spell(unit, at === 0));
  }
}

function whole(token: string): string[] {
  return [token + CONTINUED.repeat(endingSigns(token))];
}

function endingSigns(token: string): number {
  let count = 0;
  while (token[token.length - 1 - count] === CONTINUED) count++;
  return count;
}

/** The words that units make, and for each unit its word, or -1 for a capital that has none. */
export function joinUnits(units: readonly string[]): { words: string[]; wordAt: number[] } {
  const words: string[] = [], raised: (RegExp | undefined)[] = [];
  let isOpen = false;
  const wordAt = units.map((unit) => {
    if (CAPITALS.has(unit)) {
      raised[words.length] = CAPITALS.get(unit);
      isOpen = false;
      return words.length;
    }
    const text = unit.slice(0, unit.length - Math.ceil(endingSigns(unit) / 2));
    // A mark after an unfinished word is no part of it.
    if (isOpen && /^(?:[\p{L}'-]|&apos;)/u.test(unit)) words[words.length - 1] += text;
    else words.push(text);
    isOpen = isContinued(unit);
    return words.length - 1;
  });
  return {
    words: words.map((word, at) => raised[at] ? raise(word, raised[at]) : word),
    wordAt: wordAt.map((word) => word < words.length ? word : -1),
  };
}
