/**
 * Compares the spans of one start while they are being parsed, by gluing to each the best pieces for
 * the rest of the sentence. A span that is then far behind the others is not worth building.
 *
 * Call `begin`, then `beginStart` from right to left, and `offer` each score that a span reaches.
 */
import { FIRST_PARSED_TABLE } from "../../model/grammar/grammar.ts";
import { labelSymbol } from "../../model/grammar/symbols.ts";
import { findChild, firstLabelArc, LabelArc, NO_CHILD } from "../../model/grammar/trie.ts";
import type { Model } from "../../model/model.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { groupsOver, widestSpan } from "./groups.ts";

/** As a child, a span may save its parent so many uses of glue that it would need as a piece. */
const SAVED_GLUES = 3;

/** The best score of a rule that adds a piece to its own label, among those that reach furthest. */
function glueScore(model: Model): number {
  const { trie: { nodes, index, labelArcs }, labels } = model.grammar;
  const tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
  const reach = Math.max(...tables.map(widestSpan));
  let best = -Infinity;
  for (const table of tables.filter((table) => widestSpan(table) === reach)) {
    for (let label = 0; label < vocabularySize(labels); label++) {
      const node = findChild(nodes, index, table.root, labelSymbol(label));
      if (node === NO_CHILD) continue;
      for (let arc = firstLabelArc(nodes, node); arc < firstLabelArc(nodes, node + 1); arc++) {
        const piece = labelArcs[arc * LabelArc.Size + LabelArc.Label];
        for (const group of groupsOver(model, table, [label, piece])) {
          if (group.label === label) best = Math.max(best, group.bestScore);
        }
      }
    }
  }
  return best;
}

export class GlueBound {
  /** By finished start, the best score of glued pieces from there to the end. */
  after: Float64Array = new Float64Array(0);
  /** The least that a span's score and what comes after it may add up to. */
  floor = -Infinity;
  #best = -Infinity;
  #beam = Infinity;
  /** Undefined if the grammar has no glue. Nothing is then ruled out. */
  readonly #glue?: number;

  constructor(model: Model) {
    const glue = glueScore(model);
    if (glue > -Infinity) this.#glue = glue;
  }

  begin(length: number, beam: number): void {
    if (this.after.length < length + 2) this.after = new Float64Array(length + 2);
    this.after[length + 1] = 0;
    this.#best = -Infinity;
    this.#beam = beam + SAVED_GLUES * Math.abs(this.#glue ?? Infinity);
  }

  /** A word that no span starts at counts for nothing. */
  beginStart(start: number): void {
    const { after } = this, best = this.#best;
    after[start + 1] = best === -Infinity ? after[start + 2] : best + (this.#glue ?? 0);
    this.floor = this.#best = -Infinity;
  }

  /** Rules nothing out from here to the sentence's start, for when gluing is known to mislead. */
  suspend(): void {
    this.#beam = Infinity;
    this.floor = -Infinity;
  }

  offer(end: number, score: number): void {
    if (score + this.after[end] <= this.#best) return;
    this.#best = score + this.after[end];
    this.floor = this.#best - this.#beam;
  }
}
