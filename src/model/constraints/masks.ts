/**
 * A constraint model as bit masks, which the kernel applies by itself. Agreement ranges over few
 * features with few values. So a set of feature structures is a mask with a bit for each tuple of
 * values that it allows: unification is AND, and failure is zero.
 *
 * A model fits if all its constraints are plain chains, and it has at most `MOST_TUPLES`. Any other,
 * such as that of the verbs, stays with the general evaluator.
 */
import { intList, sharedArray } from "../../arrays.ts";
import { cached } from "../../maps.ts";
import { findWord, type Vocabulary, VocabularyBuilder } from "../../text/vocabulary.ts";
import type { Grammar } from "../grammar/grammar.ts";
import {
  CLOSED,
  type Ends,
  type Entry,
  FOLLOWERS,
  readAdjacency,
  type Role,
  ROLES,
  segmentsOf,
  stepsOf,
} from "./adjacency.ts";
import {
  countEntries,
  type FeatureStructure,
  nest,
  parseStructure,
  type Path,
  startsWith,
  valueAt,
} from "./feature_structure.ts";
import { applySelection, grammarRules, type Resources, type RuleSource } from "./model.ts";
import { compiledName, PrecompiledPrograms } from "./precompiled.ts";
import { firstPart, nextPart, NOT_A_CHAIN, Part, Program } from "./program.ts";
import { type ConstraintSettings, isVerbModel } from "./settings.ts";
import type { Selection } from "./tables.ts";
import { IMPOSSIBLE } from "./value_sets.ts";

export interface Masks {
  /** The number of its constraint model. */
  table: number;
  /** The integers of a mask: 4 or 8. */
  size: number;
  /** A record of `MaskHeader`, the offset of each rule's program, and all that those refer to. */
  code: Int32Array;
  /** Present if adjacent words are checked: the words that can be, each with its end of a run. */
  lexicon?: { words: Vocabulary; ends: Int32Array };
  memory?: WebAssembly.Memory;
}

export enum MaskHeader {
  /** The mask that allows every tuple. */
  Everything,
  /** The cells of an adjective straight after a preposition. */
  BareCells = 8,
  /** Bit `8 * left + right` tells whether those two roles are of one run. */
  Followers = 10,
  Programs = 12,
}

/** Its parts follow, and then the steps of adjacency.ts, in which words are the offset of their ends. */
export enum MaskProgram {
  PartCount,
  StepCount,
  Size,
}

/** A chain. A projection is the offset of a count and so many masks, or 0 if it forgets no feature. */
export enum MaskPart {
  Constant,
  /** The projection of each child, and that of the left-hand side, which is `KEEPS_NOTHING` if it has none. */
  OfChildren,
  OfHead,
  ChildCount,
  Children,
}

export const KEEPS_NOTHING = -1;
/** An end of a run has 64 bits: its cells, then its role, from 1, and in the first end whether both are one run. */
export const CELL_BITS = 56, ONE_RUN_BIT = 60, ENDS_SIZE = 4;
const MOST_TUPLES = 256;

export const roleNumber = (role: Role): number => ROLES.indexOf(role) + 1;

function toInts(bits: bigint, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Number(BigInt.asIntN(32, bits >> BigInt(32 * i))));
}

function endBits(entry?: Entry): bigint {
  return entry ? entry.cells | BigInt(roleNumber(entry.role)) << BigInt(CELL_BITS) : 0n;
}

function endsInts({ first, last, isOneRun }: Ends): number[] {
  return toInts(
    endBits(first) | BigInt(isOneRun) << BigInt(ONE_RUN_BIT) | endBits(last) << 64n,
    ENDS_SIZE,
  );
}

/**
 * The state of words that no rule wrote, such as a guess. Their mask allows everything by default.
 * It leaves out the ends of a second block.
 */
export function maskStateOf(
  { size, code, lexicon }: Masks,
  words: readonly string[],
  mask: number[] = [...code.subarray(0, size)],
): number[] {
  if (!lexicon) return mask;
  const bitsAt = (ints: Int32Array, at: number): bigint =>
    BigInt(ints[at] >>> 0) | BigInt(ints[at + 1] >>> 0) << 32n;
  const entries = words.map((word) => [word, findWord(lexicon.words, word)] as const).filter((
    [, id],
  ) => id >= 0).map(([word, id]): [string, Entry] => {
    const bits = bitsAt(lexicon.ends, 2 * id);
    return [word, {
      role: ROLES[Number(bits >> BigInt(CELL_BITS)) - 1],
      cells: BigInt.asUintN(CELL_BITS, bits),
    }];
  });
  const [segment] = segmentsOf(words, {
    words: new Map(entries),
    bareCells: bitsAt(code, MaskHeader.BareCells),
  });
  return [...mask, ...endsInts(segment && "ends" in segment ? segment.ends : CLOSED)];
}

