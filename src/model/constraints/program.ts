/**
 * A program is a rule's constraints with its words already worked in, as a run of integers. Rules
 * that differ only in words with the same readings have one program, and so share memoised results.
 */
import type { Constraint } from "./constraint.ts";
import type { Path } from "./feature_structure.ts";

/** The fields of a program. The children that it mentions follow them, and then its parts. */
export enum Program {
  PartCount,
  ChildCount,
  Children,
}

/**
 * The fields of a part: a group of constraints that shares no symbol with the others.
 *
 * The usual part is a chain, in which all symbols share the value at one path. That value is the
 * meet of the constant and of what the children have there, and the inputs are those children.
 * Any other part goes to the solver, and has an input for each symbol: a set, or `~child`.
 */
export enum Part {
  Template,
  /** A set, or NOT_A_CHAIN. */
  Constant,
  InputCount,
  Inputs,
}

export const NOT_A_CHAIN = -1;

/** The offset of the empty program, which rules without constraints have. */
export const NO_PROGRAM = 0;

export function encodePart(template: number, constant: number, inputs: number[]): number[] {
  return [template, constant, inputs.length, ...inputs];
}

export function encodeProgram(children: number[], parts: number[][]): number[] {
  return [parts.length, children.length, ...children, ...parts.flat()];
}

export function childrenOf(code: Int32Array, program: number): Int32Array {
  return code.subarray(program + Program.Children, firstPart(code, program));
}

export function firstPart(code: Int32Array, program: number): number {
  return program + Program.Children + code[program + Program.ChildCount];
}

export function nextPart(code: Int32Array, part: number): number {
  return part + Part.Inputs + code[part + Part.InputCount];
}

/** What parts have in common when they differ only in their inputs. */
export interface PartTemplate {
  /** In a chain, those that are left for the shared value, which they see as symbol 1. */
  constraints: Constraint[];
  /** The shared path of a chain. */
  path?: Path;
  /** What the left-hand side keeps, in taco's notation. Absent if the part does not mention it. */
  selection?: string;
}

export interface CompiledRules {
  /** May be replaced by a call of `programOf`. */
  readonly code: Int32Array;
  /** An offset in `code`. */
  programOf(rule: number): number;
  template(id: number): PartTemplate;
}
