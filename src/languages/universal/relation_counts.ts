/** Learns from parses which relations share which features: those that nearly always agree, and not by chance. */
import { linksOf } from "./links.ts";
import { Relations } from "./relations.ts";
import { isNominal, valuesOf, type Word } from "./words.ts";

/** A kind of link needs so many pairs, and such a share of all. */
const LEAST_PAIRS = 5, LEAST_SHARE = 0.001;
/** Both words must show a feature in such a share of the pairs. */
const LEAST_SHOWN = 0.1;
/** A parser gets some features wrong. The second is Cohen's kappa. */
const LEAST_AGREEMENT = 0.85, LEAST_KAPPA = 0.7;

class Tally {
  pairs = 0;
  agreeing = 0;
  readonly #values = [new Map<string, number>(), new Map<string, number>()];

  add(...sides: [string[], string[]]): void {
    const common = sides[0].find((value) => sides[1].includes(value));
    this.pairs++;
    if (common) this.agreeing++;
    sides.forEach(([first], side) => {
      const counts = this.#values[side], value = common ?? first;
      counts.set(value, (counts.get(value) ?? 0) + 1);
    });
  }

  get share(): number {
    return this.agreeing / this.pairs;
  }

  /** False too if fewer than three pairs would disagree by chance. */
  get beatsChance(): boolean {
    const [ones, others] = this.#values;
    const chance =
      [...ones].reduce((sum, [value, count]) => sum + count * (others.get(value) ?? 0), 0) /
      this.pairs ** 2;
    return (1 - chance) * this.pairs >= 3 && (this.share - chance) / (1 - chance) >= LEAST_KAPPA;
  }
}

/** Nouns are all in the third person, so only pronouns can show that a verb agrees in it. */
function familyOf(kind: string): string {
  return kind.replace(/\b(PROPN|PRON)\b/g, "NOUN");
}

export class RelationCounts {
  readonly #pairs = new Map<string, number>();
  /** By kind or family, and by feature. */
  readonly #ofKind = new Map<string, Map<string, Tally>>();
  readonly #ofFamily = new Map<string, Map<string, Tally>>();

  add(words: Word[]): void {
    const values = words.map(({ features }) => valuesOf(features));
    for (const { kind, controller, satellite, phraseMaker } of linksOf(words)) {
      if (
        phraseMaker !== undefined || !isNominal(words[controller].tag) ||
        isNominal(words[satellite].tag)
      ) continue;
      this.#pairs.set(kind, (this.#pairs.get(kind) ?? 0) + 1);
      for (const [name, own] of values[satellite]) {
        const other = values[controller].get(name);
        if (!other) continue;
        for (
          const [tallies, key] of [[this.#ofKind, kind], [this.#ofFamily, familyOf(kind)]] as const
        ) {
          const byName = tallies.get(key) ?? tallies.set(key, new Map()).get(key)!;
          (byName.get(name) ?? byName.set(name, new Tally()).get(name)!).add(own, other);
        }
      }
    }
  }

  /** The most frequent first. */
  relations(): Relations {
    const least = Math.max(
      LEAST_PAIRS,
      LEAST_SHARE * this.#pairs.values().reduce((a, b) => a + b, 0),
    );
    const frequent = [...this.#pairs].filter(([, pairs]) => pairs >= least).sort((a, b) =>
      b[1] - a[1]
    );
    return new Relations(
      new Map(frequent.flatMap(([kind, pairs]) => {
        const shared = [...this.#ofKind.get(kind) ?? []].filter(([name, own]) => {
          const family = this.#ofFamily.get(familyOf(kind))!.get(name)!;
          return own.pairs >= LEAST_SHOWN * pairs && own.share >= LEAST_AGREEMENT &&
            family.beatsChance;
        });
        return shared.length > 0 ? [[kind, shared.map(([name]) => name).sort()]] : [];
      })),
    );
  }

  /** The evidence for a line of the file. */
  describe(kind: string, features: string[]): string {
    const shares = features.flatMap((name) => {
      const tally = this.#ofKind.get(kind)?.get(name);
      return tally ? `${Math.round(100 * tally.share)}%` : [];
    });
    return `${this.#pairs.get(kind) ?? 0} pairs; ${shares.join(", ")} agree`;
  }
}
