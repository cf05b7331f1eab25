/**
 * What a rule table adds for synchronous LCFRS: `<gap>` between the two blocks of a side, and children
 * that stand twice. Non-terminals joined by links are one child, whose blocks come in the order of
 * writing, so every rule that can be read is monotone.
 */
import { MAX_RULE_LENGTH, type RuleDraft } from "./builder.ts";
import type { FanOuts, Refuse } from "./fan_outs.ts";
import {
  childSymbol,
  labelOf,
  SECOND_BLOCKS,
  SOURCE_GAP,
  SPLIT_CHILD,
  TARGET_GAP,
} from "./symbols.ts";

const UNSET = -1;

/** The positions on the other side that each non-terminal of one side is linked to: at most two. */
class Partners {
  readonly first = new Int32Array(MAX_RULE_LENGTH);
  readonly second = new Int32Array(MAX_RULE_LENGTH);

  clear(length: number): void {
    for (let i = 0; i < length; i++) this.first[i] = this.second[i] = UNSET;
  }

  /** False if this would be a third. */
  add(at: number, partner: number): boolean {
    const { first, second } = this;
    if (first[at] === partner || second[at] === partner) return true;
    if (second[at] !== UNSET) return false;
    if (first[at] === UNSET) first[at] = partner;
    else {
      second[at] = Math.max(first[at], partner);
      first[at] = Math.min(first[at], partner);
    }
    return true;
  }

  agree(a: number, b: number): boolean {
    return this.first[a] === this.first[b] && this.second[a] === this.second[b];
  }
}

/** Turns the links between a rule's non-terminals into its children. Reused from rule to rule. */
export class ChildLinker {
  readonly #targetsOf = new Partners();
  readonly #sourcesOf = new Partners();
  /** By source position, the number of the child that begins there. */
  readonly #childAt = new Int32Array(MAX_RULE_LENGTH);

  constructor(readonly rule: RuleDraft, readonly fanOuts: FanOuts, readonly refuse: Refuse) {}

  /** Begins a rule whose sides are read, with any negative symbol for a target non-terminal. */
  begin(): void {
    this.#targetsOf.clear(this.rule.sourceLength);
    this.#sourcesOf.clear(this.rule.targetLength);
  }

  link(source: number, target: number): void {
    const { rule } = this;
    if (rule.source[source] === SOURCE_GAP || rule.target[target] === TARGET_GAP) {
      this.refuse(`the link ${source}-${target} leads to <gap>, which counts as a position`);
    }
    if (rule.target[target] >= 0) return;
    if (rule.source[source] >= 0) {
      this.refuse(`the link ${source}-${target} pairs a word with a non-terminal`);
    }
    if (!this.#targetsOf.add(source, target) || !this.#sourcesOf.add(target, source)) {
      this.refuse(
        `the link ${source}-${target} gives a child a third block; the fan-out is at most 2`,
      );
    }
  }

  /** Sets the rule's rank, and its sides as symbols.ts describes them. */
  finish(): void {
    const { rule } = this;
    const hasSourceGap = this.#checkGap("source", rule.source, rule.sourceLength, SOURCE_GAP);
    const hasTargetGap = this.#checkGap("target", rule.target, rule.targetLength, TARGET_GAP);
    const sourceSymbols = this.#numberChildren(), targetSymbols = this.#placeChildren();
    this.fanOuts.require(rule.label, hasTargetGap ? 2 : 1, this.refuse);
    const isSplit = sourceSymbols > rule.rank || targetSymbols > rule.rank;
    if (rule.rank > 2 && (hasSourceGap || hasTargetGap || isSplit)) {
      this.refuse(`a discontinuous rule may have 2 children, not ${rule.rank}`);
    }
    if (sourceSymbols > rule.rank) this.#markSplitChildren();
  }

  #checkGap(side: string, symbols: Int32Array, length: number, gap: number): boolean {
    let gaps = 0;
    for (let i = 0; i < length; i++) if (symbols[i] === gap) gaps++;
    if (gaps === 0) return false;
    if (gaps > 1) this.refuse(`the ${side} side has ${gaps + 1} blocks; the fan-out is at most 2`);
    if (symbols[0] === gap || symbols[length - 1] === gap) {
      this.refuse(`the ${side} side has an empty block; a rule must be epsilon-free`);
    }
    return true;
  }

  /** Returns the number of source non-terminals. */
  #numberChildren(): number {
    const { rule } = this, targetsOf = this.#targetsOf, sourcesOf = this.#sourcesOf;
    let count = rule.rank = 0;
    for (let at = 0; at < rule.sourceLength; at++) {
      if (rule.source[at] >= 0) continue;
      count++;
      const first = targetsOf.first[at], second = targetsOf.second[at];
      if (first === UNSET) this.#refuseUnlinked();
      const head = sourcesOf.first[first];
      if (!targetsOf.agree(at, head) || (second !== UNSET && !sourcesOf.agree(first, second))) {
        this.refuse("each source block of a child needs a link to each of its target blocks");
      }
      if (rule.source[at] !== rule.source[head]) {
        this.refuse("a child's two blocks differ in label");
      }
      if (at === head) this.#childAt[at] = rule.rank++;
      this.fanOuts.require(labelOf(rule.source[at]), second === UNSET ? 1 : 2, this.refuse);
    }
    return count;
  }

  /** Returns the number of target non-terminals. */
  #placeChildren(): number {
    const { target, targetLength } = this.rule;
    let count = 0;
    for (let at = 0; at < targetLength; at++) {
      if (target[at] >= 0 || target[at] === TARGET_GAP) continue;
      count++;
      const head = this.#sourcesOf.first[at];
      if (head === UNSET) this.#refuseUnlinked();
      target[at] = childSymbol(this.#childAt[head], this.#targetsOf.first[head] === at ? 0 : 1);
    }
    return count;
  }

  #refuseUnlinked(): never {
    return this.refuse("a non-terminal has no link in the alignment field");
  }

  /** From the right, since a mark moves what follows it. */
  #markSplitChildren(): void {
    const { rule } = this, { source } = rule, length = rule.sourceLength;
    if (rule.rank === 1 && length === 3 && source[1] === SOURCE_GAP) {
      this.refuse("the source side is only the two blocks of one child; add a word or a child");
    }
    for (let at = length - 1; at >= 0; at--) {
      if (source[at] >= 0) continue;
      const target = this.#targetsOf.first[at];
      const head = this.#sourcesOf.first[target], tail = this.#sourcesOf.second[target];
      if (tail === head + 1) this.refuse("a child's source blocks touch, but no gap is empty");
      if (at === tail) source[at] = SECOND_BLOCKS[this.#childAt[head]];
      else if (tail !== UNSET) {
        if (rule.sourceLength === MAX_RULE_LENGTH) this.refuse("the source side is too long");
        source.copyWithin(at + 1, at, rule.sourceLength++);
        source[at] = SPLIT_CHILD;
      }
    }
  }
}
