import { InputError } from "../../text/input_error.ts";
import { wordOf } from "../../text/vocabulary.ts";
import { annotationOf, type Grammar, JOIN_TABLE, ruleCount, targetOf } from "../grammar/grammar.ts";
import { childOf, TARGET_END, TARGET_GAP } from "../grammar/symbols.ts";
import { parseAnnotation } from "./annotation.ts";
import { type Constraint, indicesOf } from "./constraint.ts";
import { type FeatureStructure, selectFeatures } from "./feature_structure.ts";
import { Lexicon } from "./lexicon.ts";
import { resourceLines } from "./records.ts";
import {
  type NumberedTable,
  parseConstraintTable,
  parseSelectionTable,
  type Selection,
} from "./tables.ts";

export type Resources = Readonly<Record<string, Uint8Array>>;

/** A word, or the number of the child that stands there. */
export type TargetSymbol = string | number;

/** What the constraints need to know of a grammar. */
export interface RuleSource {
  /** Rule ids run from 0 to `count - 1`. A rule with another id has no constraints. */
  count: number;
  /** So many of the first only give their child a label. */
  labelling?: number;
  /** Whatever follows field 6 of the rule's line. */
  annotation(rule: number): string;
  /** A child with two blocks stands twice. */
  target(rule: number): readonly TargetSymbol[];
  /** How many of those symbols are in the first block, if there is a second. */
  gap?(rule: number): number | undefined;
}

/** The constraints of one rule in one model. */
export interface RuleConstraints {
  constraints: Constraint[];
  selection: Selection;
}

export type ResourcePart = "lexicon" | "table" | "selection" | "adjacency";

export function resourceName(table: number, part: ResourcePart): string {
  return `constraints.${table}.${part}`;
}

export function applySelection(value: FeatureStructure, selection: Selection): FeatureStructure {
  if (typeof selection !== "string") return selectFeatures(value, selection);
  return selection === "assign" ? value : new Map();
}

/** A lexicon and a constraint table, each read when it is first needed. */
export class ConstraintModel {
  #lexicon?: Lexicon;
  #sets?: NumberedTable<Constraint[]>;
  #selections?: NumberedTable<Selection>;

  /** `table` is the number by which rules name this model. */
  constructor(readonly table: number, readonly resources: Resources) {}

  get lexicon(): Lexicon {
    return this.#lexicon ??= this.#read("lexicon", Lexicon.parse);
  }

  constraintsOf(annotation: string): RuleConstraints {
    const { sets, selection } = parseAnnotation(annotation);
    const constraints = sets.flatMap(({ table, id }) => {
      if (table === this.table) {
        return (this.#sets ??= this.#read("table", parseConstraintTable)).get(id);
      }
      if (resourceName(table, "table") in this.resources) return [];
      throw new InputError(
        `a rule names ${table}:${id}, but [resources] has no ${resourceName(table, "table")}`,
      );
    });
    const selects = selection !== undefined &&
      resourceName(this.table, "selection") in this.resources;
    if (!selects || constraints.length === 0) return { constraints, selection: "assign" };
    this.#selections ??= this.#read("selection", parseSelectionTable);
    return { constraints, selection: this.#selections.get(selection) };
  }

  #read<T>(
    part: ResourcePart,
    parse: (lines: string[], file: string) => T,
  ): T {
    const name = resourceName(this.table, part);
    if (name in this.resources) return parse(resourceLines(this.resources[name], name), name);
    throw new InputError(`[resources] has a constraint table, but no ${name}`);
  }
}

/** The constraint models among a system's resources, in the order of their numbers. */
export function openConstraintModels(resources: Resources): ConstraintModel[] {
  return Object.keys(resources)
    .flatMap((name) => /^constraints\.(0|[1-9]\d*)\.table$/.exec(name)?.[1] ?? [])
    .map(Number).sort((a, b) => a - b)
    .map((table) => new ConstraintModel(table, resources));
}

export function requireSymbols(constraints: Constraint[], target: readonly TargetSymbol[]): void {
  const last = indicesOf(constraints).at(-1) ?? 0;
  if (last <= target.length) return;
  const side = target.map((symbol) => typeof symbol === "string" ? symbol : "[...]").join(" ");
  throw new InputError(
    `a constraint names symbol ${last}, but its rule's target is only "${side}"`,
  );
}

/** A grammar's rules as constraints see them. A gap is no symbol. */
export function grammarRules(grammar: Grammar): RuleSource {
  return {
    count: ruleCount(grammar),
    labelling: grammar.tables[JOIN_TABLE].firstRule,
    annotation: (rule) => annotationOf(grammar, rule),
    target(rule) {
      const symbols: TargetSymbol[] = [];
      for (const symbol of targetOf(grammar, rule)) {
        if (symbol >= 0) symbols.push(wordOf(grammar.targetWords, symbol));
        else if (symbol !== TARGET_END && symbol !== TARGET_GAP) symbols.push(childOf(symbol));
      }
      return symbols;
    },
    gap(rule) {
      const at = grammar.maxBlocks > 1 ? targetOf(grammar, rule).indexOf(TARGET_GAP) : -1;
      return at < 0 ? undefined : at;
    },
  };
}
