import { grown } from "../../arrays.ts";
import { cached } from "../../maps.ts";
import { type Constraint, indicesOf, partition, termsOf } from "./constraint.ts";
import { formatStructure, type Path, startsWith } from "./feature_structure.ts";
import {
  type ConstraintModel,
  requireSymbols,
  type RuleSource,
  type TargetSymbol,
} from "./model.ts";
import {
  type CompiledRules,
  encodePart,
  encodeProgram,
  NO_PROGRAM,
  NOT_A_CHAIN,
  type PartTemplate,
} from "./program.ts";
import { requiresCompleteness, solve } from "./solve.ts";
import { Numbering, UNCONSTRAINED, type ValueSets } from "./value_sets.ts";

/** Constraints that share no symbol with the others of their rule. */
interface Group {
  constraints: Constraint[];
  indices: number[];
  /** What the left-hand side keeps, if the group mentions it. */
  selection?: string;
  /** Its encoded parts, by their inputs. */
  parts: Map<string, number[]>;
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
export class Compiler implements CompiledRules {
  code: Int32Array = new Int32Array(1024);
  codeLength = 0;
  readonly templates: Numbering = new Numbering();
  /** Each rule's program plus one; 0 until it is known. */
  readonly #ofRule: Int32Array;
  readonly #offsets = new Map<string, number>();
  readonly #groups = new Map<string, Group>();
  readonly #groupsByAnnotation = new Map<string, Group[]>();
  readonly #wordSets = new Map<string, number>();
  readonly #projections = new Map<string, number>();

  constructor(
    readonly model: ConstraintModel,
    readonly rules: RuleSource,
    readonly sets: ValueSets,
  ) {
    this.#ofRule = new Int32Array(rules.count);
    this.#store(encodeProgram([], []));
  }

  programOf(rule: number): number {
    if (rule < 0 || rule >= this.#ofRule.length) return NO_PROGRAM;
    return (this.#ofRule[rule] ||= this.#compile(rule) + 1) - 1;
  }

  template(id: number): PartTemplate {
    return JSON.parse(this.templates.texts[id]);
  }

  #compile(rule: number): number {
    const groups = this.#groupsOf(this.rules.annotation(rule));
    if (groups.length === 0) return NO_PROGRAM;
    const target = this.rules.target(rule), children: number[] = [];
    const parts = groups.map((group) => {
      if (group.indices.at(-1)! > target.length) requireSymbols(group.constraints, target);
      const inputs = group.indices.map((i) => i === 0 ? UNCONSTRAINED : this.#input(target[i - 1]));
      for (const input of inputs) if (input < 0) children.push(~input);
      return cached(group.parts, inputs.join(), () => this.#part(group, inputs));
    });
    return this.#store(encodeProgram(children, parts));
  }

  #store(program: number[]): number {
    return cached(this.#offsets, program.join(), () => {
      const offset = this.codeLength;
      this.codeLength += program.length;
      if (this.codeLength > this.code.length) this.code = grown(this.code, this.codeLength);
      this.code.set(program, offset);
      return offset;
    });
  }

  #groupsOf(annotation: string): Group[] {
    // Field 7 holds properties, which can differ from rule to rule.
    const bar = annotation.indexOf("|||"), fields = bar < 0 ? "" : annotation.slice(bar);
    return cached(this.#groupsByAnnotation, fields, () => {
      const { constraints: all, selection: kept } = this.model.constraintsOf(fields);
      return partition(all).map((constraints) => {
        const indices = indicesOf(constraints);
        const selection = indices[0] === 0 ? formatStructure(kept) : undefined;
        const key = JSON.stringify([constraints, selection]);
        return cached(
          this.#groups,
          key,
          () => ({ constraints, indices, selection, parts: new Map() }),
        );
      });
    });
  }

  #input(symbol: TargetSymbol): Input {
    if (typeof symbol === "number") return ~symbol;
    return cached(this.#wordSets, symbol, () => this.sets.of(this.model.lexicon.readings(symbol)));
  }

  #part({ constraints: all, indices, selection }: Group, inputs: Input[]): number[] {
    const path = sharedPath(all, (index) => index > 0 && inputs[indices.indexOf(index)] >= 0);
    if (!path) {
      return encodePart(this.#template({ constraints: all, selection }), NOT_A_CHAIN, inputs);
    }
    const constant = indices.reduce((met, index, i) => {
      const own = all.filter((c) => c.kind === "absolute" && c.term.index === index);
      return this.sets.meet(met, this.#project(Math.max(inputs[i], UNCONSTRAINED), own, path));
    }, UNCONSTRAINED);
    const constraints = all.filter((c) => c.kind === "probabilistic" || requiresCompleteness(c))
      .map((constraint) => onFirstSymbol(constraint, path.length));
    const children = inputs.filter((input) => input < 0).map((input) => ~input);
    return encodePart(this.#template({ constraints, path, selection }), constant, children);
  }

  #template(template: PartTemplate): number {
    return this.templates.id(JSON.stringify(template));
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
