// The operations of src/train/neural/operations.ts. Most hidden units are 0, so products skip
// zeros. train.wgsl is its twin.
import { Example, Group, Kind, Operation } from "./layout";

const CELL: usize = 4, TERM: usize = 8;
const SQUARES_KEPT: f32 = 0.99, LEAST_SQUARE: f32 = 1e-8;

// @inline
function get(record: usize, field: i32): usize {
  return <usize> load<i32>(record + CELL * <usize> field);
}

// @inline
/** An address or a length, in bytes. */
function bytes(record: usize, field: i32): usize {
  return CELL * get(record, field);
}

// @inline
function rateOf(operation: usize): f32 {
  return load<f32>(operation + CELL * Operation.Rate);
}

// @inline
/**
 * Writes a term, a factor with the address of a row, and keeps it unless the factor is 0. Returns
 * the list's end.
 */
function addTerm(end: usize, factor: f32, row: usize): usize {
  store<f32>(end, factor);
  store<u32>(end, <u32> row, 4);
  return end + TERM * <usize> (reinterpret<u32>(factor) << 1 !== 0);
}

// @inline
function addScaled(sum: v128, factor: v128, row: v128): v128 {
  return f32x4.add(sum, f32x4.mul(factor, row));
}

/** The sum of some terms' rows, for 32 columns from `column` on, or for the last 16. */
function combine(out: usize, terms: usize, end: usize, column: usize, width: usize): void {
  let a = f32x4.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
  out += column;
  if (column + 64 === width) {
    for (; terms < end; terms += TERM) {
      const factor = v128.load32_splat(terms), row = <usize> load<u32>(terms, 4) + column;
      a = addScaled(a, factor, v128.load(row));
      b = addScaled(b, factor, v128.load(row, 16));
      c = addScaled(c, factor, v128.load(row, 32));
      d = addScaled(d, factor, v128.load(row, 48));
    }
  } else {
    for (; terms < end; terms += TERM) {
      const factor = v128.load32_splat(terms), row = <usize> load<u32>(terms, 4) + column;
      a = addScaled(a, factor, v128.load(row));
      b = addScaled(b, factor, v128.load(row, 16));
      c = addScaled(c, factor, v128.load(row, 32));
      d = addScaled(d, factor, v128.load(row, 48));
      e = addScaled(e, factor, v128.load(row, 64));
      f = addScaled(f, factor, v128.load(row, 80));
      g = addScaled(g, factor, v128.load(row, 96));
      h = addScaled(h, factor, v128.load(row, 112));
    }
    v128.store(out, e, 64);
    v128.store(out, f, 80);
    v128.store(out, g, 96);
    v128.store(out, h, 112);
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

function combineRow(out: usize, terms: usize, end: usize, width: usize): void {
  for (let column: usize = 0; column < width; column += 128) {
    combine(out, terms, end, column, width);
  }
}

// @inline
function total(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// @inline
function dot(left: usize, right: usize, width: usize): v128 {
  let a = f32x4.splat(0), b = a;
  for (const end = left + width; left < end; left += 64, right += 64) {
    a = addScaled(a, v128.load(left), v128.load(right));
    b = addScaled(b, v128.load(left, 16), v128.load(right, 16));
    a = addScaled(a, v128.load(left, 32), v128.load(right, 32));
    b = addScaled(b, v128.load(left, 48), v128.load(right, 48));
  }
  return f32x4.add(a, b);
}

// @inline
/** Drops each of four cells by a hash of its address, and scales up the others. */
function dropOut(values: v128, address: usize, seed: usize, rate: f32): v128 {
  let bits = i32x4.add(i32x4.splat(<i32> (address / CELL + seed)), i32x4(0, 1, 2, 3));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x21f0aaad));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x735a2d97));
  const kept = i32x4.ge_s(i32x4.shr_u(bits, 16), i32x4.splat(<i32> (rate * 65536)));
  return v128.and(f32x4.mul(values, f32x4.splat(1 / (1 - rate))), kept);
}

// @inline
/** For arguments up to 0. */
function exp(x: v128): v128 {
  const bits = f32x4.mul(f32x4.pmax(x, f32x4.splat(-40)), f32x4.splat(Mathf.LOG2E));
  const whole = f32x4.nearest(bits),
    rest = f32x4.mul(f32x4.sub(bits, whole), f32x4.splat(Mathf.LN2));
  let series = addScaled(f32x4.splat(<f32> 1 / 24), rest, f32x4.splat(<f32> 1 / 120));
  series = addScaled(f32x4.splat(<f32> 1 / 6), rest, series);
  series = addScaled(f32x4.splat(0.5), rest, series);
  series = addScaled(f32x4.splat(1), rest, addScaled(f32x4.splat(1), rest, series));
  return i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 23));
}

