import type { Constraint } from "./constraint.ts";
import type { Path } from "./feature_structure.ts";

/**
 * Constraints with the rule's words already worked in, as plain data. Rules that differ only in
 * words with the same readings have the same program, and so share memoised results.
 */
export interface Program {
  /** The children that the constraints mention. */
  children: number[];
  /** One for each group of constraints that shares no symbol with the others. */
  parts: (Chain | System)[];
}

/**
 * The usual case: all symbols share the value at one path. It is the meet of `constant` and the
 * children's values there, and the plan's constraints then see it as symbol 1.
 */
export interface Chain {
  plan: number;
  children: number[];
  constant: number;
}

/** Any other group. It goes to the solver. */
export interface System {
  plan: number;
  children: number[];
  /** For each symbol, a set of readings or a child. */
  symbols: [index: number, source: { set: number } | { child: number }][];
}

/** What parts have in common when they differ only in their inputs. */
export interface Plan {
  constraints: Constraint[];
  /** The shared path of a chain. */
  path?: Path;
  /** What the left-hand side keeps, in taco's notation. Absent if the part does not mention it. */
  selection?: string;
}

/** The program of a rule without constraints. */
export const NO_PROGRAM = 0;

export interface Programs {
  programOf(rule: number): number;
  program(id: number): Program;
  plan(id: number): Plan;
}
