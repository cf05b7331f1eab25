/** Chooses which of a file's texts is the source, and which the target. */
import { InputError } from "../input_error.ts";
import type { Contents } from "./format.ts";
import { baseLanguage, mayBeIn, scriptOf, standardTag } from "./language_tags.ts";

export type Languages = [source?: string, target?: string];

/**
 * For each side, the texts that may stand for it, as places in `languages`. A unit gives the first
 * that it has. What is `wanted` binds; what is `expected` only decides what is still open.
 */
export function chooseSides(
  { languages, usual, otherRemedy = "" }: Contents<unknown>,
  wanted: Languages,
  expected: Languages,
  file: string,
): number[][] {
  const all = [...languages.keys()], named = all.filter((at) => languages[at] !== undefined);
  const baseAt = (at: number): string => baseLanguage(languages[at] ?? `${at}`);
  const refuse = (problem = ""): never => {
    const cause = `has the languages ${named.map((at) => languages[at]).join(", ") || "none"}`;
    const remedy = "name two with --source-language and --target-language";
    throw new InputError(`${cause}${problem}; ${remedy}${otherRemedy}`, { file });
  };

  function matches(given?: string): number[] {
    if (!given) return [];
    const tag = standardTag(given), fitting = named.filter((at) => mayBeIn(languages[at]!, tag));
    const exact = fitting.filter((at) => languages[at] === tag);
    if (tag === baseLanguage(tag)) return [...new Set([...exact, ...fitting])];
    // Beside the variety itself, the bare language is most likely another one.
    const varieties = fitting.filter((at) => languages[at] !== baseAt(at));
    if (varieties.length > 0) return [...new Set([...exact, ...varieties])];
    return fitting;
  }

  function bothSides(tags: Languages, find: (tag?: string) => number[]): number[][] {
    const [source, target] = [find(tags[0]), find(tags[1])];
    // `en` and `en-GB`: the narrower one has the first choice.
    if (`${source}` === `${target}`) {
      const lengths = [0, 1].map((side) => tags[side]?.length ?? 0);
      return lengths.map((length, side) => length > lengths[1 - side] ? source : []);
    }
    const without = (own: number[], other: number[]) =>
      own.length >= other.length ? own.filter((at) => !other.includes(at)) : own;
    return [without(source, target), without(target, source)];
  }

  // Two varieties of one language are told apart by their whole tags.
  const isOneLanguage = new Set(all.map(baseAt)).size === 1;
  const asked = wanted.map((tag) =>
    isOneLanguage && tag && standardTag(tag) === baseAt(0) ? undefined : tag
  ) as Languages;
  const sides = bothSides(asked, matches);
  const hinted = bothSides(expected, (tag) => {
    const found = matches(tag);
    return found.length > 0 || isOneLanguage ? found : matches(tag && baseLanguage(tag));
  });
  const isFree = (at: number): boolean => !sides.flat().includes(at);
  for (const side of [0, 1]) {
    if (!asked[side] && sides[side].length === 0) sides[side] = hinted[side].filter(isFree);
  }

  for (const side of [0, 1]) {
    if (sides[side].length > 0) continue;
    const other = sides[1 - side].map(baseAt);
    let free = all.filter(isFree);
    if (asked[side]) {
      const isReversed = sides[1 - side].length > 0 && (asked[1 - side] || expected[1 - side]);
      free = free.filter((at) => !languages[at] && (isReversed || at === usual[side]));
      if (free.length === 0) refuse(`, but not ${asked[side]}`);
    } else if (free.some((at) => !other.includes(baseAt(at)))) {
      free = free.filter((at) => at === usual[side] || !other.includes(baseAt(at)));
    }
    const groups = [...Map.groupBy(free, (at) => isOneLanguage ? at : baseAt(at)).values()];
    const isClear = groups.length === (other.length > 0 ? 1 : 2);
    const group = groups.find((group) => group.includes(usual[side]!)) ??
      (isClear ? groups[0] : refuse());
    sides[side] = group.toSorted((a, b) => Number(b === usual[side]) - Number(a === usual[side]));
  }

  // Regions may be mixed, but scripts may not.
  return sides.map((texts, side) => {
    const [first] = texts.map((at) => languages[at]);
    const alike = texts.filter((at) => !first || scriptOf(languages[at]!) === scriptOf(first));
    const isChosen = texts[0] === usual[side] || first === standardTag(wanted[side] ?? "");
    return alike.length === texts.length || isChosen
      ? alike
      : refuse(`, and ${baseAt(texts[0])} in more than one script`);
  });
}
