/** One way to translate a node, read out of a chart. It is valid until the chart is used again. */
import { grown } from "../arrays.ts";
import type { Grammar } from "../grammar/grammar.ts";
import * as grammarModule from "../grammar/grammar.ts";
import * as symbolsModule from "../grammar/symbols.ts";
import type { Forest } from "../parse/forest.ts";
import * as forestModule from "../parse/forest.ts";
import { findWord, NOT_FOUND, vocabularySize, wordOf } from "../text/vocabulary.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { Rule } = grammarModule;
const { blockOf, childOf, END_MARKER, TARGET_GAP } = symbolsModule;
const { NONE } = forestModule;

export interface Derivation {
  node: number;
  /** Both are NONE for a literal. */
  edge: number;
  rule: number;
  children: Derivation[];
  /** In search units. */
  score: number;
  /** Where a `Speller` holds its words, and where among them its second block starts. */
  start: number;
  gap: number;
  end: number;
}

/** Holds the words of one chart's derivations as numbers, without sentence markers. */
export class Speller {
  words: Int32Array = new Int32Array(1024);
  /** A greater number is a word of a literal that the grammar lacks. */
  readonly grammarWords: number;
  #size = 0;
  readonly #spelled: (string | undefined)[];
  readonly #foreignWords = new Map<string, number>();

  constructor(readonly grammar: Grammar) {
    this.grammarWords = vocabularySize(grammar.targetWords);
    this.#spelled = new Array(this.grammarWords);
  }

  clear(): void {
    this.#size = 0;
    this.#foreignWords.clear();
  }

  /** Sets the places of a derivation's words. Its children's must be set. */
  spell(derivation: Derivation, forest: Forest): void {
    derivation.start = this.#size;
    derivation.gap = NONE;
    if (derivation.rule === NONE) this.#addLiteral(forest.literals.get(derivation.node)!.words);
    else this.#addRule(derivation);
    derivation.end = this.#size;
    if (derivation.gap === NONE) derivation.gap = this.#size;
  }

  /** Forgets the derivation that was spelled last. */
  discard({ start }: Derivation): void {
    this.#size = start;
  }

  hashOf({ start, end }: Derivation): number {
    const { words } = this;
    let hash = 0;
    for (let i = start; i < end; i++) hash = (Math.imul(hash, 0x01000193) + words[i]) | 0;
    return hash & 0x3fffffff;
  }

  areAlike(a: Derivation, b: Derivation): boolean {
    const { words } = this, shift = b.start - a.start;
    if (b.gap - a.gap !== shift || b.end - a.end !== shift) return false;
    for (let i = a.start; i < a.end; i++) if (words[i] !== words[i + shift]) return false;
    return true;
  }

  tokenOf(word: number): string {
    return this.#spelled[word] ??= wordOf(this.grammar.targetWords, word);
  }

  tokensOf({ start, end }: Derivation): string[] {
    const tokens: string[] = [];
    for (let i = start; i < end; i++) tokens.push(this.tokenOf(this.words[i]));
    return tokens;
  }

  #addLiteral(tokens: string[]): void {
    this.#reserve(tokens.length);
    for (const token of tokens) {
      let word = this.#foreignWords.get(token) ?? findWord(this.grammar.targetWords, token);
      if (word === NOT_FOUND || word <= END_MARKER) {
        word = this.grammarWords + this.#foreignWords.size;
        this.#foreignWords.set(token, word);
        this.#spelled[word] = token;
      }
      this.words[this.#size++] = word;
    }
  }

  #addRule(derivation: Derivation): void {
    const { rules, targetStarts, targetSymbols } = this.grammar, { children } = derivation;
    const target = rules[derivation.rule * Rule.Size + Rule.Target];
    const first = targetStarts[target], last = targetStarts[target + 1];
    let most = last - first;
    for (const child of children) most += child.end - child.start;
    this.#reserve(most);
    const { words } = this;
    let size = this.#size;
    for (let at = first; at < last; at++) {
      const symbol = targetSymbols[at];
      if (symbol > END_MARKER) words[size++] = symbol;
      else if (symbol === TARGET_GAP) derivation.gap = size;
      else if (symbol < 0) {
        const { start, gap, end } = children[childOf(symbol)], isFirst = blockOf(symbol) === 0;
        for (let i = isFirst ? start : gap; i < (isFirst ? gap : end); i++) {
          words[size++] = words[i];
        }
      }
    }
    this.#size = size;
  }

  #reserve(count: number): void {
    if (this.#size + count > this.words.length) this.words = grown(this.words, this.#size + count);
  }
}
