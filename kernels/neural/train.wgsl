// The twin of train.ts, with a workgroup for each item, whose lanes share its columns.

const LANES = 64;
const SQUARES_KEPT = 0.99;
const LEAST_SQUARE = 1e-8;

// Integers, since a device may flush those that it takes for tiny floats.
@group(0) @binding(0) var<storage, read_write> cells: array<i32>;
@group(0) @binding(1) var<uniform> operation: array<vec4i, 4>;
@group(0) @binding(2) var<storage, read_write> finishedWorkgroups: atomic<i32>;

var<workgroup> logits: array<f32, LARGEST_CLASS>;
var<workgroup> classGradients: array<f32, LARGEST_CLASS>;
var<private> lane: i32;

fn argument(field: i32) -> i32 {
  return operation[field >> 2u][field & 3];
}

fn rate() -> f32 {
  return bitcast<f32>(argument(OPERATION_RATE));
}

fn read(address: i32) -> f32 {
  return bitcast<f32>(cells[address]);
}

fn write(address: i32, value: f32) {
  cells[address] = bitcast<i32>(value);
}

fn writeWithDropout(address: i32, value: f32) {
  var bits = u32(address + argument(OPERATION_SEED));
  bits = (bits ^ (bits >> 16u)) * 0x21f0aaadu;
  bits = (bits ^ (bits >> 15u)) * 0x735a2d97u;
  write(address, select(0.0, value / (1.0 - rate()), bits >> 16u >= u32(rate() * 65536.0)));
}

// Leaves the gradient of the chosen logit's loss in `logits` and at `out`.
fn softmaxGradient(hidden: i32, outputs: i32, count: i32, width: i32, chosen: i32, out: i32) {
  for (var j = lane; j < count; j += LANES) {
    var sum = 0.0;
    for (var unit = 0; unit < argument(OPERATION_WIDTH); unit++) {
      sum += read(hidden + unit) * read(outputs + unit * width + j);
    }
    logits[j] = sum;
  }
  workgroupBarrier();
  var most = -1e30;
  var sum = 0.0;
  for (var j = 0; j < count; j++) {
    most = max(most, logits[j]);
  }
  for (var j = 0; j < count; j++) {
    sum += exp(logits[j] - most);
  }
  workgroupBarrier();
  for (var j = lane; j < width; j += LANES) {
    logits[j] = select(0.0, exp(logits[j] - most) / sum - f32(j == chosen), j < count);
    write(out + j, logits[j]);
  }
  workgroupBarrier();
}

fn predict(item: i32) {
  let width = argument(OPERATION_WIDTH);
  let classes = argument(OPERATION_INNER);
  let hidden = argument(OPERATION_IN) + item * width;
  let example = argument(OPERATION_TABLE) + item * EXAMPLE_SIZE;
  let count = select(0, cells[example + EXAMPLE_WORDS], cells[example + EXAMPLE_WORDS] > 1);
  let words = (count + 15) & ~15;
  let outputs = cells[example + EXAMPLE_OUTPUTS];
  let ofClasses = argument(OPERATION_EXTRA) + item * classes;
  softmaxGradient(hidden, argument(OPERATION_WITH), classes, classes, cells[example + EXAMPLE_CLASS], ofClasses);
  for (var j = lane; j < classes; j += LANES) {
    classGradients[j] = logits[j];
  }
  softmaxGradient(hidden, outputs, count, words, cells[example + EXAMPLE_WORD], cells[example + EXAMPLE_LOGIT_GRADIENTS]);
  for (var unit = lane; unit < width; unit += LANES) {
    var sum = 0.0;
    if unit > 0 && read(hidden + unit) != 0.0 {
      for (var j = 0; j < classes; j++) {
        sum += classGradients[j] * read(argument(OPERATION_WITH) + unit * classes + j);
      }
      for (var j = 0; j < count; j++) {
        sum += logits[j] * read(outputs + unit * words + j);
      }
    }
    write(argument(OPERATION_OUT) + item * width + unit, sum / (1.0 - rate()));
  }
}

