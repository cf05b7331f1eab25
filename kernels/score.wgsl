// Gives each candidate of a round its score and its new state, as src/score/cpu.ts does. All
// arithmetic is on integers, so the two agree to the bit. src/score/gpu_round.ts has the layouts.

@group(1) @binding(0) var<storage, read> requests: array<i32>;
@group(1) @binding(1) var<storage, read_write> results: array<i32>;

// floor(correction * weight / 2^20), as in src/model/fixed_point.ts, from products that fit 32 bits.
fn weighLm(correction: i32, weight: i32) -> i32 {
  let bounded = clamp(correction, -MAX_CORRECTION, MAX_CORRECTION);
  let low = bounded & 0xfffff;
  let lowProduct = low * (weight >> 11u) + ((low * (weight & 0x7ff)) >> 11u);
  return (bounded >> 20u) * weight + (lowProduct >> 9u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let candidate = i32(id.x);
  if candidate >= requests[HEADER_COUNT] {
    return;
  }
  if candidate == 0 {
    results[HEADER_STAMP] = requests[HEADER_STAMP];
  }
  let request = HEADER_SIZE + candidate * REQUEST_SIZE;
  let result = HEADER_SIZE + candidate * (1 + STATE_SIZE);
  let rule = RULES + requests[request + REQUEST_RULE] * RULE_SIZE;
  let childStates = requests[request + REQUEST_STATES];
  var score = load(rule + RULE_SCORE);
  var step = CODE + load(rule + RULE_PROGRAM);

  for (var model = 0; model < LM_COUNT; model++) {
    let lm = languageModel(model);
    var out = result + 1 + model * LM_STATE_SIZE;
    results[out + LM_STATE_SIZE - 2] = EMPTY_LEFT;
    results[out + LM_STATE_SIZE - 1] = ROOT;
    var fragment = Fragment(EMPTY_LEFT, ROOT, 0);
    loop {
      let symbol = load(step);
      step++;
      if symbol == TARGET_END || symbol == TARGET_GAP {
        results[out] = fragment.left;
        results[out + 1] = fragment.right;
        if symbol == TARGET_END {
          break;
        }
        out += 2;
        fragment = Fragment(EMPTY_LEFT, ROOT, fragment.score);
        continue;
      }
      var left = symbol;
      var right: i32;
      if symbol >= 0 {
        right = load(step);
        step++;
      } else {
        let childBlock = FIRST_CHILD - symbol;
        let state = childStates + (childBlock >> 1u) * STATE_SIZE + model * LM_STATE_SIZE +
          (childBlock & 1) * 2;
        left = requests[state];
        right = requests[state + 1];
      }
      appendFragment(lm, &fragment, left, right);
    }
    score += weighLm(fragment.score, lm.weight);
  }
  results[result] = score;
}
