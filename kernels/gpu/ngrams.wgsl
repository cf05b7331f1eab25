// Joins fragments of a sentence under a language model. It mirrors src/lm/table.ts and
// src/lm/fragments.ts, which explain the layout.

// Where one language model's arrays start in the tables.
struct Lm {
  nodes: i32,
  index: i32,
  indexMask: u32,
  weight: i32,
}

struct Fragment {
  left: i32,
  right: i32,
  score: i32,
}

fn ngram(lm: Lm, node: i32, offset: i32) -> i32 {
  return load(lm.nodes + node * NGRAM_SIZE + offset);
}

fn findNgram(lm: Lm, context: i32, word: i32) -> i32 {
  if context == ROOT {
    return word;
  }
  let followerBit = 1u << ((u32(word) * 0x9e3779b1u) >> 27u);
  if (bitcast<u32>(ngram(lm, context, NGRAM_FOLLOWERS)) & followerBit) == 0u {
    return ROOT;
  }
  var slot = hashPair(context, word);
  var node = load(lm.index + i32(slot & lm.indexMask));
  while node != ROOT &&
    (ngram(lm, node, NGRAM_CONTEXT) != context || ngram(lm, node, NGRAM_WORD) != word) {
    slot++;
    node = load(lm.index + i32(slot & lm.indexMask));
  }
  return node;
}

fn shortestContext(lm: Lm, longest: i32) -> i32 {
  var node = longest;
  while node != ROOT && (ngram(lm, node, NGRAM_FOLLOWERS) | ngram(lm, node, NGRAM_BACKOFF)) == 0 {
    node = ngram(lm, node, NGRAM_SUFFIX);
  }
  return node;
}

fn appendWord(lm: Lm, fragment: ptr<function, Fragment>, word: i32) {
  if ((*fragment).left & OPEN) != 0 {
    let whole = (*fragment).left >> 1u;
    let longer = findNgram(lm, whole, word);
    if (ngram(lm, longer, NGRAM_SHAPE) & SHAPE_EXTENDS_LEFT) != 0 {
      (*fragment).score += ngram(lm, longer, NGRAM_ESTIMATE) - ngram(lm, whole, NGRAM_ESTIMATE);
      (*fragment).left = longer * 2 + OPEN;
      (*fragment).right = shortestContext(lm, longer);
      return;
    }
    (*fragment).left &= ~OPEN;
  }
  var context = (*fragment).right;
  loop {
    let node = findNgram(lm, context, word);
    if node != ROOT {
      (*fragment).score += ngram(lm, node, NGRAM_PROBABILITY);
      (*fragment).right = shortestContext(lm, node);
      return;
    }
    (*fragment).score += ngram(lm, context, NGRAM_BACKOFF);
    context = ngram(lm, context, NGRAM_SUFFIX);
  }
}

fn appendFragment(lm: Lm, fragment: ptr<function, Fragment>, left: i32, right: i32) {
  var beginning: array<i32, MAX_ORDER>;
  var length = 0;
  for (var node = left >> 1u; node != ROOT; node = ngram(lm, node, NGRAM_CONTEXT)) {
    beginning[length] = node;
    length++;
  }
  (*fragment).score -= ngram(lm, left >> 1u, NGRAM_ESTIMATE);
  for (var i = length - 1; i >= 0; i--) {
    appendWord(lm, fragment, ngram(lm, beginning[i], NGRAM_WORD));
    let reach = ngram(lm, (*fragment).right, NGRAM_SHAPE) & SHAPE_LENGTH_MASK;
    if i == 0 || ((*fragment).left & OPEN) != 0 || reach > length - i {
      continue;
    }
    for (var rest = 0; rest < i; rest++) {
      (*fragment).score += ngram(lm, beginning[rest], NGRAM_PROBABILITY);
    }
    (*fragment).right = right;
    return;
  }
  if (left & OPEN) != 0 {
    return;
  }
  var context = (*fragment).right;
  while (ngram(lm, context, NGRAM_SHAPE) & SHAPE_LENGTH_MASK) > length {
    (*fragment).score += ngram(lm, context, NGRAM_BACKOFF);
    context = ngram(lm, context, NGRAM_SUFFIX);
  }
  (*fragment).left &= ~OPEN;
  (*fragment).right = right;
}
