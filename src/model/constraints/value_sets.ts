import { type FeatureStructure, formatStructure, parseStructure } from "./feature_structure.ts";
import { ABSENT, MemoTable } from "./memo_table.ts";
import { unify } from "./unification.ts";

/** The set that holds just the empty structure: the state of a hypothesis that says nothing. */
export const UNCONSTRAINED = 0;
/** The set without members. */
export const IMPOSSIBLE = 1;

/** Numbers texts in the order in which they are first seen. */
export class Numbering {
  readonly #ids = new Map<string, number>();

  constructor(readonly texts: string[] = []) {
    texts.forEach((text, id) => this.#ids.set(text, id));
  }

  id(text: string): number {
    let id = this.#ids.get(text);
    if (id === undefined) this.#ids.set(text, id = this.texts.push(text) - 1);
    return id;
  }
}

export interface StoredSets {
  structures: string[];
  sets: string[];
}

/** Feature structures, and sets of them, as integers. Equal sets have equal numbers. */
export class ValueSets {
  readonly #structures: Numbering;
  readonly #sets: Numbering;
  readonly #parsed: FeatureStructure[] = [];
  readonly #members: number[][] = [];
  readonly #meets = new MemoTable();
  /** The unification of two structures plus one, or 0 if they clash. */
  readonly #unions = new MemoTable();

  constructor(stored: StoredSets = { structures: ["[]"], sets: ["0", ""] }) {
    this.#structures = new Numbering(stored.structures);
    this.#sets = new Numbering(stored.sets);
  }

  store(): StoredSets {
    return { structures: this.#structures.texts, sets: this.#sets.texts };
  }

  structureId(value: FeatureStructure): number {
    return this.#structures.id(formatStructure(value));
  }

  structure(id: number): FeatureStructure {
    return this.#parsed[id] ??= parseStructure(this.#structures.texts[id]);
  }

  ofIds(ids: number[]): number {
    return this.#sets.id([...new Set(ids)].sort((a, b) => a - b).join());
  }

  of(values: readonly FeatureStructure[]): number {
    return this.ofIds(values.map((value) => this.structureId(value)));
  }

  ids(set: number): number[] {
    return this.#members[set] ??= set === IMPOSSIBLE
      ? []
      : this.#sets.texts[set].split(",").map(Number);
  }

  values(set: number): FeatureStructure[] {
    return this.ids(set).map((id) => this.structure(id));
  }

  /** All unifications of a member of one set with a member of the other. */
  meet(a: number, b: number): number {
    if (a > b) return this.meet(b, a);
    if (a === UNCONSTRAINED) return b;
    const known = this.#meets.get(a, b, 0, 0);
    if (known !== ABSENT) return known;
    const ids: number[] = [];
    for (const left of this.ids(a)) {
      for (const right of this.ids(b)) {
        const union = this.#union(Math.min(left, right), Math.max(left, right));
        if (union > 0) ids.push(union - 1);
      }
    }
    return this.#meets.add(a, b, 0, 0, ids.length > 0 ? this.ofIds(ids) : IMPOSSIBLE);
  }

  #union(a: number, b: number): number {
    const known = this.#unions.get(a, b, 0, 0);
    if (known !== ABSENT) return known;
    const union = unify(this.structure(a), this.structure(b));
    return this.#unions.add(a, b, 0, 0, union === undefined ? 0 : this.structureId(union) + 1);
  }
}
