// Joins fragments of a sentence under a language model. It mirrors src/lm/table.ts and
// src/lm/fragments.ts, which explain the layout. `load` and the constants are generated.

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

fn field(lm: Lm, node: i32, offset: i32) -> i32 {
  return load(lm.nodes + node * NGRAM_SIZE + offset);
}

fn hashPair(first: i32, second: i32) -> u32 {
  let mixed = (u32(first) * 0x9e3779b1u) ^ (u32(second) * 0x85ebca6bu);
  return mixed ^ (mixed >> 15u);
}

fn findNgram(lm: Lm, context: i32, word: i32) -> i32 {
  if context == ROOT {
    return word;
  }
  let followerBit = 1u << ((u32(word) * 0x9e3779b1u) >> 27u);
  if (bitcast<u32>(field(lm, context, NGRAM_FOLLOWERS)) & followerBit) == 0u {
    return ROOT;
  }
  var slot = hashPair(context, word);
  var node = load(lm.index + i32(slot & lm.indexMask));
  while node != ROOT &&
    (field(lm, node, NGRAM_CONTEXT) != context || field(lm, node, NGRAM_WORD) != word) {
    slot++;
    node = load(lm.index + i32(slot & lm.indexMask));
  }
  return node;
}

fn shortestContext(lm: Lm, longest: i32) -> i32 {
  var node = longest;
  while node != ROOT && (field(lm, node, NGRAM_FOLLOWERS) | field(lm, node, NGRAM_BACKOFF)) == 0 {
    node = field(lm, node, NGRAM_SUFFIX);
  }
  return node;
}

fn appendWord(lm: Lm, fragment: ptr<function, Fragment>, word: i32) {
  if ((*fragment).left & OPEN) != 0 {
    let whole = (*fragment).left >> 1u;
    let longer = findNgram(lm, whole, word);
    if (field(lm, longer, NGRAM_SHAPE) & SHAPE_EXTENDS_LEFT) != 0 {
      (*fragment).score += field(lm, longer, NGRAM_ESTIMATE) - field(lm, whole, NGRAM_ESTIMATE);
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
      (*fragment).score += field(lm, node, NGRAM_PROBABILITY);
      (*fragment).right = shortestContext(lm, node);
      return;
    }
    (*fragment).score += field(lm, context, NGRAM_BACKOFF);
    context = field(lm, context, NGRAM_SUFFIX);
  }
}

fn appendFragment(lm: Lm, fragment: ptr<function, Fragment>, left: i32, right: i32) {
  if (*fragment).left == EMPTY_LEFT {
    (*fragment).left = left;
    (*fragment).right = right;
    return;
  }
  var beginning: array<i32, MAX_ORDER>;
  var length = 0;
  for (var node = left >> 1u; node != ROOT; node = field(lm, node, NGRAM_CONTEXT)) {
    beginning[length] = field(lm, node, NGRAM_WORD);
    length++;
  }
  (*fragment).score -= field(lm, left >> 1u, NGRAM_ESTIMATE);
  for (var i = length - 1; i >= 0; i--) {
    appendWord(lm, fragment, beginning[i]);
  }
  if (left & OPEN) != 0 {
    return;
  }
  var context = (*fragment).right;
  while (field(lm, context, NGRAM_SHAPE) & SHAPE_LENGTH_MASK) > length {
    (*fragment).score += field(lm, context, NGRAM_BACKOFF);
    context = field(lm, context, NGRAM_SUFFIX);
  }
  (*fragment).left &= ~OPEN;
  (*fragment).right = right;
}
