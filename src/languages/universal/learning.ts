/** From parsed text to the relations that agree and the readings of forms. */
import { cached, count } from "../../maps.ts";
import { InputError, type Location } from "../../text/input_error.ts";
import { readLines, type ReadOptions, scanText } from "../../text/lines.ts";
import { ConlluReader, parseFeatures, splitColumns } from "../../text/trees/conllu.ts";
import { Forms } from "./forms.ts";
import { linksOf, Relations } from "./relations.ts";
import { isNominal, looseWord, valuesOf, type Word, wordsOf } from "./words.ts";

/** A kind of link needs so many pairs, and such a share of all. */
const LEAST_PAIRS = 5, LEAST_SHARE = 0.001;
/** Both words must show a feature in such a share of the pairs. */
const LEAST_SHOWN = 0.1;
/** A parser gets some features wrong. The second is Cohen's kappa. */
const LEAST_AGREEMENT = 0.85, LEAST_KAPPA = 0.7;

type Counts = Map<string, number>;

const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);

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
    const matches = sum([...this.#values].map(([value, times]) => times * (usual.get(value) ?? 0)));
    const chance = matches / this.pairs / sum(usual.values());
    return (1 - chance) * this.pairs >= 3 && (this.share - chance) / (1 - chance) >= LEAST_KAPPA;
  }
}

/** Nouns are all in the third person, so only pronouns can show that a verb agrees in it. */
function familyOf(kind: string): string {
  return kind.replace(/\b(PROPN|PRON)\b/g, "NOUN");
}

function tallyOf(tallies: Map<string, Map<string, Tally>>, key: string, feature: string): Tally {
  return cached(cached(tallies, key, () => new Map<string, Tally>()), feature, () => new Tally());
}

/** Learns which relations share which features: those that nearly always agree, not by chance. */
class RelationCounts {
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
      const isPlain = isNominal(words[controller].tag) && !isNominal(words[satellite].tag);
      if (phraseMaker !== undefined || !isPlain) continue;
      count(this.#pairs, kind);
      for (const [name, own] of values[satellite]) {
        const other = values[controller].get(name);
        if (!other) continue;
        tallyOf(this.#ofKind, kind, name).add(own, other);
        tallyOf(this.#ofFamily, familyOf(kind), name).add(own, other);
      }
    }
  }

  /** The most frequent first. */
  relations(): Relations {
    const least = Math.max(LEAST_PAIRS, LEAST_SHARE * sum(this.#pairs.values()));
    const shared = new Map<string, string[]>();
    for (const [kind, pairs] of [...this.#pairs].sort((a, b) => b[1] - a[1])) {
      if (pairs < least) break;
      const agreeing = [...this.#ofKind.get(kind) ?? []].filter(([name, own]) =>
        own.pairs >= LEAST_SHOWN * pairs && own.share >= LEAST_AGREEMENT &&
        tallyOf(this.#ofFamily, familyOf(kind), name).beatsChance(this.#ofNominals.get(name)!)
      );
      if (agreeing.length > 0) shared.set(kind, agreeing.map(([name]) => name).sort());
    }
    return new Relations(shared);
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

/** Visits every sentence, as often as it is called. */
export type ParsedText = (visit: (words: Word[]) => void) => Promise<void> | void;

export interface Sources extends ReadOptions {
  /** A file of relations. They are learnt if it is absent. */
  relations?: string;
  /** CoNLL-U, or full forms. */
  analyses?: string;
  /** Whether the text may be what is wrong, so that a clash in it cures nothing. */
  mayHaveErrors?: boolean;
}

function fullForm(text: string, at: Location): Word {
  const [form, , upos = "", features = "_", ...rest] = splitColumns(text);
  const isSound = form && /^[A-Z]+$/.test(upos) && rest.length === 0 &&
    /^(_?|[^|=]+=[^|=]+(\|[^|=]+=[^|=]+)*)$/.test(features);
  if (isSound) return looseWord({ form, upos, features: parseFeatures(features) });
  throw new InputError(
    "expected CoNLL-U, or form, lemma, UPOS and features, separated by tabs",
    at,
  );
}

/** Visits the words of CoNLL-U or of a table of full forms. */
async function scanForms(
  file: string,
  visit: (word: Word) => void,
  options: ReadOptions,
): Promise<void> {
  const reader = new ConlluReader(file, (sentence) => wordsOf(sentence).forEach(visit));
  let isConllu: boolean | undefined;
  await scanText(file, (text, line) => {
    const isEmpty = /^\s*$|^#[^\t]*$/.test(text);
    if (!isEmpty) isConllu ??= /^\d+(-\d+)?(\t[^\t]*){4}/.test(text);
    if (isConllu) reader.push(text, line);
    else if (!isEmpty) visit(fullForm(text, { file, line }));
  }, options);
  reader.end();
  if (isConllu === undefined) throw new InputError("holds no analyses", { file });
}

export async function readRelations(file: string, options: ReadOptions): Promise<Relations> {
  return Relations.parse(await readLines(file, options), file);
}

/** The relations and the forms that the user gives. */
export async function readSources(
  sources: Sources,
): Promise<{ relations?: Relations; forms: Forms }> {
  const relations = sources.relations ? await readRelations(sources.relations, sources) : undefined;
  const forms = new Forms();
  if (sources.analyses) await scanForms(sources.analyses, (word) => forms.trust(word), sources);
  return { relations, forms };
}

/** `text` is the file of the relations. */
export async function learnAgreement(
  parsed: ParsedText,
  sources: Sources,
): Promise<{ relations: Relations; forms: Forms; text: string }> {
  const { relations: given, forms } = await readSources(sources), counts = new RelationCounts();
  await parsed((words) => {
    counts.add(words);
    for (const word of words) forms.see(word);
  });
  const relations = given ?? counts.relations();
  forms.settle(relations);
  if (!sources.mayHaveErrors) await parsed((words) => forms.review(words, relations));
  forms.cure(relations);
  return { relations, forms, text: relations.format((...line) => counts.describe(...line)) };
}