/** Turns `count` logits, in a row of `width` bytes, into the gradient of the chosen one's loss. */
function softmaxGradient(logits: usize, count: usize, width: usize, chosen: usize): void {
  const end = logits + width;
  for (let at = logits + CELL * count; at < end; at += CELL) store<f32>(at, -1e30);
  let most = v128.load(logits), sum = f32x4.splat(0);
  for (let at = logits; at < end; at += 16) most = f32x4.pmax(most, v128.load(at));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 2, 3, 0, 1));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 1, 0, 3, 2));
  for (let at = logits; at < end; at += 16) {
    const power = exp(f32x4.sub(v128.load(at), most));
    v128.store(at, power);
    sum = f32x4.add(sum, power);
  }
  const share = f32x4.splat(1 / total(sum)), least = f32x4.splat(1e-7);
  for (let at = logits; at < end; at += 16) {
    // Squares of less would be subnormal, and slow.
    const probability = f32x4.mul(v128.load(at), share);
    v128.store(at, v128.and(probability, f32x4.gt(probability, least)));
  }
  store<f32>(logits + CELL * chosen, load<f32>(logits + CELL * chosen) - 1);
}

function transpose(operation: usize, from: usize, to: usize): void {
  const width = bytes(operation, Operation.Width), stride = bytes(operation, Operation.Count);
  const out = bytes(operation, Operation.Out);
  for (
    let at: usize = 0, row = bytes(operation, Operation.In);
    at < width;
    at += CELL, row += stride
  ) {
    for (let i = from; i < to; i++) store<f32>(out + i * width + at, load<f32>(row + CELL * i));
  }
}

function embed(operation: usize, slot: usize): void {
  const width = bytes(operation, Operation.Width),
    out = bytes(operation, Operation.Out) + slot * width;
  const row = bytes(operation, Operation.With) +
    width * get(bytes(operation, Operation.In), <i32> slot);
  const seed = get(operation, Operation.Seed), rate = rateOf(operation);
  for (let at: usize = 0; at < width; at += 16) {
    v128.store(out + at, dropOut(v128.load(row + at), out + at, seed, rate));
  }
}

/**
 * The rows go through each block of columns together, so that its part of With stays in the cache.
 */
function multiply(operation: usize, from: usize, to: usize, scratch: usize): void {
  const width = bytes(operation, Operation.Width), inner = get(operation, Operation.Inner);
  const step = bytes(operation, Operation.InnerStep),
    starts = scratch,
    out = bytes(operation, Operation.Out);
  let end = starts + CELL * (to - from + 1);
  store<u32>(starts, <u32> end);
  for (let i = from; i < to; i++) {
    let factor = bytes(operation, Operation.In) + i * bytes(operation, Operation.RowStep);
    let row = bytes(operation, Operation.With);
    for (let k: usize = 0; k < inner; k++, factor += step, row += width) {
      end = addTerm(end, load<f32>(factor), row);
    }
    store<u32>(starts + CELL * (i - from + 1), <u32> end);
  }
  for (let column: usize = 0; column < width; column += 128) {
    for (let i = from; i < to; i++) {
      combine(
        out + i * width,
        get(starts, <i32> (i - from)),
        get(starts, <i32> (i - from + 1)),
        column,
        width,
      );
    }
  }
}

function activate(operation: usize, item: usize): void {
  const width = bytes(operation, Operation.Width),
    out = bytes(operation, Operation.Out) + item * width;
  const example = bytes(operation, Operation.Table) + item * CELL * Example.Size;
  const window = bytes(operation, Operation.With) + width * get(example, Example.Window);
  const history = bytes(operation, Operation.In) + item * width;
  const hasHistory = item < get(operation, Operation.Inner);
  const seed = get(operation, Operation.Seed), rate = rateOf(operation);
  for (let at: usize = 0; at < width; at += 16) {
    let sum = v128.load(window + at);
    if (hasHistory) sum = f32x4.add(sum, v128.load(history + at));
    v128.store(out + at, dropOut(f32x4.pmax(f32x4.splat(0), sum), out + at, seed, rate));
  }
  store<f32>(out, 1);
}

// @inline
function paddedBytes(words: usize): usize {
  return CELL * ((words + 15) & ~15);
}

