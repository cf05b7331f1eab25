/**
 * Learns from parses which relations share which features: those that nearly always agree, and not
 * by chance.
 */
import { cached, count } from "../../maps.ts";
import { linksOf } from "./links.ts";
import { Relations } from "./relations.ts";
import { isNominal, valuesOf, type Word } from "./words.ts";

/** A kind of link needs so many pairs, and such a share of all. */
const LEAST_PAIRS = 5, LEAST_SHARE = 0.001;
/** Both words must show a feature in such a share of the pairs. */
const LEAST_SHOWN = 0.1;
/** A parser gets some features wrong. The second is Cohen's kappa. */
const LEAST_AGREEMENT = 0.85, LEAST_KAPPA = 0.7;

type Counts = Map<string, number>;

class Tally {
  pairs = 0;
  agreeing = 0;
  /** Of the satellites. */
  readonly #values: Counts = new Map();

  add(own: string[], controller: string[]): void {
    const common = own.find((value) => controller.includes(value));
    this.pairs++;
    if (common) this.agreeing++;
    count(this.#values, common ?? own[0]);
  }

  get share(): number {
    return this.agreeing / this.pairs;
  }

  /**
   * `usual` has the values of all nouns and pronouns. False too if fewer than three pairs would
   * disagree by chance.
   */
  beatsChance(usual: Counts): boolean {
    const matches = [...this.#values].reduce(
      (sum, [value, times]) => sum + times * (usual.get(value) ?? 0),
      0,
    );
    const chance = matches / this.pairs / usual.values().reduce((a, b) => a + b);
    return (1 - chance) * this.pairs >= 3 && (this.share - chance) / (1 - chance) >= LEAST_KAPPA;
  }
}

/** Nouns are all in the third person, so only pronouns can show that a verb agrees in it. */
function familyOf(kind: string): string {
  return kind.replace(/\b(PROPN|PRON)\b/g, "NOUN");
}

export class RelationCounts {
  readonly #pairs = new Map<string, number>();
  /** By feature. */
  readonly #ofNominals = new Map<string, Counts>();
  /** By kind or family, and by feature. */
  readonly #ofKind = new Map<string, Map<string, Tally>>();
  readonly #ofFamily = new Map<string, Map<string, Tally>>();

  add(words: Word[]): void {
    const values = words.map(({ features }) => valuesOf(features));
    words.forEach(({ tag }, at) => {
      for (const [name, [value]] of isNominal(tag) ? values[at] : []) {
        count(cached(this.#ofNominals, name, () => new Map()), value);
      }
    });
    for (const { kind, controller, satellite, phraseMaker } of linksOf(words)) {
      if (
        phraseMaker !== undefined || !isNominal(words[controller].tag) ||
        isNominal(words[satellite].tag)
      ) continue;
      count(this.#pairs, kind);
      for (const [name, own] of values[satellite]) {
        const other = values[controller].get(name);
        if (!other) continue;
        for (
          const [tallies, key] of [[this.#ofKind, kind], [this.#ofFamily, familyOf(kind)]] as const
        ) {
          cached(cached(tallies, key, () => new Map<string, Tally>()), name, () => new Tally()).add(
            own,
            other,
          );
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
            family.beatsChance(this.#ofNominals.get(name)!);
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
