import { isPreterminal, isWord } from "../../text/trees/tree.ts";
import { AlignedPair, type Extractor, type Phrase, scopeOf } from "./aligned_pair.ts";
import type { GhkmOptions } from "./options.ts";
import { linkSource, linkTarget, type SentencePair } from "./rule.ts";
import { phraseNodes, type SyntaxNode } from "./syntax.ts";

/** A piece of the tree below a frontier node. Its holes are frontier nodes, in target order. */
interface Fragment {
  holes: Phrase[];
  /** Levels of nodes, without the expansions of preterminals. */
  depth: number;
  /** Nodes other than words. */
  nodes: number;
  /** Expanded nodes other than preterminals. */
  size: number;
}

/**
 * Galley et al. (2004, 2006): the minimal rule of each frontier node, and compositions of those.
 */
export function ghkmExtractor(options: GhkmOptions): Extractor {
  return (pair, sink) => {
    const aligned = new AlignedPair(pair);
    const frontier = frontierPhrases(aligned, options.allowUnary);
    const hosts = hostsOfUnalignedWords(pair);
    const fragments = new Map<Phrase, Fragment[]>();
    for (const [node, phrase] of [...frontier].reverse()) {
      const minimal = minimalFragment(node, frontier, hosts);
      fragments.set(phrase, [minimal, ...compose(node, minimal, fragments, options)]);
      for (const { holes } of fragments.get(phrase)!) {
        if (scopeOf(phrase, holes) <= options.maxScope) sink.addSpans(aligned, phrase, holes, 1);
      }
    }
  };
}

/**
 * The frontier nodes, top down. An unaligned source word belongs to the lowest one that spans it,
 * and at the sentence's edge to the root. A node with the same source words as its parent is left
 * out, which eliminates unary rules (Chung et al. 2011).
 */
function frontierPhrases(aligned: AlignedPair, allowUnary: boolean): Map<SyntaxNode, Phrase> {
  const { tree, source } = aligned.pair;
  const frontier = new Map<SyntaxNode, Phrase>();
  for (const node of phraseNodes(tree!)) {
    const { parent, start: targetStart, end: targetEnd, symbol: label } = node;
    const span = parent ? aligned.project(targetStart, targetEnd) : [0, source.length];
    if (!span) continue;
    const [sourceStart, sourceEnd] = span;
    const isUnary = parent !== undefined &&
      aligned.targetLinkCount(parent.start, parent.end) ===
        aligned.targetLinkCount(targetStart, targetEnd) &&
      (parent !== tree || sourceEnd - sourceStart === source.length);
    if (isUnary && !allowUnary) continue;
    frontier.set(node, { sourceStart, sourceEnd, targetStart, targetEnd, label, node });
  }
  return frontier;
}

/**
 * The target words that alone translate both neighbours of an unaligned source word. That word
 * hangs from their preterminal, which then has two children and counts towards depth and size, as
 * in Moses.
 */
function hostsOfUnalignedWords({ links }: SentencePair): Set<number> {
  const bySource = Map.groupBy(links, linkSource);
  const positions = [...bySource.keys()].sort((a, b) => a - b);
  const hosts = new Set<number>();
  for (let i = 1; i < positions.length; i++) {
    if (positions[i] === positions[i - 1] + 1) continue;
    const targets = [...bySource.get(positions[i - 1])!, ...bySource.get(positions[i])!].map(
      linkTarget,
    );
    if (targets.every((target) => target === targets[0])) hosts.add(targets[0]);
  }
  return hosts;
}

function minimalFragment(
  root: SyntaxNode,
  frontier: Map<SyntaxNode, Phrase>,
  hosts: Set<number>,
): Fragment {
  const fragment: Fragment = { holes: [], depth: 0, nodes: 1, size: 0 };
  const expand = (node: SyntaxNode): void => {
    if (isPreterminal(node) && !hosts.has(node.start)) return;
    fragment.size++;
    fragment.depth = Math.max(fragment.depth, node.depth - root.depth + 1);
    for (const child of node.children) {
      if (isWord(child)) continue;
      fragment.nodes++;
      const hole = frontier.get(child);
      if (hole) fragment.holes.push(hole);
      else expand(child);
    }
  };
  expand(root);
  return fragment;
}

/** Each way to put fragments into one or more holes of `minimal` within the limits. */
function compose(
  root: SyntaxNode,
  minimal: Fragment,
  below: Map<Phrase, Fragment[]>,
  { maxDepth, maxNodes, maxSize }: GhkmOptions,
): Fragment[] {
  // The first partial fragment always leaves every hole open.
  let partial: Fragment[] = [{ ...minimal, holes: [] }];
  for (const hole of minimal.holes) {
    const level = hole.node!.depth - root.depth;
    const longer: Fragment[] = [];
    for (const base of partial) {
      longer.push({ ...base, holes: [...base.holes, hole] });
      for (const filler of below.get(hole)!) {
        const depth = Math.max(base.depth, level + filler.depth);
        const nodes = base.nodes + filler.nodes - 1;
        const size = base.size + filler.size;
        if (depth > maxDepth || nodes > maxNodes || size > maxSize) continue;
        longer.push({ holes: [...base.holes, ...filler.holes], depth, nodes, size });
      }
    }
    partial = longer;
  }
  return partial.slice(1);
}
