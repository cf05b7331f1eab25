/** Extracts a synchronous LCFRS of rank 2 with at most two blocks a side. */
import { cached } from "../../../maps.ts";
import { UNLABELLED } from "../../../model/constraints/language.ts";
import { leaves } from "../../../text/trees/tree.ts";
import type { Extractor } from "../aligned_pair.ts";
import { linkSource, linkTarget, Rule, type SentencePair } from "../rule.ts";
import { GAP, X, X2 } from "../symbols.ts";
import type { SyntaxNode } from "../syntax.ts";
import { Alignment, type Span } from "./alignment.ts";
import { findConfigurations } from "./configurations.ts";
import { type BlockPhrase, countWords, covers, findPhrases, type PhraseLimits } from "./phrases.ts";

export interface DiscontinuousOptions extends PhraseLimits {
  /** The most terminals and child blocks on the source side. */
  maxSourceSymbols: number;
  /** Allows phrases with a gap even where no alignment configuration calls for them. */
  gapsAnywhere: boolean;
}

/** The settings of SYS(2,2) in Kaeshammer (2015). */
export const DISCONTINUOUS_DEFAULTS: DiscontinuousOptions = {
  fanOut: [2, 2],
  maxSpan: 10,
  maxGap: 10,
  maxSourceSymbols: 5,
  gapsAnywhere: false,
};

export function createExtractor(options: DiscontinuousOptions): Extractor {
  const rule = new Rule();
  return (pair, sink) => {
    const links = Array.from(pair.links, (l) => ({ source: linkSource(l), target: linkTarget(l) }));
    const alignment = new Alignment(pair.source.length, pair.target.length, links);
    const phrases = findPhrases(alignment, spansOpenToGaps(alignment, options), options);
    const nodes = pair.tree && treeNodes(pair.tree);
    for (const parent of phrases) {
      const choices = chooseChildren(alignment, parent, phrases, options.maxSourceSymbols);
      for (const children of choices) {
        spell(rule, pair, alignment, parent, children, nodes);
        // Chiang (2007): an initial phrase counts once, shared equally among its rules.
        sink.add(rule, 1 / choices.length);
      }
    }
  };
}

function spansOpenToGaps(alignment: Alignment, options: DiscontinuousOptions): Span[] {
  if (!options.fanOut.includes(2)) return [];
  if (options.gapsAnywhere) return [{ start: 0, end: alignment.targetsOf.length }];
  return findConfigurations(alignment).map(({ span }) => span);
}

function labelOf(phrase: BlockPhrase): number {
  return phrase.target.length === 2 ? X2 : X;
}

/** What the constraints of a rule are induced from. */
interface TreeNodes {
  words: SyntaxNode[];
  of(phrase: BlockPhrase): SyntaxNode;
}

function treeNodes(tree: SyntaxNode): TreeNodes {
  const words = leaves(tree) as SyntaxNode[], known = new Map<BlockPhrase, SyntaxNode>();
  const over = ({ target }: BlockPhrase): SyntaxNode => {
    const children = target.flatMap(({ start, end }) => words.slice(start, end));
    return { ...children[0], label: UNLABELLED, children, end: target.at(-1)!.end };
  };
  return { words, of: (phrase) => cached(known, phrase, () => over(phrase)) };
}

function spell(
  rule: Rule,
  pair: SentencePair,
  alignment: Alignment,
  parent: BlockPhrase,
  children: readonly BlockPhrase[],
  nodes?: TreeNodes,
): void {
  const symbol = (slot: Slot, words: Int32Array): number => {
    if (slot.kind === "word") return words[slot.position];
    return slot.kind === "gap" ? GAP : labelOf(children[slot.child]);
  };
  const source = layOut(parent, children, "source");
  const target = layOut(parent, children, "target");
  const nodeOf = (slot: Slot, nodes: TreeNodes): SyntaxNode | undefined => {
    if (slot.kind === "word") return nodes.words[slot.position];
    return slot.kind === "child" && slot.isFirst ? nodes.of(children[slot.child]) : undefined;
  };
  rule.reset(labelOf(parent), nodes?.of(parent));
  for (const slot of source) rule.addSource(symbol(slot, pair.source));
  for (const slot of target) {
    const to = rule.addTarget(symbol(slot, pair.target), nodes && nodeOf(slot, nodes));
    for (let from = 0; from < source.length; from++) {
      if (areLinked(source[from], slot, alignment)) rule.link(from, to);
    }
  }
}

function areLinked(source: Slot, target: Slot, { targetsOf }: Alignment): boolean {
  if (source.kind === "child") return target.kind === "child" && target.child === source.child;
  return source.kind === "word" && target.kind === "word" &&
    targetsOf[source.position].includes(target.position);
}

/** The ways to cut up to two phrases out of `parent` under Chiang's constraints, in source order. */
function chooseChildren(
  alignment: Alignment,
  parent: BlockPhrase,
  phrases: readonly BlockPhrase[],
  maxSourceSymbols: number,
): BlockPhrase[][] {
  const words = countWords(parent.source);
  const aligned = countAligned(alignment, parent);
  const inner = phrases
    .filter((phrase) => phrase !== parent && contains(parent, phrase))
    .map((phrase) => ({
      phrase,
      symbolsSaved: countWords(phrase.source) - phrase.source.length,
      aligned: countAligned(alignment, phrase),
    }));
  const choices: BlockPhrase[][] = words <= maxSourceSymbols ? [[]] : [];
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

function countAligned({ targetsOf }: Alignment, { source }: BlockPhrase): number {
  let count = 0;
  for (let at = source[0].start; at < source[source.length - 1].end; at++) {
    if (targetsOf[at].length > 0 && covers(source, at)) count++;
  }
  return count;
}

function contains(outer: BlockPhrase, inner: BlockPhrase): boolean {
  return within(inner.source, outer.source) && within(inner.target, outer.target);
}

function within(inner: readonly Span[], outer: readonly Span[]): boolean {
  return inner.every((a) => outer.some((b) => b.start <= a.start && a.end <= b.end));
}

/** Whether any two blocks overlap or are adjacent. */
function touch(one: readonly Span[], other: readonly Span[]): boolean {
  return one.some((a) => other.some((b) => a.start <= b.end && b.start <= a.end));
}

/** One symbol of a rule: a word of the sentence, a block of a child, or the gap. */
type Slot =
  | { kind: "word"; position: number }
  | { kind: "child"; child: number; isFirst: boolean }
  | { kind: "gap" };

/** The symbols on one side of a rule. */
function layOut(
  parent: BlockPhrase,
  children: readonly BlockPhrase[],
  side: keyof BlockPhrase,
): Slot[] {
  const slots: Slot[] = [];
  for (const { start, end } of parent[side]) {
    if (slots.length > 0) slots.push({ kind: "gap" });
    for (let position = start; position < end; position++) {
      const child = children.findIndex((phrase) => covers(phrase[side], position));
      if (child < 0) slots.push({ kind: "word", position });
      else if (!covers(children[child][side], position - 1)) {
        slots.push({ kind: "child", child, isFirst: position === children[child][side][0].start });
      }
    }
  }
  return slots;
}
