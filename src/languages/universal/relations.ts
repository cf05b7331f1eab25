/** Which relations share which features, and so which words of a sentence must agree. */
import { cached } from "../../maps.ts";
import { InputError } from "../../text/input_error.ts";
import { isNominal, type Reading, type Word } from "./words.ts";

/**
 * A pair of words that might agree. One is the controller, mostly a noun, and the other its
 * satellite, which takes features from it.
 */
interface WordPair {
  /** `DET det NOUN`: the dependent's tag, the relation and the head's tag. */
  kind: string;
  controller: number;
  satellite: number;
  /**
   * Set where the satellite answers to a larger phrase, whose features the controller does not
   * show.
   */
  phraseMaker?: number;
}

const SUBJECT = /^nsubj/, HELPER = /^(aux|cop)/, GOVERNING_NUMERAL = /:(num)?gov$/;
/** Their dependents are not ruled by their heads. */
const LOOSE = /^(conj|punct|root|parataxis|flat|fixed|list|orphan|dep|_)/;

function tagsOf(kind: string): [controller: string, satellite: string] {
  const [dependent, relation, head] = kind.split(" ");
  return dependentControls(dependent, relation, head) ? [dependent, head] : [head, dependent];
}

function dependentControls(dependent: string, relation: string, head: string): boolean {
  return SUBJECT.test(relation) || (isNominal(dependent) && !isNominal(head));
}

/**
 * `nsubj+aux` leads from a subject to its verb's auxiliary. A later conjunct of an adjective agrees
 * as the first does.
 */
export function linksOf(words: Word[]): WordPair[] {
  const dependents = Map.groupBy(words.keys(), (at) => words[at].head), links: WordPair[] = [];
  const below = (at: number, relation: RegExp): number[] =>
    dependents.get(at)?.filter((other) => relation.test(words[other].relation)) ?? [];
  const add = (dependent: number, relation: string, head: number): void => {
    const [from, to] = [words[dependent].tag, words[head].tag];
    const [controller, satellite] = dependentControls(from, relation, to)
      ? [dependent, head]
      : [head, dependent];
    const isOutside = controller === dependent;
    const [phraseMaker] = [
      ...isOutside ? below(controller, /^conj/) : [],
      ...isOutside || relation === "case" ? below(controller, GOVERNING_NUMERAL) : [],
    ];
    links.push({ kind: `${from} ${relation} ${to}`, controller, satellite, phraseMaker });
  };
  words.forEach(({ tag, head, relation }, at) => {
    if (head < 0 || LOOSE.test(relation)) return;
    add(at, relation, head);
    for (const helper of SUBJECT.test(relation) ? below(head, HELPER) : []) {
      add(at, `${relation}+${words[helper].relation.split(":")[0]}`, helper);
    }
    for (const conjunct of relation === "amod" ? below(at, /^conj/) : []) {
      if (words[conjunct].tag === tag && below(conjunct, /^(det|case)/).length === 0) {
        add(conjunct, relation, head);
      }
    }
  });
  return links;
}

export const RELATIONS_RESOURCE = "agreement.relations";
const HEADER = "chartloom agreement 1";

export class Relations {
  /** By tag, all that it shares in any relation. */
  readonly #ofTag = new Map<string, string[]>();

  /** `shared` has the features by the kind of link. */
  constructor(readonly shared: ReadonlyMap<string, string[]>) {
    for (const [kind, features] of shared) {
      for (const tag of tagsOf(kind)) {
        this.#ofTag.set(tag, [...new Set([...this.featuresOf(tag), ...features])].sort());
      }
    }
  }

  static parse(lines: readonly string[], file: string): Relations {
    const shared = new Map<string, string[]>();
    let hasHeader = false;
    lines.forEach((text, i) => {
      const fields = text.replace(/#.*/, "").match(/\S+/g), at = { file, line: i + 1 };
      if (!fields) return;
      if (!hasHeader) {
        hasHeader = fields.join(" ") === HEADER;
        if (hasHeader) return;
        throw new InputError(`a file of agreement relations must start with "${HEADER}"`, at);
      }
      const [dependent, relation, head, ...features] = fields;
      const fits = [dependent, head].every((tag) => /^[A-Z][\w+-]*$/.test(tag)) &&
        /^[a-z]/.test(relation) && features.every((name) => /^\w+$/.test(name));
      if (!fits || features.length === 0) {
        const example = "DET det NOUN Gender Number";
        throw new InputError(
          `expected dependent, relation, head and features, as "${example}"`,
          at,
        );
      }
      const kind = `${dependent} ${relation} ${head}`;
      shared.set(kind, [...new Set([...shared.get(kind) ?? [], ...features])].sort());
    });
    if (shared.size === 0) throw new InputError("names no agreement relation", { file });
    return new Relations(shared);
  }

  featuresOf(tag: string): string[] {
    return this.#ofTag.get(tag) ?? [];
  }

  /** `remark` gives the comment on a line. */
  format(remark: (kind: string, features: string[]) => string): string {
    const table = [["# dependent", "relation", "head", "shared features", ""]];
    for (const [kind, features] of this.shared) {
      table.push([...kind.split(" "), features.join(" "), `# ${remark(kind, features)}`]);
    }
    const widths = table[0].map((_, i) => Math.max(...table.map((row) => row[i].length)) + 2);
    const lines = table.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join(""));
    return [HEADER, ...lines.map((line) => line.trimEnd()), ""].join("\n");
  }
}

export interface Member {
  at: number;
  /** What it shares with the controller. */
  features: string[];
}

/** Words that must agree: a controller with its satellites. */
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
    const group = cached(groups, controller, () => ({ controller, satellites: [], outside: [] }));
    const members = phraseMaker === undefined ? group.satellites : group.outside;
    members.push({ at: satellite, features: relations.shared.get(kind)! });
    group.phraseMaker ??= phraseMaker;
  }
  return [...groups.values()];
}

/** A satellite's readings, and what it shares. */
export type Satellite = { readings: readonly Reading[]; features: readonly string[] };

/**
 * The controller's readings, with what the satellites add to them, that all satellites can share.
 */
export function agreeingReadings(
  controller: readonly Reading[],
  satellites: Satellite[],
): readonly Reading[] {
  return satellites.reduce((left, { readings, features }) => {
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
