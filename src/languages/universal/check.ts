/** Finds the groups of a parsed sentence whose words no readings make agree. */
import { agreeingReadings, groupsOf } from "./groups.ts";
import type { Relations } from "./relations.ts";
import type { Reading, Word } from "./words.ts";

export interface Clash {
  words: string[];
  /** Counted from 1. */
  positions: number[];
  features: string[];
}

/** `checked` counts the groups in which two words or more are known. */
export function checkWords(
  words: Word[],
  relations: Relations,
  lookUp: (word: Word) => readonly Reading[] | undefined,
): { checked: number; failures: Clash[] } {
  const failures: Clash[] = [];
  let checked = 0;
  for (const { controller, satellites } of groupsOf(words, relations)) {
    const known = satellites.flatMap((member) => {
      const readings = lookUp(words[member.at]);
      return readings ? { ...member, readings } : [];
    });
    const own = lookUp(words[controller]);
    if (known.length + Number(own !== undefined) < 2) continue;
    checked++;
    const agreesIn = (counts: (name: string) => boolean): boolean =>
      agreeingReadings(
        own ?? [{}],
        known.map(({ readings, features }) => [readings, features.filter(counts)]),
      ).length > 0;
    if (agreesIn(() => true)) continue;
    const names = [...new Set(known.flatMap(({ features }) => features))].sort();
    const features = [
      names.filter((name) => !agreesIn((other) => other === name)),
      names.filter((name) => agreesIn((other) => other !== name)),
    ].find(({ length }) => length > 0) ?? names;
    const places = [controller, ...satellites.map(({ at }) => at)].sort((a, b) => a - b);
    failures.push({
      words: places.map((at) => words[at].form),
      positions: places.map((at) => at + 1),
      features,
    });
  }
  return { checked, failures: failures.sort((a, b) => a.positions[0] - b.positions[0]) };
}