function predict(operation: usize, item: usize, scratch: usize): void {
  const width = bytes(operation, Operation.Width), classes = bytes(operation, Operation.Inner);
  const hidden = bytes(operation, Operation.In) + item * width,
    out = bytes(operation, Operation.Out) + item * width;
  const example = bytes(operation, Operation.Table) + item * CELL * Example.Size;
  const classOutputs = bytes(operation, Operation.With),
    wordOutputs = bytes(example, Example.Outputs);
  const ofClasses = bytes(operation, Operation.Extra) + item * classes;
  const ofWords = bytes(example, Example.LogitGradients), count = get(example, Example.Words);
  const words = count > 1 ? paddedBytes(count) : 0;
  // Each active unit as a term: with its offset, with its row of the classes, and with that of the
  // words.
  const units = scratch, distance = 2 * width + TERM;
  let end = units;
  for (let at: usize = 0; at < width; at += CELL) {
    end = addTerm(end, load<f32>(hidden + at), at / CELL);
  }
  for (let term = units; term < end; term += TERM) {
    addTerm(term + distance, load<f32>(term), classOutputs + get(term, 1) * classes);
    addTerm(term + 2 * distance, load<f32>(term), wordOutputs + get(term, 1) * words);
  }
  combineRow(ofClasses, units + distance, end + distance, classes);
  softmaxGradient(ofClasses, classes / CELL, classes, get(example, Example.Class));
  combineRow(ofWords, units + 2 * distance, end + 2 * distance, words);
  if (words > 0) softmaxGradient(ofWords, count, words, get(example, Example.Word));
  for (let at: usize = 0; at < width; at += 16) v128.store(out + at, f32x4.splat(0));
  const scale: f32 = 1 / (1 - rateOf(operation));
  for (let term = units + TERM; term < end; term += TERM) {
    const sum = f32x4.add(
      dot(ofClasses, get(term + distance, 1), classes),
      dot(ofWords, get(term + 2 * distance, 1), words),
    );
    store<f32>(out + bytes(term, 1), scale * total(sum));
  }
}

function gatherOutputs(operation: usize, group: usize, scratch: usize): void {
  const width = bytes(operation, Operation.Width), words = bytes(group, Group.Width);
  const hidden = bytes(operation, Operation.In), examples = bytes(operation, Operation.With);
  const first = bytes(group, Group.First), last = bytes(group, Group.End);
  for (
    let unit: usize = 0, out = bytes(group, Group.Address);
    unit < width;
    unit += CELL, out += words
  ) {
    let end = scratch;
    for (let member = first; member < last; member += CELL) {
      const item = get(member, 0), example = examples + item * CELL * Example.Size;
      end = addTerm(
        end,
        load<f32>(hidden + item * width + unit),
        bytes(example, Example.LogitGradients),
      );
    }
    combineRow(out, scratch, end, words);
  }
}

function sum(operation: usize, group: usize): void {
  const width = bytes(operation, Operation.Width), scale = f32x4.splat(1 / (1 - rateOf(operation)));
  const rows = bytes(operation, Operation.In), gates = bytes(operation, Operation.With);
  const first = bytes(group, Group.First),
    last = bytes(group, Group.End),
    out = bytes(group, Group.Address);
  for (let at: usize = 0; at < width; at += 16) {
    let lanes = f32x4.splat(0);
    for (let member = first; member < last; member += CELL) {
      const cell = get(member, 0) * width + at;
      lanes = f32x4.add(
        lanes,
        v128.and(v128.load(rows + cell), f32x4.ne(v128.load(gates + cell), f32x4.splat(0))),
      );
    }
    v128.store(out + at, f32x4.mul(lanes, scale));
  }
}

function update(operation: usize, group: usize): void {
  const gradients = bytes(operation, Operation.In), squares = bytes(operation, Operation.With);
  const rate = f32x4.splat(rateOf(operation)), start = bytes(group, Group.Address);
  for (let at = start, end = start + bytes(group, Group.Width); at < end; at += 16) {
    const gradient = v128.load(at + gradients);
    const fresh = addScaled(f32x4.splat(LEAST_SQUARE), gradient, gradient);
    const square = addScaled(
      f32x4.mul(fresh, f32x4.splat(1 - SQUARES_KEPT)),
      f32x4.splat(SQUARES_KEPT),
      v128.load(at + squares),
    );
    v128.store(at + squares, square);
    v128.store(
      at,
      f32x4.sub(v128.load(at), f32x4.div(f32x4.mul(rate, gradient), f32x4.sqrt(square))),
    );
  }
}

/** Does the items from `from` up to `to`. The two addresses count bytes. */
export function run(operation: usize, from: usize, to: usize, scratch: usize): void {
  const kind = <i32> get(operation, Operation.Kind);
  if (kind === Kind.Transpose) transpose(operation, from, to);
  else if (kind === Kind.Multiply) multiply(operation, from, to, scratch);
  else {
    for (let item = from; item < to; item++) {
      const group = bytes(operation, Operation.Table) + item * CELL * Group.Size;
      if (kind === Kind.Embed) embed(operation, item);
      else if (kind === Kind.Activate) activate(operation, item);
      else if (kind === Kind.Predict) predict(operation, item, scratch);
      else if (kind === Kind.GatherOutputs) gatherOutputs(operation, group, scratch);
      else if (kind === Kind.Sum) sum(operation, group);
      else update(operation, group);
    }
  }
}
