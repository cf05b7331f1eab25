import { FIRST_PARSED_TABLE, isPairLabel } from "../../model/grammar/grammar.ts";
import type { Model } from "../../model/model.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { groupsOver, type GroupSummary, widestSpan } from "./groups.ts";

/** A group of rules whose source side is the one label `child`. */
export interface UnaryStep extends GroupSummary {
  child: number;
  maxSpan: number;
}

/** Orders the unary rules of all tables, so that they can chain. As in Moses, one with source labels never applies. */
export class UnaryRules {
  readonly isEmpty: boolean;
  readonly #byChild: UnaryStep[][];

  constructor(model: Model) {
    const tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
    this.#byChild = Array.from(
      { length: vocabularySize(model.grammar.labels) },
      (_, child) =>
        tables.flatMap((table) =>
          groupsOver(model, table, [child]).filter(({ label }) =>
            !isPairLabel(model.grammar, label)
          ).map((g) => ({
            ...g,
            child,
            maxSpan: widestSpan(table),
          }))
        ),
    );
    this.isEmpty = this.#byChild.every((steps) => steps.length === 0);
  }

  /**
   * The steps open to a span that has these labels, each after all steps that make its child. A
   * depth-first walk from the lowest label leaves out any step that would close a cycle.
   */
  stepsFrom(labels: number[], width: number): UnaryStep[] {
    const isOnPath = new Map<number, boolean>(), finished: UnaryStep[][] = [];
    const visit = (label: number): void => {
      if (isOnPath.has(label)) return;
      isOnPath.set(label, true);
      const steps = this.#byChild[label].filter((s) =>
        width <= s.maxSpan && !isOnPath.get(s.label)
      );
      for (const step of steps) visit(step.label);
      isOnPath.set(label, false);
      finished.push(steps);
    };
    labels.toSorted((a, b) => a - b).forEach(visit);
    return finished.reverse().flat();
  }
}
