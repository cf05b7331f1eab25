// Joins two fragments in a language model, as `Fragment` of src/model/lm/fragments.ts does.
import {
  Join,
  LM_WEIGHT_BITS,
  Mark,
  MARK_BITS,
  MAX_CORRECTION,
  Ngram,
  OPEN,
  ROOT,
  SENTENCE_START,
  SLOT,
} from "./layout";
import { ngrams } from "./memories";
import { followerBit, recordAt } from "./model";
import { allocateBlock, get, hashPair, INT, set } from "./records";

@unmanaged
export class Table {
  nodes: u64;
  index: u64;
  mask: i32;
  weight: i32;
  /** Room for the nodes of a beginning. */
  beginning: usize;
}

let tables: usize = 0, tableCount = 0;

// @inline
function tableOf(lm: i32): Table {
  return changetype<Table>(tables + lm * 32);
}

export function addLanguageModel(
  nodes: f64,
  index: f64,
  indexLength: i32,
  order: i32,
  weight: i32,
): void {
  tables = allocateBlock(++tableCount * 32, tables);
  const table = tableOf(tableCount - 1);
  table.nodes = <u64> nodes;
  table.index = <u64> index;
  table.mask = indexLength - 1;
  table.weight = weight;
  table.beginning = allocateBlock(order * INT);
}

// @inline
function field(nodes: u64, node: i32, which: i32): i32 {
  return ngrams(recordAt(nodes, node, SLOT) + 4 * which);
}

// @inline
function shortestContext(nodes: u64, node: i32): i32 {
  while (node != ROOT && !(field(nodes, node, Ngram.Marked) & Mark.IsContext)) {
    node = field(nodes, node, Ngram.Suffix);
  }
  return node;
}

// @inline
function findNgram(table: Table, nodes: u64, context: i32, word: i32): i32 {
  if (context == ROOT) return 2 * word;
  if (!(field(nodes, context, Ngram.Followers) & followerBit(word))) return ROOT;
  let slot = hashPair(context, word), node: i32;
  do node = ngrams(recordAt(table.index, slot++ & table.mask, 1)); while (
    node != ROOT &&
    (field(nodes, node, Ngram.Context) != context || field(nodes, node, Ngram.Word) != word)
  );
  return node;
}

/** Fills in the results of a record of `Join`. `next` is the left state of the second fragment. */
export function join(record: usize, lm: i32, left: i32, right: i32, next: i32): void {
  const table = tableOf(lm), nodes = table.nodes, beginning = table.beginning;
  let length = 0, score = -<i64> field(nodes, next >> 1, Ngram.Estimate), isCut = false;
  for (let node = next >> 1; node != ROOT; node = field(nodes, node, Ngram.Context)) {
    set(beginning, length++, node);
  }
  for (let i = length - 1; i >= 0; i--) {
    const word = field(nodes, get(beginning, i), Ngram.Word);
    if (word == SENTENCE_START) {
      left &= ~OPEN;
      right = shortestContext(nodes, 2 * word);
    } else {
      let context = right, node: i32;
      while ((node = findNgram(table, nodes, context, word)) == ROOT) {
        score += field(nodes, context, Ngram.Backoff);
        context = field(nodes, context, Ngram.Suffix);
      }
      right = shortestContext(nodes, node);
      const marked = field(nodes, node, Ngram.Marked);
      if (left == context * 2 + OPEN && marked & Mark.ExtendsLeft) {
        score += field(nodes, node, Ngram.Estimate) - field(nodes, context, Ngram.Estimate);
        left = node * 2 + OPEN;
      } else {
        score += marked >> MARK_BITS;
        left &= ~OPEN;
      }
    }
    if (i == 0 || left & OPEN || field(nodes, right, Ngram.Length) > length - i) continue;
    // No context reaches across the join any more, so the beginning's own n-grams apply.
    while (--i >= 0) score += field(nodes, get(beginning, i), Ngram.Marked) >> MARK_BITS;
    if (next & OPEN) right = shortestContext(nodes, next >> 1);
    isCut = true;
  }
  if (!isCut && !(next & OPEN)) {
    // The word after the beginning backs off from every context that reaches across the join.
    for (; field(nodes, right, Ngram.Length) > length; right = field(nodes, right, Ngram.Suffix)) {
      score += field(nodes, right, Ngram.Backoff);
    }
    left &= ~OPEN;
  }
  const bounded = min<i64>(max<i64>(score, -MAX_CORRECTION), MAX_CORRECTION);
  set(record, Join.Correction, <i32> ((bounded * table.weight) >> LM_WEIGHT_BITS));
  set(record, Join.Left, left);
  set(record, Join.Right, right);
}
