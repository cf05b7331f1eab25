/**
 * The readings of word forms, from a parser that errs and a text that shows only some. A reading
 * that is rare for its form is dropped. A form that was seen little gets those that forms like it
 * have. A form that then keeps clashing in the text, which is taken to be right, gets the readings
 * that would fit there.
 */
import { cached, count } from "../../maps.ts";
import { agreeingReadings, groupsOf, type Relations, type Satellite } from "./relations.ts";
import { type Reading, readingsOf, type Word } from "./words.ts";

/**
 * Of a form's occurrences, what a value of a feature needs, and what a reading needs that lacks a
 * feature.
 */
const LEAST_SHARE = 0.05, LEAST_VAGUE_SHARE = 0.5;
/**
 * From so many occurrences on, a form has shown its readings. From the second on, it can teach
 * others.
 */
const WELL_KNOWN = 20, TELLING = 4;
/** Of the forms with an ending and a reading, those that must have another for all to get it. */
const LEAST_ALIKE = 2, LEAST_ALIKE_SHARE = 0.4;
/** Of a form's groups, those in which a new reading must be the cure. */
const LEAST_CURES = 0.05;

const keyOf = (reading: Reading): string =>
  Object.entries(reading).map((pair) => pair.join("=")).sort().join("|");
const entryKey = ({ form, tag }: Pick<Word, "form" | "tag">): string =>
  `${tag} ${form.toLowerCase().replaceAll("’", "'")}`;

interface FormEntry {
  tag: string;
  ending: string;
  occurrences: number;
  /** By FEATS. */
  seen: Map<string, number>;
  /** The FEATS that the user vouches for. */
  given: Set<string>;
  readings: Map<string, Reading>;
  groups: number;
  cures?: Map<string, number>;
}

export class Forms {
  readonly #entries = new Map<string, FormEntry>();

  #entry(word: Word): FormEntry {
    const key = entryKey(word), ending = `${word.tag} ${key.slice(-2)}`;
    return cached(this.#entries, key, () => ({
      tag: word.tag,
      ending,
      occurrences: 0,
      seen: new Map(),
      given: new Set(),
      readings: new Map(),
      groups: 0,
    }));
  }

  see(word: Word): void {
    const entry = this.#entry(word);
    entry.occurrences++;
    count(entry.seen, word.features);
  }

  /** Adds a reading that is never dropped. */
  trust(word: Word): void {
    this.#entry(word).given.add(word.features);
  }

  /** Nothing for a form that was never seen with this tag. */
  readings(word: Pick<Word, "form" | "tag">): Reading[] | undefined {
    const readings = this.#entries.get(entryKey(word))?.readings;
    return readings?.size ? [...readings.values()] : undefined;
  }

  /** Call it once all words were seen. */
  settle(relations: Relations): void {
    for (const entry of this.#entries.values()) {
      const names = relations.featuresOf(entry.tag), counts = new Map<string, number>();
      for (const [features, times] of entry.seen) {
        for (const reading of readingsOf(features, names)) count(counts, keyOf(reading), times);
      }
      const given = [...entry.given].flatMap((features) => readingsOf(features, names));
      const likely = likelyReadings(counts, entry.occurrences, names, given);
      for (const reading of [...likely, ...given]) entry.readings.set(keyOf(reading), reading);
    }
    this.#addAnalogies();
  }

  #addAnalogies(): void {
    const together = new Map<string, Map<string, number>>(), all = new Map<string, Reading>();
    for (const { ending, occurrences, readings } of this.#entries.values()) {
      for (const [key, reading] of occurrences >= TELLING ? readings : []) {
        const counts = cached(together, `${ending} ${key}`, () => new Map());
        all.set(key, reading);
        for (const other of readings.keys()) count(counts, other);
      }
    }
    for (const { ending, occurrences, readings, given } of this.#entries.values()) {
      for (const key of occurrences < WELL_KNOWN && given.size === 0 ? [...readings.keys()] : []) {
        const counts = together.get(`${ending} ${key}`);
        for (const [other, forms] of counts ?? []) {
          const isPrecise = other.split("|").length >= key.split("|").length;
          if (isPrecise && forms >= Math.max(LEAST_ALIKE, LEAST_ALIKE_SHARE * counts!.get(key)!)) {
            readings.set(other, all.get(other)!);
          }
        }
      }
    }
  }

  /**
   * Where a group of a right sentence clashes, blames the rarest word that could alone be the
   * cause.
   */
  review(words: Word[], relations: Relations): void {
    for (const { controller, satellites } of groupsOf(words, relations)) {
      if (satellites.length === 0) continue;
      const own = { at: controller, features: relations.featuresOf(words[controller].tag) };
      const members = [own, ...satellites].map(({ at, features }) => {
        const word = words[at];
        return { entry: this.#entry(word), features, readings: this.readings(word) ?? [{}] };
      });
      for (const { entry } of members) entry.groups++;
      if (agreeingReadings([{}], members).length > 0) continue;
      for (const member of members.toSorted((a, b) => a.entry.occurrences - b.entry.occurrences)) {
        const contexts = agreeingReadings([{}], members.filter((other) => other !== member));
        if (contexts.length === 0) continue;
        count(member.entry.cures ??= new Map(), keyOf(nearestFit(member, contexts)));
        break;
      }
    }
  }

  /** Call it once all sentences were reviewed. */
  cure(relations: Relations): void {
    for (const { tag, cures = [], groups, readings } of this.#entries.values()) {
      for (const [key, times] of cures) {
        if (times >= LEAST_CURES * groups) {
          readings.set(key, readingsOf(key, relations.featuresOf(tag))[0]);
        }
      }
    }
  }
}

/**
 * Drops the readings with a value that is rare for the form. A rare combination of usual values
 * stays, since one ending often serves many. Case may be as rare as it likes, where it is seen
 * twice.
 */
function likelyReadings(
  counts: Map<string, number>,
  occurrences: number,
  names: string[],
  given: Reading[],
): Reading[] {
  const seen = [...counts].map(([key, times]) => ({ reading: readingsOf(key, names)[0], times }));
  const shareOf = (name: string, value: string | undefined): number =>
    seen.reduce((sum, { reading, times }) => sum + (reading[name] === value ? times : 0), 0) /
    occurrences;
  const isLikely = ({ reading, times }: typeof seen[0]): boolean =>
    names.every((name) =>
      name in reading
        ? shareOf(name, reading[name]) >= LEAST_SHARE || (name === "Case" && times > 1)
        : shareOf(name, undefined) >= LEAST_VAGUE_SHARE &&
          !(given.length > 0 && given.every((other) => name in other))
    );
  const likely = seen.filter(isLikely);
  return (likely.length > 0 || given.length > 0 ? likely : seen).map(({ reading }) => reading);
}

/** One of the readings, with as few values changed as will make it fit one of the contexts. */
function nearestFit({ readings, features }: Satellite, contexts: readonly Reading[]): Reading {
  const fits = readings.flatMap((reading) =>
    contexts.map((context) => {
      const changes = features.filter((name) => name in reading && name in context)
        .filter((name) => reading[name] !== context[name]).map((name) => [name, context[name]]);
      return { changes: changes.length, fit: { ...reading, ...Object.fromEntries(changes) } };
    })
  );
  return fits.reduce((best, next) => next.changes < best.changes ? next : best).fit;
}
