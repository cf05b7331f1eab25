import { InputError } from "../../text/input_error.ts";
import { type Constraint, parseConstraints } from "./constraint.ts";
import { type FeatureStructure, parseStructure } from "./feature_structure.ts";
import { records, type TacoRecord } from "./records.ts";

/** A file of `id ||| value` lines. A value is parsed when it is first used. */
export class NumberedTable<T> {
  readonly #rows = new Map<number, TacoRecord & { parsed?: T }>();

  constructor(
    lines: Iterable<string>,
    readonly file: string,
    readonly parse: (row: TacoRecord) => T,
  ) {
    for (const row of records(lines, file, "number ||| value")) {
      if (!/^\d+$/.test(row.key)) throw new InputError(`the id "${row.key}" is no number`, row.at);
      const id = Number(row.key);
      if (this.#rows.has(id)) throw new InputError(`the id ${id} is given twice`, row.at);
      this.#rows.set(id, row);
    }
  }

  get(id: number): T {
    const row = this.#rows.get(id);
    if (row) return row.parsed ??= this.parse(row);
    throw new InputError(`a rule names the id ${id}, which is not here`, { file: this.file });
  }
}

export function parseConstraintTable(
  lines: Iterable<string>,
  file: string,
): NumberedTable<Constraint[]> {
  return new NumberedTable(lines, file, ({ value, at }) => parseConstraints(value, at));
}

/** What the left-hand side keeps of its value: all, nothing, or what a feature tree names. */
export type Selection = "assign" | "drop" | Exclude<FeatureStructure, string>;

export function parseSelectionTable(
  lines: Iterable<string>,
  file: string,
): NumberedTable<Selection> {
  return new NumberedTable<Selection>(lines, file, ({ value, at }) => {
    const selection = parseStructure(value, at, true);
    if (typeof selection !== "string") return selection.size > 0 ? selection : "drop";
    if (selection === "assign" || selection === "drop") return selection;
    throw new InputError(`expected assign, drop or a feature tree, found "${value}"`, at);
  });
}

/** How often the phrases with one grammatical function have each case. */
export interface CaseRow {
  distribution: [value: string, probability: number][];
  count: number;
}
export type CaseTable = Map<string, CaseRow>;

export function formatCaseTable(table: CaseTable): string {
  return [...table].map(([label, { distribution, count }]) => {
    const pairs = distribution.map(([value, p]) => `${value}:${p.toFixed(3)}`);
    return `${label} ||| ${pairs.join(" ")} ||| ${count.toFixed(3)}\n`;
  }).join("");
}
