import { type Constraint, indicesOf, partition, termsOf } from "./constraint.ts";
import { formatStructure, type Path, startsWith } from "./feature_structure.ts";
import {
  type ConstraintModel,
  requireSymbols,
  type RuleSource,
  type TargetSymbol,
} from "./model.ts";
import {
  type Chain,
  NO_PROGRAM,
  type Plan,
  type Program,
  type Programs,
  type System,
} from "./program.ts";
import { requiresCompleteness, solve } from "./solve.ts";
import { Numbering, UNCONSTRAINED, type ValueSets } from "./value_sets.ts";

/** The constraints that an annotation names. */
interface Shape {
  id: number;
  constraints: Constraint[];
  indices: number[];
  selection: string;
}

/** A word's set of readings, or `~child`. */
type Input = number;

/** The path that all symbols of a group share, if nothing else relates them. */
function sharedPath(group: Constraint[], isWord: (index: number) => boolean): Path | undefined {
  const path = group.find(({ kind }) => kind === "relative")?.term.path ?? [];
  const fits = (constraint: Constraint): boolean => {
    const { term } = constraint;
    if (constraint.kind === "relative") {
      return termsOf(constraint).every((t) =>
        t.path.length === path.length && startsWith(t.path, path)
      );
    }
    if (requiresCompleteness(constraint)) return startsWith(term.path.slice(0, -1), path);
    return startsWith(term.path, path) || constraint.kind === "absolute" && isWord(term.index);
  };
  return group.every(fits) ? path : undefined;
}

/** The constraint that hands the value of symbol 1 at `path` to symbol 0. */
export function projection(path: Path): Constraint {
  return { kind: "relative", term: { index: 0, path: [] }, other: { index: 1, path } };
}

function onFirstSymbol(constraint: Constraint, skipped = 0): Constraint {
  return { ...constraint, term: { index: 1, path: constraint.term.path.slice(skipped) } };
}

/** Turns rules into programs as they are first used. */
export class Compiler implements Programs {
  readonly programs: Numbering = new Numbering(['{"children":[],"parts":[]}']);
  readonly plans: Numbering = new Numbering();
  /** Each rule's program plus one; 0 until it is known. */
  readonly #ofRule: Int32Array;
  readonly #shapes = new Map<string, Shape>();
  readonly #ofInputs = new Map<string, number>();
  readonly #wordSets = new Map<string, number>();
  readonly #projections = new Map<string, number>();

  constructor(
    readonly model: ConstraintModel,
    readonly rules: RuleSource,
    readonly sets: ValueSets,
  ) {
    this.#ofRule = new Int32Array(rules.count);
  }

  programOf(rule: number): number {
    if (rule < 0 || rule >= this.#ofRule.length) return NO_PROGRAM;
    return (this.#ofRule[rule] ||= this.#compile(rule) + 1) - 1;
  }

  program(id: number): Program {
    return JSON.parse(this.programs.texts[id]);
  }

  plan(id: number): Plan {
    return JSON.parse(this.plans.texts[id]);
  }

  #compile(rule: number): number {
    const shape = this.#shape(this.rules.annotation(rule));
    if (shape.constraints.length === 0) return NO_PROGRAM;
    const target = this.rules.target(rule);
    if (shape.indices.at(-1)! > target.length) requireSymbols(shape.constraints, target);
    const inputs = shape.indices.map((i) => i === 0 ? UNCONSTRAINED : this.#input(target[i - 1]));
    return cached(this.#ofInputs, `${shape.id} ${inputs}`, () => {
      const inputOf = (index: number): Input => inputs[shape.indices.indexOf(index)];
      const parts = partition(shape.constraints).map((g) =>
        this.#part(g, shape.selection, inputOf)
      );
      const children = [...new Set(parts.flatMap((part) => part.children))];
      return this.programs.id(JSON.stringify({ children, parts } satisfies Program));
    });
  }

  #shape(annotation: string): Shape {
    // Field 7 holds properties, which can differ from rule to rule.
    const fields = annotation.slice(Math.max(annotation.indexOf("|||"), 0));
    return cached(this.#shapes, fields, () => {
      const { constraints, selection } = this.model.constraintsOf(fields);
      const indices = indicesOf(constraints);
      return { id: this.#shapes.size, constraints, indices, selection: formatStructure(selection) };
    });
  }

  #input(symbol: TargetSymbol): Input {
    if (typeof symbol === "number") return ~symbol;
    return cached(this.#wordSets, symbol, () => this.sets.of(this.model.lexicon.readings(symbol)));
  }

  #part(group: Constraint[], kept: string, inputOf: (index: number) => Input): Chain | System {
    const indices = indicesOf(group);
    const selection = indices[0] === 0 ? kept : undefined;
    const children = indices.map(inputOf).filter((input) => input < 0).map((input) => ~input);
    const path = sharedPath(group, (index) => index > 0 && inputOf(index) >= 0);
    if (!path) {
      const symbols = indices.map((index): System["symbols"][number] => {
        const input = inputOf(index);
        return [index, input < 0 ? { child: ~input } : { set: input }];
      });
      return { plan: this.#plan({ constraints: group, selection }), children, symbols };
    }
    const constant = indices.reduce((met, index) => {
      const own = group.filter((c) => c.kind === "absolute" && c.term.index === index);
      return this.sets.meet(met, this.#project(Math.max(inputOf(index), UNCONSTRAINED), own, path));
    }, UNCONSTRAINED);
    const constraints = group.filter((c) => c.kind === "probabilistic" || requiresCompleteness(c))
      .map((constraint) => onFirstSymbol(constraint, path.length));
    return { plan: this.#plan({ constraints, path, selection }), children, constant };
  }

  #plan(plan: Plan): number {
    return this.plans.id(JSON.stringify(plan));
  }

  /** The values at `path` of the readings that meet a symbol's absolute constraints. */
  #project(set: number, absolute: Constraint[], path: Path): number {
    const constraints = [...absolute.map((c) => onFirstSymbol(c)), projection(path)];
    return cached(this.#projections, set + JSON.stringify(constraints), () => {
      const solutions = solve(constraints, () => this.sets.values(set), { partial: true });
      return this.sets.of(solutions.map(({ value }) => value));
    });
  }
}

export function cached<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, value = make());
  return value;
}
