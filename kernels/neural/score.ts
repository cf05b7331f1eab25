// Scores the queries of a request; src/features/neural/network.ts has the model. score.wgsl is its twin.
// Sums wrap alike in any order, and nothing else rounds differently.
import {
  CACHED_SUMS,
  Head,
  LARGEST_CLASS,
  MOST_HIDDEN,
  POWER_BITS,
  Query,
  Request,
  SCORE_BITS,
  Shape,
  UNIT_BITS,
  WEIGHT_BITS,
} from "./layout";
import { network, networkVector } from "./memories";

const STEPS = 1 << SCORE_BITS, LOGIT_SHIFT = UNIT_BITS + WEIGHT_BITS - SCORE_BITS;
/** How far behind an active unit's number its value lies. */
const VALUES = 4 * MOST_HIDDEN;

// @inline
function get(record: usize, field: i32): i32 {
  return load<i32>(record + 4 * <usize> field);
}

// @inline
/** A cell of one of the network's arrays. Its `Shape` lies at address 0. */
function cell(array: usize, index: i32): i32 {
  return network(array + 4 * <usize> index);
}

// @inline
function arrayOf(field: i32): usize {
  return 4 * <usize> cell(0, field);
}

// @inline
/** The sums of the lanes of four vectors. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(i32x4.shuffle(c, d, 0, 4, 1, 5), i32x4.shuffle(c, d, 2, 6, 3, 7));
  return i32x4.add(i32x4.shuffle(ab, cd, 0, 1, 4, 5), i32x4.shuffle(ab, cd, 2, 3, 6, 7));
}

// @inline
function addProducts(sum: v128, low: v128, high: v128, row: usize): v128 {
  const products = i32x4.add(
    i32x4.dot_i16x8_s(low, networkVector(row)),
    i32x4.dot_i16x8_s(high, networkVector(row + 16)),
  );
  return i32x4.add(sum, products);
}

/** Rows that are `stride` apart times a vector of `bytes`. */
function multiply(
  out: usize,
  matrix: usize,
  rows: i32,
  stride: usize,
  vector: usize,
  bytes: usize,
): void {
  for (let row = 0; row < rows; row += 4, out += 16, matrix += 4 * stride) {
    let a = i32x4.splat(0), b = a, c = a, d = a;
    for (let at: usize = 0; at < bytes; at += 32) {
      const low = v128.load(vector + at), high = v128.load(vector + at, 16), first = matrix + at;
      a = addProducts(a, low, high, first);
      b = addProducts(b, low, high, first + stride);
      c = addProducts(c, low, high, first + 2 * stride);
      d = addProducts(d, low, high, first + 3 * stride);
    }
    v128.store(out, totals(a, b, c, d));
  }
}

function copyEmbedding(to: usize, embeddings: i32, word: i32, bytes: usize): void {
  const from = arrayOf(embeddings) + bytes * <usize> word;
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, networkVector(from + at));
}

/** What a window's words add to each hidden unit. */
function projectWindow(out: usize, words: usize, inputs: usize): void {
  const bytes: usize = 2 * <usize> cell(0, Shape.Embedding), count = cell(0, Shape.Window);
  for (let i = 0; i < count; i++) {
    copyEmbedding(inputs + bytes * <usize> i, Shape.SourceEmbeddings, get(words, i), bytes);
  }
  const all = bytes * <usize> count;
  multiply(out, arrayOf(Shape.WindowWeights), cell(0, Shape.Hidden), all, inputs, all);
}

/**
 * What a query's history adds. Few words fill most histories, so what each adds in each place is
 * cached: a key for every slot, and then their sums.
 */
