import type { FeatureStructure, Path } from "./feature_structure.ts";

/** A node of a working copy. Unification forwards one node to another. */
export class Cell {
  forward: Cell | undefined = undefined;
  readonly arcs: Map<string, Cell> = new Map();

  constructor(readonly atom: string | undefined = undefined) {}

  resolve(): Cell {
    return this.forward ? this.forward.resolve() : this;
  }

  /** The cell at `path`, if there is one. */
  find(path: Path): Cell | undefined {
    let cell: Cell | undefined = this.resolve();
    for (const feature of path) cell = cell?.arcs.get(feature)?.resolve();
    return cell;
  }
}

/** A working copy of a structure. */
export function thaw(value: FeatureStructure, copies = new Map<FeatureStructure, Cell>()): Cell {
  if (typeof value === "string") return new Cell(value);
  const known = copies.get(value);
  if (known) return known;
  const cell = new Cell();
  copies.set(value, cell);
  for (const [name, inner] of value) cell.arcs.set(name, thaw(inner, copies));
  return cell;
}

/** The structure that a working copy stands for at present. */
export function freeze(start: Cell, copies = new Map<Cell, FeatureStructure>()): FeatureStructure {
  const cell = start.resolve();
  const known = cell.atom ?? copies.get(cell);
  if (known !== undefined) return known;
  const map = new Map<string, FeatureStructure>();
  copies.set(cell, map);
  for (const [name, inner] of cell.arcs) map.set(name, freeze(inner, copies));
  return map;
}

/** Destructive unification that can be taken back, so that a search over readings copies nothing. */
export class Unifier {
  /** Each change: a feature added to a cell or, without a feature, the cell's forwarding. */
  readonly #trail: { cell: Cell; feature?: string }[] = [];

  mark(): number {
    return this.#trail.length;
  }

  undo(mark: number): void {
    while (this.#trail.length > mark) {
      const { cell, feature } = this.#trail.pop()!;
      if (feature === undefined) cell.forward = undefined;
      else cell.arcs.delete(feature);
    }
  }

  /** The cell at `path`, made if absent. There is none if an atom is in the way. */
  reach(start: Cell, path: Path): Cell | undefined {
    let cell = start.resolve();
    for (const feature of path) {
      if (cell.atom !== undefined) return undefined;
      if (!cell.arcs.has(feature)) this.#addArc(cell, feature, new Cell());
      cell = cell.arcs.get(feature)!.resolve();
    }
    return cell;
  }

  /** A failure leaves partial changes behind, for `undo`. */
  unify(left: Cell, right: Cell): boolean {
    let from = left.resolve(), to = right.resolve();
    if (from === to) return true;
    if (from.atom !== undefined) [from, to] = [to, from];
    if (from.atom !== undefined) return from.atom === to.atom;
    from.forward = to;
    this.#trail.push({ cell: from });
    for (const [feature, value] of from.arcs) {
      const target = to.resolve();
      if (target.atom !== undefined) return false;
      const other = target.arcs.get(feature);
      if (!other) this.#addArc(target, feature, value);
      else if (!this.unify(value, other)) return false;
    }
    return true;
  }

  #addArc(cell: Cell, feature: string, value: Cell): void {
    cell.arcs.set(feature, value);
    this.#trail.push({ cell, feature });
  }
}

/** The most general structure with the information of both, or undefined if they clash. */
export function unify(a: FeatureStructure, b: FeatureStructure): FeatureStructure | undefined {
  const cell = thaw(a);
  return new Unifier().unify(cell, thaw(b)) ? freeze(cell) : undefined;
}
