import { leaves } from "../../text/trees/tree.ts";
import { linkSource, linkTarget, type Rule, type SentencePair } from "./rule.ts";
import type { SyntaxNode } from "./syntax.ts";

/** A source span and a target span that no link leaves. Ends are exclusive. */
export interface Phrase {
  sourceStart: number;
  sourceEnd: number;
  targetStart: number;
  targetEnd: number;
  /** The non-terminal that stands for it. */
  label: number;
  node: SyntaxNode | undefined;
}

/** A sentence pair with what both Hiero and GHKM need to know of its alignment. */
export class AlignedPair {
  /** The number of links before each position. */
  readonly #sourceLinks: Int32Array;
  readonly #targetLinks: Int32Array;
  /** Where each source word, or the hole that starts there, stands in the rule being filled. */
  readonly #places: Int32Array;
  readonly #wordNodes: SyntaxNode[] | undefined;

  constructor(readonly pair: SentencePair) {
    this.#sourceLinks = linksBefore(pair.source.length, pair.links, linkSource);
    this.#targetLinks = linksBefore(pair.target.length, pair.links, linkTarget);
    this.#places = new Int32Array(pair.source.length);
    this.#wordNodes = pair.tree && leaves(pair.tree) as SyntaxNode[];
  }

  sourceLinkCount(start: number, end: number): number {
    return this.#sourceLinks[end] - this.#sourceLinks[start];
  }

  targetLinkCount(start: number, end: number): number {
    return this.#targetLinks[end] - this.#targetLinks[start];
  }

  /** The smallest source span that makes a phrase pair with the target span, if there is one. */
  project(targetStart: number, targetEnd: number): [start: number, end: number] | undefined {
    let start = this.pair.source.length;
    let end = 0;
    for (let i = this.#targetLinks[targetStart]; i < this.#targetLinks[targetEnd]; i++) {
      const source = linkSource(this.pair.links[i]);
      start = Math.min(start, source);
      end = Math.max(end, source + 1);
    }
    if (end === 0) return undefined;
    const closed =
      this.sourceLinkCount(start, end) === this.targetLinkCount(targetStart, targetEnd);
    return closed ? [start, end] : undefined;
  }

  /** Makes `rule` of `phrase` with a non-terminal for each hole. The holes are in target order. */
  fill(rule: Rule, phrase: Phrase, holes: readonly Phrase[]): void {
    const { source, target, links } = this.pair;
    const places = this.#places;
    rule.reset(phrase.label, phrase.node);
    for (let at = phrase.sourceStart; at < phrase.sourceEnd;) {
      const hole = holeFrom(holes, at);
      places[at] = rule.addSource(hole ? hole.label : source[at]);
      at = hole ? hole.sourceEnd : at + 1;
    }
    for (let at = phrase.targetStart, next = 0; at < phrase.targetEnd;) {
      if (next < holes.length && holes[next].targetStart === at) {
        const hole = holes[next++];
        rule.link(places[hole.sourceStart], rule.addTarget(hole.label, hole.node));
        at = hole.targetEnd;
        continue;
      }
      const place = rule.addTarget(target[at], this.#wordNodes?.[at]);
      for (let i = this.#targetLinks[at]; i < this.#targetLinks[at + 1]; i++) {
        rule.link(places[linkSource(links[i])], place);
      }
      at++;
    }
  }
}

function linksBefore(length: number, links: Int32Array, side: (link: number) => number) {
  const counts = new Int32Array(length + 1);
  for (const link of links) counts[side(link) + 1]++;
  for (let i = 0; i < length; i++) counts[i + 1] += counts[i];
  return counts;
}

function holeFrom(holes: readonly Phrase[], sourceStart: number): Phrase | undefined {
  for (let i = 0; i < holes.length; i++) if (holes[i].sourceStart === sourceStart) return holes[i];
  return undefined;
}

/** The number of a rule's source boundaries that no word fixes (Hopkins and Langmead 2010). */
export function scopeOf(phrase: Phrase, holes: readonly Phrase[]): number {
  let scope = 0;
  for (const hole of holes) {
    if (hole.sourceStart === phrase.sourceStart) scope++;
    if (hole.sourceEnd === phrase.sourceEnd || holeFrom(holes, hole.sourceEnd)) scope++;
  }
  return scope;
}

/**
 * Counts occurrences of rules, which may be fractions. An extractor uses only one of the methods.
 */
export interface RuleSink {
  /** The rule may be reused afterwards. */
  add(rule: Rule, count: number): void;
  /** For a phrase with holes, which are in target order. Few of those are ever spelt out. */
  addSpans(aligned: AlignedPair, phrase: Phrase, holes: readonly Phrase[], count: number): void;
}

export type Extractor = (pair: SentencePair, sink: RuleSink) => void;
