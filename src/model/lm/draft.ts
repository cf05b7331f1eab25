/**
 * The n-gram table while it is built: every node has the same fields, and a unigram's number is its
 * word's.
 */
import { hashPair } from "../../arrays.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { Mark, MARK_BITS, Ngram, type NgramTable, ROOT, SLOT } from "./table.ts";

/** The fields are those of `Ngram`. Model format 1 stores its tables so. */
export enum Draft {
  Context,
  Word,
  Followers,
  Backoff,
  Suffix,
  Probability,
  Estimate,
  /** The length in words, and the bits of `Shape`. */
  Shape,
  Size,
}

export enum Shape {
  LengthMask = 0xffff,
  ExtendsLeft = 0x10000,
}

/** Enters a node of either layout, which both begin with context and word. */
export function enterNode(index: Int32Array, nodes: Int32Array, node: number, size: number): void {
  const mask = index.length - 1;
  let slot = hashPair(nodes[node * size + Draft.Context], nodes[node * size + Draft.Word]) & mask;
  while (index[slot] !== ROOT) slot = (slot + 1) & mask;
  index[slot] = node;
}

/** Turns a draft into the table, within its own arrays. `moved` gives each node's new number. */
export function compact(draft: NgramTable): { table: NgramTable; moved: Int32Array } {
  const { nodes, index } = draft,
    count = nodes.length / Draft.Size,
    wordCount = vocabularySize(draft.words);
  const moved = new Int32Array(count);
  let next = 0;
  for (let node = 0; node < count; node++) {
    const from = node * Draft.Size, to = (moved[node] = next) * SLOT;
    const context = nodes[from + Draft.Context], word = nodes[from + Draft.Word];
    const followers = nodes[from + Draft.Followers], backoff = nodes[from + Draft.Backoff];
    const suffix = nodes[from + Draft.Suffix], probability = nodes[from + Draft.Probability];
    const estimate = nodes[from + Draft.Estimate], shape = nodes[from + Draft.Shape];
    const marks = ((followers | backoff) !== 0 ? Mark.IsContext : 0) |
      (shape & Shape.ExtendsLeft ? Mark.ExtendsLeft : 0);
    nodes[to + Ngram.Context] = moved[context];
    nodes[to + Ngram.Word] = word;
    nodes[to + Ngram.Suffix] = moved[suffix];
    nodes[to + Ngram.Marked] = probability << MARK_BITS | marks;
    next++;
    if (marks === 0 && node >= wordCount) continue;
    nodes[to + Ngram.Followers] = followers;
    nodes[to + Ngram.Backoff] = backoff;
    nodes[to + Ngram.Estimate] = estimate;
    nodes[to + Ngram.Length] = shape & Shape.LengthMask;
    next++;
  }
  index.fill(ROOT);
  for (let node = wordCount; node < count; node++) enterNode(index, nodes, moved[node], SLOT);
  return { table: { ...draft, nodes: nodes.subarray(0, next * SLOT) }, moved };
}