function projectHistory(out: usize, query: usize, input: usize): void {
  const history = cell(0, Shape.History),
    head = get(query, Query.Head),
    units = cell(0, Shape.Hidden);
  const bytes: usize = 2 * <usize> cell(0, Shape.Embedding), stride = bytes * <usize> history;
  const size: usize = 4 * <usize> units;
  memory.fill(out, 0, size);
  for (let i = 0; head !== Head.Lexical && i < history; i++) {
    const word = get(query, Query.History + i), key = (word * Head.Size + head) * history + i + 1;
    const slot = <usize> ((<u32> key * 0x9e3779b1) >> clz<u32>(CACHED_SUMS - 1));
    const sums = 4 * CACHED_SUMS + slot * size;
    if (load<i32>(4 * slot) !== key) {
      store<i32>(4 * slot, key);
      const weights = arrayOf(Shape.HistoryWeights) + <usize> (head * units) * stride +
        bytes * <usize> i;
      copyEmbedding(input, Shape.TargetEmbeddings, word, bytes);
      multiply(sums, weights, units, stride, input, bytes);
    }
    for (let at: usize = 0; at < size; at += 16) {
      v128.store(out + at, i32x4.add(v128.load(out + at), v128.load(sums + at)));
    }
  }
}

/** Lists the units that are not 0, and their values, in 16 bits each. Returns an even count. */
function activate(hidden: usize, window: usize, history: usize): i32 {
  let count: usize = 1;
  i32.store16(hidden, 0);
  i32.store16(hidden, 1 << UNIT_BITS, VALUES);
  for (let unit = 1, units = cell(0, Shape.Hidden); unit < units; unit++) {
    const value = (get(window, unit) + get(history, unit)) >> WEIGHT_BITS;
    i32.store16(hidden + 2 * count, unit);
    i32.store16(hidden + 2 * count, min(value, i16.MAX_VALUE), VALUES);
    count += <usize> (value > 0);
  }
  i32.store16(hidden + 2 * count, 0);
  i32.store16(hidden + 2 * count, 0, VALUES);
  return <i32> (count + 1) & ~1;
}

/** Sixteen outputs at a time, from two active units at a time. */
function spread(logits: usize, matrix: usize, count: i32, hidden: usize, active: i32): void {
  const stride: usize = 2 * <usize> ((count + 15) & ~15), end = hidden + 2 * <usize> active;
  for (let column = matrix; column < matrix + stride; column += 32, logits += 64) {
    let a = i32x4.splat(0), b = a, c = a, d = a;
    for (let at = hidden; at < end; at += 4) {
      const units = load<u32>(at), values = v128.load32_splat(at, VALUES);
      const first = column + stride * (units & 0xffff), second = column + stride * (units >> 16);
      let x = networkVector(first), y = networkVector(second);
      a = i32x4.add(a, i32x4.dot_i16x8_s(values, i16x8.shuffle(x, y, 0, 8, 1, 9, 2, 10, 3, 11)));
      b = i32x4.add(b, i32x4.dot_i16x8_s(values, i16x8.shuffle(x, y, 4, 12, 5, 13, 6, 14, 7, 15)));
      x = networkVector(first + 16);
      y = networkVector(second + 16);
      c = i32x4.add(c, i32x4.dot_i16x8_s(values, i16x8.shuffle(x, y, 0, 8, 1, 9, 2, 10, 3, 11)));
      d = i32x4.add(d, i32x4.dot_i16x8_s(values, i16x8.shuffle(x, y, 4, 12, 5, 13, 6, 14, 7, 15)));
    }
    v128.store(logits, a);
    v128.store(logits, b, 16);
    v128.store(logits, c, 32);
    v128.store(logits, d, 48);
  }
}

/** Of a sum of powers, which is at least that of the largest term, 1. */
function logarithm(sum: i32): i32 {
  const whole = 32 - clz(sum) - POWER_BITS, fraction = sum >> whole, powers = arrayOf(Shape.Powers);
  let step = 0;
  for (let half = STEPS >> 1; half > 0; half >>= 1) {
    if (cell(powers, step + half) >= fraction) step += half;
  }
  return (whole << SCORE_BITS) - step;
}