fn multiply(item: i32, column: i32) -> f32 {
  var sum = 0.0;
  let factors = argument(OPERATION_IN) + item * argument(OPERATION_ROW_STEP);
  for (var k = 0; k < argument(OPERATION_INNER); k++) {
    sum += read(factors + k * argument(OPERATION_INNER_STEP)) *
      read(argument(OPERATION_WITH) + k * argument(OPERATION_WIDTH) + column);
  }
  return sum;
}

// For the operations whose items are rows.
fn writeCell(kind: i32, item: i32, column: i32) {
  let width = argument(OPERATION_WIDTH);
  let out = argument(OPERATION_OUT) + item * width + column;
  if kind == KIND_TRANSPOSE {
    write(out, read(argument(OPERATION_IN) + column * argument(OPERATION_COUNT) + item));
  } else if kind == KIND_EMBED {
    writeWithDropout(out, read(argument(OPERATION_WITH) + cells[argument(OPERATION_IN) + item] * width + column));
  } else if kind == KIND_MULTIPLY {
    write(out, multiply(item, column));
  } else if column == 0 {
    write(out, 1.0);
  } else {
    let window = cells[argument(OPERATION_TABLE) + item * EXAMPLE_SIZE + EXAMPLE_WINDOW];
    var sum = read(argument(OPERATION_WITH) + window * width + column);
    if item < argument(OPERATION_INNER) {
      sum += read(argument(OPERATION_IN) + item * width + column);
    }
    writeWithDropout(out, max(sum, 0.0));
  }
}

// For those whose items are groups.
fn writeGroupCell(kind: i32, group: i32, at: i32) {
  let width = argument(OPERATION_WIDTH);
  let out = cells[group + GROUP_ADDRESS] + at;
  if kind == KIND_UPDATE {
    let gradient = read(out + argument(OPERATION_IN));
    let square = mix(gradient * gradient + LEAST_SQUARE, read(out + argument(OPERATION_WITH)), SQUARES_KEPT);
    write(out + argument(OPERATION_WITH), square);
    write(out, read(out) - rate() * gradient / sqrt(square));
    return;
  }
  let words = cells[group + GROUP_WIDTH];
  var sum = 0.0;
  for (var member = cells[group + GROUP_FIRST]; member < cells[group + GROUP_END]; member++) {
    let item = cells[member];
    if kind == KIND_GATHER_OUTPUTS {
      let gradients = cells[argument(OPERATION_WITH) + item * EXAMPLE_SIZE + EXAMPLE_LOGIT_GRADIENTS];
      sum += read(argument(OPERATION_IN) + item * width + at / words) * read(gradients + at % words);
    } else if read(argument(OPERATION_WITH) + item * width + at) != 0.0 {
      sum += read(argument(OPERATION_IN) + item * width + at) / (1.0 - rate());
    }
  }
  write(out, sum);
}

// A class's outputs are many, so the second dimension of the dispatch shares them by hidden unit.
@compute @workgroup_size(LANES)
fn run(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  let kind = argument(OPERATION_KIND);
  let item = i32(id.x);
  lane = i32(index);
  if kind == KIND_PREDICT {
    predict(item);
  } else if kind < KIND_PREDICT {
    for (var column = lane; column < argument(OPERATION_WIDTH); column += LANES) {
      writeCell(kind, item, column);
    }
  } else {
    let group = argument(OPERATION_TABLE) + item * GROUP_SIZE;
    let width = cells[group + GROUP_WIDTH];
    for (var at = lane; at < width; at += LANES) {
      writeGroupCell(kind, group, i32(id.y) * width + at);
    }
  }
  workgroupBarrier();
  if lane == 0 {
    atomicAdd(&finishedWorkgroups, 1);
  }
}
