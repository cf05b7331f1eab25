/** Scores candidates by running their rules' programs, with a cache of the joins between fragments. */
import * as arraysModule from "../arrays.ts";
import * as symbolsModule from "../grammar/symbols.ts";
import { Fragment } from "../lm/fragments.ts";
import * as fragmentsModule from "../lm/fragments.ts";
import * as tableModule from "../lm/table.ts";
import * as fixedPointModule from "../model/fixed_point.ts";
import type { Model } from "../model/model.ts";
import * as modelModule from "../model/model.ts";
import type { Batch } from "./batch.ts";
import * as batchModule from "./batch.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { hashPair } = arraysModule;
const { blockOf, childOf, TARGET_END, TARGET_GAP } = symbolsModule;
const { EMPTY_LEFT, FRAGMENT_SIZE, OPEN } = fragmentsModule;
const { ROOT } = tableModule;
const { weighLm } = fixedPointModule;
const { RankedRule } = modelModule;
const { Candidate } = batchModule;

/** A join depends only on the first fragment's ending and the second one's beginning. */
enum Join {
  /** The first's right state or, if it is open, the complement of its left state. */
  Ending,
  Beginning,
  Correction,
  /** The new left state if the first was open. */
  Left,
  /** The new right state if the second was open. */
  Right,
  Size = 5,
}

const CACHED_JOINS = 2 ** 15;

class JoinCache {
  readonly joins = new Int32Array(CACHED_JOINS * Join.Size).fill(-1);

  constructor(readonly fragment: Fragment) {}

  /** The offset of the join's record. */
  find(left: number, right: number, beginning: number): number {
    const ending = left & OPEN ? ~left : right, joins = this.joins;
    const at = (hashPair(ending, beginning) & (CACHED_JOINS - 1)) * Join.Size;
    if (joins[at + Join.Ending] !== ending || joins[at + Join.Beginning] !== beginning) {
      this.#compute(at, left, right, beginning);
      joins[at + Join.Ending] = ending;
    }
    return at;
  }

  #compute(at: number, left: number, right: number, beginning: number): void {
    const { fragment, joins } = this;
    fragment.reset(left, right);
    fragment.appendFragment(beginning, ROOT);
    joins[at + Join.Beginning] = beginning;
    joins[at + Join.Correction] = fragment.score;
    joins[at + Join.Left] = fragment.left;
    joins[at + Join.Right] = fragment.right;
  }
}

export class CpuScorer {
  readonly #caches: JoinCache[];
  readonly #rules: Int32Array;
  readonly #code: Int32Array;
  readonly #weights: Int32Array;
  /** Integers of state for one language model. */
  readonly #lmSize: number;

  constructor(model: Model) {
    this.#caches = model.languageModels.map(({ table }) => new JoinCache(new Fragment(table)));
    this.#rules = model.ranking.rules;
    this.#code = model.programs.code;
    this.#weights = model.ranking.lmWeights;
    this.#lmSize = model.grammar.maxBlocks * FRAGMENT_SIZE;
  }

  /** `states` holds the state of each hypothesis that a candidate may have as a child. */
  score(batch: Batch, states: Int32Array): void {
    const { records, stride, stateOffset, stateSize } = batch;
    const rules = this.#rules, code = this.#code, caches = this.#caches, lmSize = this.#lmSize;
    for (let at = batch.scored * stride, end = batch.count * stride; at < end; at += stride) {
      const rule = records[at + Candidate.Rule] * RankedRule.Size;
      let score = rules[rule + RankedRule.Score], step = rules[rule + RankedRule.Program];
      for (let lm = 0; lm < caches.length; lm++) {
        const cache = caches[lm], { joins } = cache;
        let out = at + stateOffset + lm * lmSize;
        const lastBlock = out + lmSize - FRAGMENT_SIZE;
        let left = EMPTY_LEFT, right = ROOT, correction = 0;
        for (let symbol; (symbol = code[step++]) !== TARGET_END;) {
          let nextLeft = symbol, nextRight: number;
          if (symbol >= 0) nextRight = code[step++];
          else if (symbol === TARGET_GAP) {
            records[out++] = left;
            records[out++] = right;
            left = EMPTY_LEFT;
            right = ROOT;
            continue;
          } else {
            const state = records[at + Candidate.Children + childOf(symbol)] * stateSize +
              lm * lmSize + blockOf(symbol) * FRAGMENT_SIZE;
            nextLeft = states[state];
            nextRight = states[state + 1];
          }
          if (left === EMPTY_LEFT) {
            left = nextLeft;
            right = nextRight;
            continue;
          }
          const join = cache.find(left, right, nextLeft);
          correction = (correction + joins[join + Join.Correction]) | 0;
          if (left & OPEN) left = joins[join + Join.Left];
          right = nextLeft & OPEN ? joins[join + Join.Right] : nextRight;
        }
        records[lastBlock] = EMPTY_LEFT;
        records[lastBlock + 1] = ROOT;
        records[out] = left;
        records[out + 1] = right;
        score += weighLm(correction, this.#weights[lm]);
      }
      records[at + Candidate.Score] = score;
    }
  }
}
