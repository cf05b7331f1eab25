// Joins fragments of a sentence under a language model. It mirrors src/model/lm/table.ts and
// src/model/lm/fragments.ts, which explain the layout.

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
  return load(lm.nodes + node * SLOT + offset);
}

fn probabilityOf(lm: Lm, node: i32) -> i32 {
  return ngram(lm, node, NGRAM_MARKED) >> u32(MARK_BITS);
}

fn findNgram(lm: Lm, context: i32, word: i32) -> i32 {
  let followerBit = 1u << ((u32(word) * 0x9e3779b1u) >> 27u);
  if context == ROOT || (bitcast<u32>(ngram(lm, context, NGRAM_FOLLOWERS)) & followerBit) == 0u {
    return select(ROOT, 2 * word, context == ROOT);
  }
  var node: i32;
  for (var slot = hashPair(context, word);; slot++) {
    node = load(lm.index + i32(slot & lm.indexMask));
    if node == ROOT ||
      (ngram(lm, node, NGRAM_CONTEXT) == context && ngram(lm, node, NGRAM_WORD) == word) {
      break;
    }
  }
  return node;
}

fn shortestContext(lm: Lm, longest: i32) -> i32 {
  var node = longest;
  while node != ROOT && (ngram(lm, node, NGRAM_MARKED) & MARK_IS_CONTEXT) == 0 {
    node = ngram(lm, node, NGRAM_SUFFIX);
  }
  return node;
}

fn appendWord(lm: Lm, fragment: ptr<function, Fragment>, word: i32) {
  var context = (*fragment).right;
  var node: i32;
  loop {
    node = findNgram(lm, context, word);
    if node != ROOT {
      break;
    }
    (*fragment).score += ngram(lm, context, NGRAM_BACKOFF);
    context = ngram(lm, context, NGRAM_SUFFIX);
  }
  (*fragment).right = shortestContext(lm, node);
  let isWhole = (*fragment).left == context * 2 + OPEN;
  if isWhole && (ngram(lm, node, NGRAM_MARKED) & MARK_EXTENDS_LEFT) != 0 {
    (*fragment).score += ngram(lm, node, NGRAM_ESTIMATE) - ngram(lm, context, NGRAM_ESTIMATE);
    (*fragment).left = node * 2 + OPEN;
  } else {
    (*fragment).score += probabilityOf(lm, node);
    (*fragment).left &= ~OPEN;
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
  var i = length - 1;
  var reachesAcross = true;
  for (; i >= 0 && reachesAcross; i--) {
    appendWord(lm, fragment, ngram(lm, beginning[i], NGRAM_WORD));
    let reach = ngram(lm, (*fragment).right, NGRAM_LENGTH);
    reachesAcross = ((*fragment).left & OPEN) != 0 || reach > length - i;
  }
  for (; i >= 0; i--) {
    (*fragment).score += probabilityOf(lm, beginning[i]);
  }
  if (left & OPEN) != 0 && reachesAcross {
    return;
  }
  var context = select(ROOT, (*fragment).right, reachesAcross);
  while ngram(lm, context, NGRAM_LENGTH) > length {
    (*fragment).score += ngram(lm, context, NGRAM_BACKOFF);
    context = ngram(lm, context, NGRAM_SUFFIX);
  }
  (*fragment).left &= ~OPEN;
  (*fragment).right = right;
}