/** Writes the logits of one of the `Outputs`, and returns the logarithm of their sum. */
function normalise(outputs: i32, count: i32, hidden: usize, active: i32, logits: usize): i32 {
  const powers = arrayOf(Shape.Powers);
  spread(logits, 4 * <usize> cell(arrayOf(Shape.Outputs), outputs), count, hidden, active);
  let most = i32.MIN_VALUE, sum = 0;
  for (let i = 0; i < count; i++) most = max(most, get(logits, i) >> LOGIT_SHIFT);
  for (let i = 0; i < count; i++) {
    const loss = most - (get(logits, i) >> LOGIT_SHIFT);
    sum += cell(powers, loss & (STEPS - 1)) >> min(loss >> SCORE_BITS, 31);
  }
  return most + logarithm(sum);
}

/** The log probability of a word, given its class. */
function withinClass(word: i32, wordClass: i32, hidden: usize, active: i32, logits: usize): i32 {
  const first = cell(arrayOf(Shape.FirstWord), wordClass);
  const count = cell(arrayOf(Shape.FirstWord), wordClass + 1) - first;
  if (count === 1) return 0;
  const total = normalise(1 + wordClass, count, hidden, active, logits);
  return (get(logits, word - first) >> LOGIT_SHIFT) - total;
}

function differInWordAlone(a: usize, b: usize, size: i32): bool {
  for (let field = 0; field < size; field++) {
    if (field !== Query.Word && get(a, field) !== get(b, field)) return false;
  }
  return true;
}

/**
 * Links each query to the next that differs in its word alone, since they share their hidden units.
 * `table` has two slots for each query, and gets the first of every chain. Both count from 1.
 */
function chain(queries: usize, count: i32, size: i32, links: usize, table: usize): void {
  memory.fill(table, 0, 8 * <usize> count);
  for (let i = 0; i < count; i++) {
    const query = queries + 4 * <usize> (i * size);
    let hash: u32 = 0;
    for (let field = 0; field < size; field++) {
      if (field !== Query.Word) hash = (hash ^ get(query, field)) * 0x9e3779b1;
    }
    let slot = <i32> (<u64> hash * <u64> (2 * count) >> 32), other = get(table, slot);
    while (other && !differInWordAlone(query, queries + 4 * <usize> ((other - 1) * size), size)) {
      other = get(table, slot = (slot + 1) % (2 * count));
    }
    store<i32>(links + 4 * <usize> i, other);
    store<i32>(table + 4 * <usize> slot, i + 1);
  }
}

export function score(request: usize, scores: usize, scratch: usize): void {
  const window = <usize> cell(0, Shape.Window), units = <usize> cell(0, Shape.Hidden);
  const size = Query.History + cell(0, Shape.History), count = get(request, Request.Queries);
  const windows = <usize> get(request, Request.Windows), firstWindow = request + 4 * Request.Size;
  const hidden = scratch, own = hidden + 2 * VALUES, ofClasses = own + 4 * MOST_HIDDEN;
  const ofWords = ofClasses + 4 * LARGEST_CLASS, inputs = ofWords + 4 * LARGEST_CLASS;
  const sums = inputs + 2 * <usize> cell(0, Shape.Embedding) * window;
  const links = sums + 4 * units * windows, table = links + 4 * <usize> count;
  for (let i: usize = 0; i < windows; i++) {
    projectWindow(sums + 4 * units * i, firstWindow + 4 * window * i, inputs);
  }
  const queries = firstWindow + 4 * window * windows;
  chain(queries, count, size, links, table);
  for (let slot = 0; slot < 2 * count; slot++) {
    let i = get(table, slot) - 1;
    if (i < 0) continue;
    const query = queries + 4 * <usize> (i * size);
    projectHistory(own, query, inputs);
    const active = activate(hidden, sums + 4 * units * <usize> get(query, Query.Window), own);
    const total = normalise(0, cell(0, Shape.Classes), hidden, active, ofClasses);
    for (; i >= 0; i = get(links, i) - 1) {
      const word = get(queries, i * size + Query.Word),
        wordClass = cell(arrayOf(Shape.ClassOf), word);
      const ofClass = (get(ofClasses, wordClass) >> LOGIT_SHIFT) - total;
      store<i32>(
        scores + 4 * <usize> i,
        ofClass + withinClass(word, wordClass, hidden, active, ofWords),
      );
    }
  }
}
