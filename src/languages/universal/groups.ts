/** The words of a sentence that must agree: a controller with its satellites. */
import { linksOf } from "./links.ts";
import type { Relations } from "./relations.ts";
import type { Reading, Word } from "./words.ts";

export interface Member {
  at: number;
  /** What it shares with the controller. */
  features: string[];
}

export interface Group {
  controller: number;
  satellites: Member[];
  /**
   * Those that answer to a coordination or a numeral's phrase, which holds the word `phraseMaker`.
   */
  outside: Member[];
  phraseMaker?: number;
}

/** A word is in one group at most. */
export function groupsOf(words: Word[], relations: Relations): Group[] {
  const links = linksOf(words).filter(({ kind }) => relations.shared.has(kind));
  const controllers = new Set(links.map(({ controller }) => controller));
  const groups = new Map<number, Group>(), taken = new Set(controllers);
  for (const { kind, controller, satellite, phraseMaker } of links) {
    if (taken.has(satellite)) continue;
    taken.add(satellite);
    const group = groups.get(controller) ?? { controller, satellites: [], outside: [] };
    groups.set(controller, group);
    group[phraseMaker === undefined ? "satellites" : "outside"].push({
      at: satellite,
      features: relations.shared.get(kind)!,
    });
    group.phraseMaker ??= phraseMaker;
  }
  return [...groups.values()];
}

/** A satellite's readings, and what it shares. */
export type Satellite = [readings: readonly Reading[], features: readonly string[]];

/**
 * The controller's readings, with what the satellites add to them, that all satellites can share.
 */
export function agreeingReadings(
  controller: readonly Reading[],
  satellites: Satellite[],
): readonly Reading[] {
  return satellites.reduce((left, [readings, features]) => {
    const met = new Map<string, Reading>();
    for (const own of left) {
      for (const other of readings) {
        const shown = features.filter((name) => name in other);
        if (shown.some((name) => name in own && own[name] !== other[name])) continue;
        const both = { ...own, ...Object.fromEntries(shown.map((name) => [name, other[name]])) };
        met.set(JSON.stringify(both), both);
      }
    }
    return [...met.values()];
  }, controller);
}
