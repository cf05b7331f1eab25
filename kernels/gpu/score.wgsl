// Scores candidates by running their rules' programs, as kernels/cpu/score.ts does. All arithmetic
// is on integers, so the two agree to the bit.

// floor(correction * weight / 2^20), as in src/model/fixed_point.ts, from products that fit 32 bits.
fn weighLm(correction: i32, weight: i32) -> i32 {
  let limited = clamp(correction, -MAX_CORRECTION, MAX_CORRECTION);
  let low = limited & 0xfffff;
  let lowProduct = low * (weight >> 11u) + ((low * (weight & 0x7ff)) >> 11u);
  return (limited >> 20u) * weight + (lowProduct >> 9u);
}

fn ruleField(rule: i32, field: i32) -> i32 {
  return load(rule * RANKED_RULE_SIZE + field);
}

fn scoreCandidate(candidate: i32) {
  let rule = sharedField(candidate, CANDIDATE_RULE);
  var step = codeStart() + ruleField(rule, RANKED_RULE_PROGRAM);
  var fit = 0;
  for (var model = 0; model < LM_COUNT; model++) {
    let lm = languageModel(model);
    let firstBlock = model * ONE_LM_SIZE;
    var out = candidate + firstBlock;
    var previous = NONE;
    var fragment = Fragment(EMPTY_LEFT, ROOT, 0);
    setShared(out, CANDIDATE_STATE + ONE_LM_SIZE - FRAGMENT_SIZE, EMPTY_LEFT);
    setShared(out, CANDIDATE_STATE + ONE_LM_SIZE - FRAGMENT_SIZE + 1, ROOT);
    for (var symbol = load(step); symbol != TARGET_END; symbol = load(step)) {
      var nextLeft = symbol;
      var nextRight = ROOT;
      var child = NONE;
      step++;
      if symbol >= 0 {
        nextRight = load(step);
        step++;
      } else if symbol == TARGET_GAP {
        setShared(out, CANDIDATE_STATE, fragment.left);
        setShared(out, CANDIDATE_STATE + 1, fragment.right);
        out += FRAGMENT_SIZE;
        fragment = Fragment(EMPTY_LEFT, ROOT, 0);
        continue;
      } else {
        let childBlock = FIRST_CHILD - symbol;
        child = childAt(candidate, childBlock >> 1u);
        let block = sharedField(child, CHILD_HYPOTHESIS) + firstBlock + (childBlock & 1) * FRAGMENT_SIZE;
        nextLeft = fieldOf(block, HYPOTHESIS_STATE);
        nextRight = fieldOf(block, HYPOTHESIS_STATE + 1);
      }
      if fragment.left == EMPTY_LEFT {
        fragment = Fragment(nextLeft, nextRight, 0);
      } else {
        fragment.score = 0;
        appendFragment(lm, &fragment, nextLeft, nextRight);
        let amount = weighLm(fragment.score, lm.weight);
        fit = clamp(fit + amount, -MAX_LM_SCORE, MAX_LM_SCORE);
        if previous != NONE {
          setShared(previous, CHILD_FIT, sharedField(previous, CHILD_FIT) + amount);
        }
        if child != NONE {
          setShared(child, CHILD_FIT, sharedField(child, CHILD_FIT) + amount);
        }
      }
      previous = child;
    }
    step++;
    setShared(out, CANDIDATE_STATE, fragment.left);
    setShared(out, CANDIDATE_STATE + 1, fragment.right);
  }
  setShared(candidate, CANDIDATE_FIT, fit);
  setShared(candidate, CANDIDATE_SCORE, ruleField(rule, RANKED_RULE_SCORE) + fit);
}

// Gives every waiting candidate its score and its language models' state.
fn score() {
  for (var i = scored + lane; i < count; i += WORKGROUP_SIZE) {
    scoreCandidate(candidates + i * stride);
  }
}
