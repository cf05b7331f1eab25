import { InputError, type Location } from "../../text/input_error.ts";
import type { Path } from "./feature_structure.ts";

/** A path into the value of a rule's symbol: 0 is the left-hand side, 1..n the target symbols. */
export interface Term {
  index: number;
  path: Path;
}

export type Constraint =
  | { kind: "relative"; term: Term; other: Term }
  | { kind: "absolute"; term: Term; value: string }
  | { kind: "probabilistic"; term: Term; distribution: [value: string, probability: number][] };

export function termsOf(constraint: Constraint): Term[] {
  return constraint.kind === "relative" ? [constraint.term, constraint.other] : [constraint.term];
}

/** The symbols that constraints mention, in ascending order. */
export function indicesOf(constraints: readonly Constraint[]): number[] {
  const indices = new Set(constraints.flatMap(termsOf).map((term) => term.index));
  return [...indices].sort((a, b) => a - b);
}

/** Splits constraints into the smallest groups that share no symbol. */
export function partition(constraints: readonly Constraint[]): Constraint[][] {
  const parents = new Map<number, number>();
  const find = (index: number): number => parents.has(index) ? find(parents.get(index)!) : index;
  for (const constraint of constraints) {
    if (constraint.kind !== "relative") continue;
    const a = find(constraint.term.index), b = find(constraint.other.index);
    if (a !== b) parents.set(a, b);
  }
  return [...Map.groupBy(constraints, ({ term }) => find(term.index)).values()];
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
const unquote = (text: string): string => text.slice(1, -1).replace(/\\(.)/g, "$1");
const formatTerm = ({ index, path }: Term): string => `<${index}${path.map(quote).join("")}>`;

function formatRightSide(constraint: Constraint): string {
  if (constraint.kind === "relative") return formatTerm(constraint.other);
  if (constraint.kind === "absolute") return quote(constraint.value);
  return `{${constraint.distribution.map(([value, p]) => `${quote(value)}:${p.toFixed(3)}`)}}`;
}

/** One set in taco's notation and order. */
export function formatConstraints(constraints: readonly Constraint[]): string {
  return ["absolute", "relative", "probabilistic"]
    .flatMap((kind) => constraints.filter((constraint) => constraint.kind === kind))
    .map((constraint) => `${formatTerm(constraint.term)}=${formatRightSide(constraint)}`)
    .join(" ");
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)+"`;
const OUTCOME = String.raw`(${QUOTED})\s*:\s*([-+.\deE]+)`;
const SIDE = String.raw`<\s*\d+(?:\s*${QUOTED})*\s*>|${QUOTED}|\{(?:${QUOTED}|[^"}])*\}`;
const EQUATION = new RegExp(String.raw`\s*(${SIDE})\s*=\s*(${SIDE})\s*`, "y");

function parseName(quoted: string, at?: Location): string {
  const name = unquote(quoted);
  if (!/[\s;:\[\]]/.test(name)) return name;
  throw new InputError(`${quoted}: names and atoms cannot hold spaces, brackets, ":" or ";"`, at);
}

function parseTerm(text: string, at?: Location): Term {
  const names = text.match(new RegExp(QUOTED, "g")) ?? [];
  return { index: parseInt(text.slice(1)), path: names.map((name) => parseName(name, at)) };
}

function parseDistribution(text: string, at?: Location): [string, number][] {
  const outcomes = new RegExp(OUTCOME, "g");
  const distribution = [...text.matchAll(outcomes)]
    .map(([, value, p]): [string, number] => [parseName(value, at), Number(p)]);
  const isWellFormed = /^\{[\s,]*\}$/.test(text.replace(outcomes, "")) && distribution.length > 0;
  if (isWellFormed && distribution.every(([, p]) => p >= 0 && p <= 1)) return distribution;
  throw new InputError(`${text} must list "value":probability pairs, each from 0 to 1`, at);
}

function parseEquation(left: string, right: string, at?: Location): Constraint {
  if (left[0] !== "<") [left, right] = [right, left];
  if (left[0] !== "<") throw new InputError(`neither side of ${right}=${left} is a path`, at);
  const term = parseTerm(left, at);
  if (right[0] === "<") return { kind: "relative", term, other: parseTerm(right, at) };
  if (right[0] === '"') return { kind: "absolute", term, value: parseName(right, at) };
  return { kind: "probabilistic", term, distribution: parseDistribution(right, at) };
}

/** Reads a set in taco's notation. Sets separated by `:` are joined, as `partition` parts them. */
export function parseConstraints(text: string, at?: Location): Constraint[] {
  const constraints: Constraint[] = [];
  for (let start = 0; start < text.length; start = EQUATION.lastIndex) {
    EQUATION.lastIndex = start > 0 && text[start] === ":" ? start + 1 : start;
    const match = EQUATION.exec(text);
    if (!match) {
      const found = text.slice(start, start + 40);
      throw new InputError(`expected a constraint such as <1"CAT">="ART", found ${found}`, at);
    }
    constraints.push(parseEquation(match[1], match[2], at));
  }
  return constraints;
}
