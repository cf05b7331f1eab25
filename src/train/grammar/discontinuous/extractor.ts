/** Extracts a synchronous LCFRS of rank 2 with at most two blocks a side. */
import type { Extractor } from "../extractor.ts";
import { linkSource, linkTarget, Rule, type SentencePair } from "../rule.ts";
import { GAP, X, X2 } from "../symbols.ts";
import { Alignment, type Range } from "./alignment.ts";
import { findConfigurations } from "./configurations.ts";
import { findPhrases, type Phrase, type PhraseLimits } from "./phrases.ts";
import { chooseChildren, layOut, type RuleLimits, type Slot } from "./rules.ts";

export interface DiscontinuousOptions extends PhraseLimits, RuleLimits {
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
    for (const parent of phrases) {
      const choices = chooseChildren(alignment, parent, phrases, options);
      for (const children of choices) {
        spell(rule, pair, alignment, parent, children);
        // Chiang (2007): an initial phrase counts once, shared equally among its rules.
        sink.add(rule, 1 / choices.length);
      }
    }
  };
}

function spansOpenToGaps(alignment: Alignment, options: DiscontinuousOptions): Range[] {
  if (!options.fanOut.includes(2)) return [];
  if (options.gapsAnywhere) return [{ start: 0, end: alignment.targetsOf.length }];
  return findConfigurations(alignment).map(({ span }) => span);
}

function labelOf(phrase: Phrase): number {
  return phrase.target.length === 2 ? X2 : X;
}

function spell(
  rule: Rule,
  pair: SentencePair,
  alignment: Alignment,
  parent: Phrase,
  children: readonly Phrase[],
): void {
  const symbol = (slot: Slot, words: Int32Array): number => {
    if (slot.kind === "word") return words[slot.position];
    return slot.kind === "gap" ? GAP : labelOf(children[slot.child]);
  };
  const source = layOut(parent, children, "source");
  const target = layOut(parent, children, "target");
  rule.reset(labelOf(parent));
  for (const slot of source) rule.addSource(symbol(slot, pair.source));
  for (const slot of target) {
    const to = rule.addTarget(symbol(slot, pair.target));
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