/** The atoms of a structure, each with its path. */
function leavesOf(value: FeatureStructure, path: Path = []): [Path, string][] {
  return typeof value === "string"
    ? [[path, value]]
    : [...value].flatMap(([name, inner]) => leavesOf(inner, [...path, name]));
}

/** Every combination of the values that occur, numbered. */
class Tuples {
  readonly #features = new Map<string, { path: Path; values: string[] }>();
  /** By tuple, the value of each feature. */
  readonly #all: string[][] = [[]];
  readonly fit: boolean;

  constructor(structures: FeatureStructure[]) {
    for (const [path, value] of structures.flatMap((each) => leavesOf(each))) {
      const { values } = cached(
        this.#features,
        path.join(" "),
        () => ({ path, values: [] as string[] }),
      );
      if (!values.includes(value)) values.push(value);
    }
    const features = [...this.#features.values()];
    this.fit = features.reduce((count, { values }) => count * values.length, 1) <= MOST_TUPLES &&
      structures.every((each) => countEntries(each).values().every((entries) => entries === 1)) &&
      features.every((a) => features.every((b) => a === b || !startsWith(a.path, b.path)));
    for (const { values } of this.fit ? features : []) {
      this.#all = this.#all.flatMap((tuple) => values.map((value) => [...tuple, value]));
    }
  }

  get count(): number {
    return this.#all.length;
  }

  maskOf(structure: FeatureStructure): bigint {
    const wanted = [...this.#features.values()].map(({ path }) => valueAt(structure, path));
    const allows = (tuple: string[]): boolean =>
      wanted.every((value, i) => typeof value !== "string" || value === tuple[i]);
    return this.#all.reduce(
      (mask, tuple, bit) => allows(tuple) ? mask | 1n << BigInt(bit) : mask,
      0n,
    );
  }

  /** The sets of tuples that differ only in features which are not kept. Nothing if all are. */
  classes(isKept: (path: Path) => boolean): bigint[] | undefined {
    const kept = [...this.#features.values()].map(({ path }) => isKept(path));
    if (kept.every(Boolean)) return undefined;
    const groups = Map.groupBy(
      this.#all.keys(),
      (bit) => this.#all[bit].filter((_, i) => kept[i]).join(" "),
    );
    return [...groups.values()].map((bits) =>
      bits.reduce((mask, bit) => mask | 1n << BigInt(bit), 0n)
    );
  }
}

interface Chain {
  path: Path;
  selection?: string;
  /** What its words and its constraints allow, as whole structures. Absent if they only fail or not. */
  allowed?: FeatureStructure[];
  fails: boolean;
  children: number[];
}

/** By program, its chains. Nothing if any part is not a plain one. */
function chainsOf(programs: PrecompiledPrograms): Map<number, Chain[]> | undefined {
  const { code, sets } = programs,
    byProgram = new Map<number, Chain[]>(),
    known = new Map<string, Omit<Chain, "children">>();
  for (let program = 0; program < code.length;) {
    const chains: Chain[] = [];
    let part = firstPart(code, program);
    for (
      let left = code[program + Program.PartCount];
      left > 0;
      left--, part = nextPart(code, part)
    ) {
      const set = code[part + Part.Constant],
        { constraints, path = [], selection } = programs.template(code[part + Part.Template]);
      if (set === NOT_A_CHAIN || constraints.length > 0) return undefined;
      const children = [...code.subarray(part + Part.Inputs, nextPart(code, part))],
        matters = children.length > 0 || selection !== undefined;
      const own = cached(known, `${code[part + Part.Template]} ${set} ${matters}`, () => (
        {
          path,
          selection,
          fails: set === IMPOSSIBLE,
          allowed: matters ? sets.values(set).map((value) => nest(path, value)) : undefined,
        }
      ));
      if (matters || own.fails) chains.push({ ...own, children });
    }
    byProgram.set(program, chains);
    program = part;
  }
  return byProgram;
}

function tuplesOf(chains: Map<number, Chain[]>): Tuples {
  return new Tuples(
    [...new Set([...chains.values()].flat().map(({ allowed }) => allowed ?? []))].flat(),
  );
}

/** Gives the mask of any readings. The tuples are not stored, so this numbers them again. */
export function masker({ table, size }: Masks, resources: Resources, ruleCount: number) {
  const programs = PrecompiledPrograms.open(resources[compiledName(table)], ruleCount)!;
  const tuples = tuplesOf(chainsOf(programs)!), known = new Map<FeatureStructure, bigint>();
  const maskOf = (reading: FeatureStructure) =>
    cached(known, reading, () => tuples.maskOf(reading));
  return (readings: readonly FeatureStructure[]): number[] => {
    const mask = readings.reduce((union, reading) => union | maskOf(reading), 0n);
    return toInts(mask || tuples.maskOf(new Map()), size);
  };
}

/** The same masks, but the first `count` rules, which only give a label, pass their child's state on. */
export function passingOn({ table, size, code: old, lexicon }: Masks, count: number): Masks {
  const part = [MaskHeader.Everything, 0, 0, 1, 0], steps = lexicon ? [~0] : [];
  const program = [1, steps.length, ...part, ...steps];
  const code = sharedArray<Int32Array>(Int32Array, old.length + program.length);
  code.set(old);
  code.set(program, old.length);
  code.fill(old.length, MaskHeader.Programs, MaskHeader.Programs + count);
  return { table, size, code, lexicon };
}

function compile(table: number, resources: Resources, rules: RuleSource): Masks | undefined {
  const programs = PrecompiledPrograms.open(resources[compiledName(table)], rules.count),
    chains = programs && chainsOf(programs);
  if (!chains) return undefined;
  const tuples = tuplesOf(chains);
  const adjacency = readAdjacency(resources, table);
  if (!tuples.fit || adjacency?.words.values().some(({ cells }) => cells >> BigInt(CELL_BITS))) {
    return undefined;
  }

  const size = tuples.count > MOST_TUPLES / 2 ? 8 : 4,
    code = intList(),
    offsets = new Map<string, number>();
  code.extend(MaskHeader.Programs + rules.count);
  code.items.set(toInts(tuples.maskOf(new Map()), size));
  const store = (ints: number[]): number =>
    cached(
      offsets,
      ints.join(),
      () => ints.reduce((first, each) => (code.push(each), first), code.length),
    );
  const projection = (isKept: (path: Path) => boolean): number => {
    const classes = tuples.classes(isKept);
    return classes ? store([classes.length, ...classes.flatMap((mask) => toInts(mask, size))]) : 0;
  };
  const heads = new Map<unknown, number[]>();
  const encode = ({ path, selection, allowed, children }: Chain): number[] => [
    ...cached(heads, allowed, () => {
      const isShared = (own: Path): boolean => startsWith(own, path),
        tree = parseStructure(selection ?? "drop") as Selection;
      const isKept = (own: Path): boolean =>
        isShared(own) && valueAt(applySelection(nest(own, "x"), tree), own) === "x";
      const constant = (allowed ?? []).reduce(
        (mask: bigint, each) => mask | tuples.maskOf(each),
        0n,
      );
      return [
        store(toInts(constant, size)),
        projection(isShared),
        selection === undefined ? KEEPS_NOTHING : projection(isKept),
      ];
    }),
    children.length,
    ...children,
  ];
  const parts = new Map(chains.entries().map(([program, own]) => [program, own.flatMap(encode)]));
  const storeEnds = (ends: Ends): number => store(endsInts(ends));
  const known = new Map<string, number>();
  for (let rule = 0; rule < rules.count; rule++) {
    const program = programs.programOf(rule),
      steps = adjacency ? stepsOf(rules.target(rule), adjacency, rules.gap?.(rule), storeEnds) : [];
    const offset = cached(
      known,
      `${program} ${steps}`,
      () => store([chains.get(program)!.length, steps.length, ...parts.get(program)!, ...steps]),
    );
    code.items[MaskHeader.Programs + rule] = offset;
  }
  if (!adjacency) return { table, size, code: code.share() };

  const pairs = Object.entries(FOLLOWERS).flatMap(([left, rights]) =>
    rights.map((right) => 8 * roleNumber(left as Role) + roleNumber(right))
  );
  code.items.set(toInts(BigInt.asUintN(CELL_BITS, adjacency.bareCells), 2), MaskHeader.BareCells);
  code.items.set(
    toInts(pairs.reduce((bits, pair) => bits | 1n << BigInt(pair), 0n), 2),
    MaskHeader.Followers,
  );
  const words = new VocabularyBuilder(),
    ends = sharedArray<Int32Array>(Int32Array, 2 * adjacency.words.size);
  for (const [word, entry] of adjacency.words) {
    ends.set(toInts(endBits(entry), 2), 2 * words.internWord(word));
  }
  return { table, size, code: code.share(), lexicon: { words: words.finish(), ends } };
}

/** The first constraint model that fits, if any does. `resources` must have its compiled programs. */
export function compileMasks(
  grammar: Grammar,
  resources: Resources,
  settings?: ConstraintSettings,
): Masks | undefined {
  // The verb features read the general evaluator's states.
  return settings?.models.values().filter((model) => !isVerbModel(model))
    .map(({ table }) => compile(table, resources, grammarRules(grammar))).find(Boolean);
}
