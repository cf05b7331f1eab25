// The twin of score.ts. src/search/gpu/network.ts lays a batch out, and dispatches `projectWindow` with a
// workgroup for each window, then `scoreQuery` with one for each query.

const STEPS = 1 << u32(SCORE_BITS);
const LOGIT_SHIFT = u32(UNIT_BITS + WEIGHT_BITS - SCORE_BITS);

var<workgroup> hiddenUnits: array<i32, MOST_HIDDEN>;
var<workgroup> logits: array<i32, LARGEST_CLASS>;

fn networkStart() -> i32 {
  return networksStart() + argument(DISPATCH_NETWORK);
}

fn shapeOf(field: i32) -> i32 {
  return load(networkStart() + field);
}

fn arrayOf(field: i32) -> i32 {
  return networkStart() + shapeOf(field);
}

fn halves(cell: i32) -> vec2i {
  return vec2i((cell << 16u) >> 16u, cell >> 16u);
}

// What the words at an address of the arena add to a hidden unit.
fn project(unit: i32, weights: i32, embeddings: i32, words: i32, wordCount: i32) -> i32 {
  let cells = shapeOf(SHAPE_EMBEDDING) / 2;
  var sum = 0;
  for (var i = 0; i < wordCount; i++) {
    let row = weights + (unit * wordCount + i) * cells;
    let embedding = embeddings + arena[words + i] * cells;
    for (var at = 0; at < cells; at += 2) {
      sum += dot(halves(load(row + at)), halves(load(embedding + at))) +
        dot(halves(load(row + at + 1)), halves(load(embedding + at + 1)));
    }
  }
  return sum;
}

@compute @workgroup_size(NETWORK_LANES)
fn projectWindow(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  let window = shapeOf(SHAPE_WINDOW);
  let units = shapeOf(SHAPE_HIDDEN);
  let words = argument(DISPATCH_FIRST) + i32(group.x) * window;
  lane = i32(index);
  for (var unit = lane; unit < units; unit += NETWORK_LANES) {
    arena[argument(DISPATCH_SCRATCH) + i32(group.x) * units + unit] =
      project(unit, arrayOf(SHAPE_WINDOW_WEIGHTS), arrayOf(SHAPE_SOURCE_EMBEDDINGS), words, window);
  }
  endWorkgroup();
}

fn logarithm(sum: i32) -> i32 {
  let whole = 32 - countLeadingZeros(sum) - POWER_BITS;
  var steps = 0;
  for (var half = STEPS >> 1u; half > 0; half >>= 1u) {
    if load(arrayOf(SHAPE_POWERS) + steps + half) >= sum >> u32(whole) {
      steps += half;
    }
  }
  return (whole << u32(SCORE_BITS)) - steps;
}

// The log probability of one of `size` outputs, among one of the `Outputs`. Only the first lane gets it.
fn choose(outputs: i32, size: i32, chosen: i32) -> i32 {
  let matrix = networkStart() + load(arrayOf(SHAPE_OUTPUTS) + outputs);
  let stride = ((size + 15) & ~15) / 2;
  workgroupBarrier();
  for (var cell = lane; size > 1 && 2 * cell < size; cell += NETWORK_LANES) {
    var sums = vec2i();
    for (var unit = 0; unit < shapeOf(SHAPE_HIDDEN); unit++) {
      if hiddenUnits[unit] != 0 {
        sums += halves(load(matrix + unit * stride + cell)) * hiddenUnits[unit];
      }
    }
    logits[2 * cell] = sums.x >> LOGIT_SHIFT;
    logits[2 * cell + 1] = sums.y >> LOGIT_SHIFT;
  }
  workgroupBarrier();
  if lane > 0 || size == 1 {
    return 0;
  }
  var most = logits[0];
  for (var i = 1; i < size; i++) {
    most = max(most, logits[i]);
  }
  var sum = 0;
  for (var i = 0; i < size; i++) {
    let loss = most - logits[i];
    sum += load(arrayOf(SHAPE_POWERS) + (loss & (STEPS - 1))) >> u32(min(loss >> u32(SCORE_BITS), 31));
  }
  return logits[chosen] - most - logarithm(sum);
}

@compute @workgroup_size(NETWORK_LANES)
fn scoreQuery(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  let history = shapeOf(SHAPE_HISTORY);
  let units = shapeOf(SHAPE_HIDDEN);
  let query = argument(DISPATCH_FIRST) + i32(group.x) * (QUERY_HISTORY + history);
  let head = fieldOf(query, QUERY_HEAD);
  let weights = arrayOf(SHAPE_HISTORY_WEIGHTS) + head * history * units * shapeOf(SHAPE_EMBEDDING) / 2;
  lane = i32(index);
  for (var unit = lane; unit < units; unit += NETWORK_LANES) {
    var sum = arena[argument(DISPATCH_SCRATCH) + fieldOf(query, QUERY_WINDOW) * units + unit];
    if head != HEAD_LEXICAL {
      sum += project(unit, weights, arrayOf(SHAPE_TARGET_EMBEDDINGS), query + QUERY_HISTORY, history);
    }
    hiddenUnits[unit] = select(clamp(sum >> u32(WEIGHT_BITS), 0, 32767), 1 << u32(UNIT_BITS), unit == 0);
  }
  let word = fieldOf(query, QUERY_WORD);
  let classes = shapeOf(SHAPE_CLASSES);
  let wordClass = load(arrayOf(SHAPE_CLASS_OF) + word);
  let first = load(arrayOf(SHAPE_FIRST_WORD) + wordClass);
  let size = load(arrayOf(SHAPE_FIRST_WORD) + wordClass + 1) - first;
  let ofClass = choose(0, classes, wordClass);
  let ofWord = choose(1 + wordClass, size, word - first);
  if lane == 0 {
    arena[argument(DISPATCH_RESULTS) + i32(group.x)] = ofClass + ofWord;
  }
  endWorkgroup();
}
