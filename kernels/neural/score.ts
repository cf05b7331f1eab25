// Scores the queries of a request; src/neural/network.ts has the model. score.wgsl is its twin.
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

const STEPS = 1 << SCORE_BITS;

// @inline
function get(record: usize, field: i32): i32 {
  return load<i32>(record + 4 * <usize> field);
}

// @inline
function arrayOf(field: i32): usize {
  return 4 * <usize> get(0, field);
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
    i32x4.dot_i16x8_s(low, v128.load(row)),
    i32x4.dot_i16x8_s(high, v128.load(row, 16)),
  );
  return i32x4.add(sum, products);
}

/** Rows that are `stride` apart times a vector of `bytes`. It goes on to a multiple of four rows. */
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

/** What a window's words add to each hidden unit. */
function projectWindow(out: usize, words: usize, inputs: usize): void {
  const bytes: usize = 2 * <usize> get(0, Shape.Embedding), count = get(0, Shape.Window);
  for (let i = 0; i < count; i++) {
    const from = arrayOf(Shape.SourceEmbeddings) + bytes * <usize> get(words, i);
    memory.copy(inputs + bytes * <usize> i, from, bytes);
  }
  const all = bytes * <usize> count;
  multiply(out, arrayOf(Shape.WindowWeights), get(0, Shape.Hidden), all, inputs, all);
}

/**
 * What a query's history adds. Few words fill most histories, so what each adds in each place is
 * cached: a key for every slot, and then their sums.
 */
function projectHistory(out: usize, query: usize, cache: usize): void {
  const history = get(0, Shape.History),
    head = get(query, Query.Head),
    units = get(0, Shape.Hidden);
  const bytes: usize = 2 * <usize> get(0, Shape.Embedding), stride = bytes * <usize> history;
  const size: usize = 4 * <usize> units;
  memory.fill(out, 0, size);
  for (let i = 0; head !== Head.Lexical && i < history; i++) {
    const word = get(query, Query.History + i), key = (word * Head.Size + head) * history + i + 1;
    const slot = <usize> ((<u32> key * 0x9e3779b1) >> clz<u32>(CACHED_SUMS - 1));
    const sums = cache + 4 * CACHED_SUMS + slot * size;
    if (load<i32>(cache + 4 * slot) !== key) {
      store<i32>(cache + 4 * slot, key);
      const weights = arrayOf(Shape.HistoryWeights) + <usize> (head * units) * stride +
        bytes * <usize> i;
      multiply(
        sums,
        weights,
        units,
        stride,
        arrayOf(Shape.TargetEmbeddings) + bytes * <usize> word,
        bytes,
      );
    }
    for (let at: usize = 0; at < size; at += 16) {
      v128.store(out + at, i32x4.add(v128.load(out + at), v128.load(sums + at)));
    }
  }
}

function activate(hidden: usize, window: usize, history: usize): void {
  const bytes: usize = 4 * <usize> get(0, Shape.Hidden);
  for (let at: usize = 0; at < bytes; at += 32) {
    const low = i32x4.add(v128.load(window + at), v128.load(history + at));
    const high = i32x4.add(v128.load(window + at, 16), v128.load(history + at, 16));
    const units = i16x8.narrow_i32x4_s(
      i32x4.shr_s(low, WEIGHT_BITS),
      i32x4.shr_s(high, WEIGHT_BITS),
    );
    v128.store(hidden + at / 2, i16x8.max_s(units, i16x8.splat(0)));
  }
  i32.store16(hidden, 1 << UNIT_BITS);
}

/** Of a sum of powers, which is at least that of the largest term, 1. */
function logarithm(sum: i32): i32 {
  const whole = 32 - clz(sum) - POWER_BITS, fraction = sum >> whole, powers = arrayOf(Shape.Powers);
  let step = 0;
  for (let half = STEPS >> 1; half > 0; half >>= 1) {
    if (get(powers, step + half) >= fraction) step += half;
  }
  return (whole << SCORE_BITS) - step;
}

/** The log probability of one of `count` outputs from `first` on. */
function choose(first: i32, count: i32, chosen: i32, hidden: usize, logits: usize): i32 {
  if (count === 1) return 0;
  const bytes: usize = 2 * <usize> get(0, Shape.Hidden),
    shift = UNIT_BITS + WEIGHT_BITS - SCORE_BITS;
  multiply(logits, arrayOf(Shape.Outputs) + bytes * <usize> first, count, bytes, hidden, bytes);
  const powers = arrayOf(Shape.Powers);
  let most = i32.MIN_VALUE, sum = 0;
  for (let i = 0; i < count; i++) most = max(most, get(logits, i) >> shift);
  for (let i = 0; i < count; i++) {
    const loss = most - (get(logits, i) >> shift);
    sum += get(powers, loss & (STEPS - 1)) >> min(loss >> SCORE_BITS, 31);
  }
  return (get(logits, chosen) >> shift) - most - logarithm(sum);
}

export function score(request: usize, scores: usize, scratch: usize, cache: usize): void {
  const window = get(0, Shape.Window),
    history = get(0, Shape.History),
    classes = get(0, Shape.Classes);
  const embeddingBytes = 2 * <usize> get(0, Shape.Embedding), units = <usize> get(0, Shape.Hidden);
  const hidden = scratch, own = hidden + 4 * MOST_HIDDEN, logits = own + 4 * MOST_HIDDEN;
  const inputs = logits + 4 * LARGEST_CLASS,
    sums = inputs + embeddingBytes * <usize> window;
  let at = request + 4 * Request.Size;
  for (let i = 0; i < get(request, Request.Windows); i++, at += 4 * <usize> window) {
    projectWindow(sums + 4 * units * <usize> i, at, inputs);
  }
  for (
    let i = 0;
    i < get(request, Request.Queries);
    i++, at += 4 * <usize> (Query.History + history)
  ) {
    const word = get(at, Query.Word);
    projectHistory(own, at, cache);
    activate(hidden, sums + 4 * units * <usize> get(at, Query.Window), own);
    const wordClass = get(arrayOf(Shape.ClassOf), word),
      first = get(arrayOf(Shape.FirstWord), wordClass);
    const size = get(arrayOf(Shape.FirstWord), wordClass + 1) - first;
    store<i32>(
      scores + 4 * <usize> i,
      choose(0, classes, wordClass, hidden, logits) +
        choose(classes + first, size, word - first, hidden, logits),
    );
  }
}
