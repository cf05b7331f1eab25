/** Hierarchical rules: initial phrases with up to two smaller ones cut out. */
import type { Alignment, Range } from "./alignment.ts";
import { countWords, covers, type Phrase } from "./phrases.ts";

export interface RuleLimits {
  /** The most terminals and child blocks on the source side. */
  maxSourceSymbols: number;
}

/** The ways to cut children out of `parent` under Chiang's constraints, in source order. */
export function chooseChildren(
  alignment: Alignment,
  parent: Phrase,
  phrases: readonly Phrase[],
  { maxSourceSymbols }: RuleLimits,
): Phrase[][] {
  const words = countWords(parent.source);
  const aligned = countAligned(alignment, parent);
  const inner = phrases
    .filter((phrase) => phrase !== parent && contains(parent, phrase))
    .map((phrase) => ({
      phrase,
      symbolsSaved: countWords(phrase.source) - phrase.source.length,
      aligned: countAligned(alignment, phrase),
    }));
  const choices: Phrase[][] = words <= maxSourceSymbols ? [[]] : [];
  for (const a of inner) {
    if (a.aligned === aligned) continue;
    if (words - a.symbolsSaved <= maxSourceSymbols) choices.push([a.phrase]);
    for (const b of inner) {
      if (words - a.symbolsSaved - b.symbolsSaved > maxSourceSymbols) continue;
      if (b.phrase.source[0].start <= a.phrase.source[0].start) continue;
      if (a.aligned + b.aligned >= aligned || touch(a.phrase.source, b.phrase.source)) continue;
      choices.push([a.phrase, b.phrase]);
    }
  }
  return choices;
}

function countAligned({ targetsOf }: Alignment, { source }: Phrase): number {
  let count = 0;
  for (let at = source[0].start; at < source[source.length - 1].end; at++) {
    if (targetsOf[at].length > 0 && covers(source, at)) count++;
  }
  return count;
}

function contains(outer: Phrase, inner: Phrase): boolean {
  return within(inner.source, outer.source) && within(inner.target, outer.target);
}

function within(inner: readonly Range[], outer: readonly Range[]): boolean {
  return inner.every((a) => outer.some((b) => b.start <= a.start && a.end <= b.end));
}

/** Whether any two blocks overlap or are adjacent. */
function touch(one: readonly Range[], other: readonly Range[]): boolean {
  return one.some((a) => other.some((b) => a.start <= b.end && b.start <= a.end));
}

/** One symbol of a rule: a word of the sentence, a block of a child, or the gap. */
export type Slot =
  | { kind: "word"; position: number }
  | { kind: "child"; child: number }
  | { kind: "gap" };

/** The symbols on one side of a rule. */
export function layOut(parent: Phrase, children: readonly Phrase[], side: keyof Phrase): Slot[] {
  const slots: Slot[] = [];
  for (const { start, end } of parent[side]) {
    if (slots.length > 0) slots.push({ kind: "gap" });
    for (let position = start; position < end; position++) {
      const child = children.findIndex((phrase) => covers(phrase[side], position));
      if (child < 0) slots.push({ kind: "word", position });
      else if (!covers(children[child][side], position - 1)) slots.push({ kind: "child", child });
    }
  }
  return slots;
}
