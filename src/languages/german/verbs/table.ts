import type { Resources } from "../../../model/constraints/model.ts";
import { resourceLines } from "../../../model/constraints/records.ts";
import { InputError } from "../../../text/input_error.ts";

/** The name of the table among a model's resources. */
export const VERB_TABLE_RESOURCE = "verbs.table";

/** How often a label must have been seen for its counts to be trusted. */
const MIN_LABEL_COUNT = 10;

const HEADER = "chartloom verb table 1";

/** What a value counts for under a label that it never had: less than any that it had. */
const UNSEEN_COUNT = 0.5;

/** The target complexes of one source label, by `valueName`. */
export interface LabelCounts {
  total: number;
  counts: Map<string, number>;
}

/** P(target complex | source label), as counts. */
export class VerbTable {
  readonly #labels = new Map<string, LabelCounts>();

  static parse(lines: readonly string[], file: string): VerbTable {
    if (lines[0]?.trim() !== HEADER) {
      throw new InputError(`a verb table must start with "${HEADER}"`, { file, line: 1 });
    }
    const table = new VerbTable();
    lines.forEach((text, i) => {
      if (i === 0 || text.trim() === "") return;
      const row = /^(\S+)\s+\|\|\|\s+([^|]*\S)\s+\|\|\|\s+([1-9]\d{0,14})$/.exec(text.trim());
      if (!row) {
        throw new InputError('expected "label ||| complex ||| count"', { file, line: i + 1 });
      }
      table.add(row[1], row[2].replace(/\s+/g, " "), Number(row[3]));
    });
    return table;
  }

  add(label: string, value: string, count = 1): void {
    const row = this.#labels.get(label) ?? { total: 0, counts: new Map<string, number>() };
    row.total += count;
    row.counts.set(value, (row.counts.get(value) ?? 0) + count);
    this.#labels.set(label, row);
  }

  /** The counts of the first label that the table has. */
  find(labels: readonly string[]): LabelCounts | undefined {
    return labels.map((label) => this.#labels.get(label)).find((row) => row !== undefined);
  }

  /** Drops the labels that were seen too seldom. */
  prune(): void {
    for (const [label, { total }] of this.#labels) {
      if (total < MIN_LABEL_COUNT) this.#labels.delete(label);
    }
  }

  format(): string {
    const rows = [...this.#labels].flatMap(([label, { counts }]) =>
      [...counts].map(([value, count]) => `${label} ||| ${value} ||| ${count}`)
    );
    return [HEADER, ...rows.sort(), ""].join("\n");
  }
}

/** The table among a model's resources, or an empty one. */
export function storedVerbTable(resources: Resources): VerbTable {
  const name = VERB_TABLE_RESOURCE;
  return name in resources
    ? VerbTable.parse(resourceLines(resources[name], name), name)
    : new VerbTable();
}

/** The relative frequency of a value, never 0. Without a value, that of the empty complex. */
export function probability({ total, counts }: LabelCounts, value?: string): number {
  return (counts.get(value ?? "") ?? UNSEEN_COUNT) / total;
}
