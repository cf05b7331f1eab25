/** Derivations, as the search gives them and as they are shown. */
import { findWord, vocabularySize, wordOf } from "../text/vocabulary.ts";
import type { Failure } from "./constraints/explain.ts";
import type { Grammar } from "./grammar/grammar.ts";
import { END_MARKER } from "./grammar/symbols.ts";

/** One way to translate a node, read out of a chart. It is valid until the thread's next search. */
export interface Derivation {
  /** Counts the derivations of one list and all their parts, from 0. Children come first. */
  id: number;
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

/** A half-open range of token positions, from 0. */
export type Span = [number, number];

export interface DerivationNode {
  label: string;
  /** The tokens that it covers on each side: one span for each block. */
  source: Span[];
  target: Span[];
  /** A child stands as `[LABEL,n]`, counted from 1 in source order. */
  rule: { source: string[]; target: string[] };
  /** What this step adds to the total, its language model scores included. */
  score: number;
  children: DerivationNode[];
  /** Present if no rule has its word. */
  origin?: "copied" | "guessed";
  /** One entry for each constraint model that has something to say here. */
  constraints?: NodeConstraints[];
}

export interface NodeConstraints {
  model: number;
  /** The values that the left-hand side can have, in taco's notation. */
  structures: string[];
  failures: Failure[];
}

/** Holds the words of one list's derivations as numbers, without sentence markers. */
export class Speller {
  words: Int32Array = new Int32Array(0);
  readonly #spelled: (string | undefined)[];
  /** The words of literals that the grammar lacks. Their numbers follow its own. */
  readonly #foreignWords = new Map<string, number>();
  /** By number, what the language models see of those. */
  readonly #scoredAs = new Map<number, string>();

  constructor(readonly grammar: Grammar) {
    this.#spelled = new Array(vocabularySize(grammar.targetWords));
  }

  clear(): void {
    this.#foreignWords.clear();
  }

  /** Returns what brings the words of these derivations back, after other lists were made. */
  save(derivations: Derivation[]): () => void {
    const words = this.words.slice(
      0,
      derivations.reduce((most, { end }) => Math.max(most, end), 0),
    );
    const foreign = [...this.#foreignWords.values()]
      .map((word) => [word, this.tokenOf(word), this.scoredAs(word)] as const);
    return () => {
      this.words = words;
      for (const each of foreign) this.#enter(...each);
    };
  }

  numberOf(token: string, scoredAs: string = token): number {
    const { targetWords } = this.grammar,
      key = scoredAs === token ? token : `${token}\n${scoredAs}`;
    let word = this.#foreignWords.get(key) ?? findWord(targetWords, token);
    if (word > END_MARKER) return word;
    word = vocabularySize(targetWords) + this.#foreignWords.size;
    this.#foreignWords.set(key, word);
    this.#enter(word, token, scoredAs);
    return word;
  }

  #enter(word: number, token: string, scoredAs: string): void {
    this.#spelled[word] = token;
    this.#scoredAs.set(word, scoredAs);
  }

  /** Of a word that the grammar lacks. */
  scoredAs(word: number): string {
    return this.#scoredAs.get(word)!;
  }

  tokenOf(word: number): string {
    return this.#spelled[word] ??= wordOf(this.grammar.targetWords, word);
  }

  tokensOf({ start, end }: Derivation): string[] {
    const tokens: string[] = [];
    for (let i = start; i < end; i++) tokens.push(this.tokenOf(this.words[i]));
    return tokens;
  }
}

export function nodesOf(node?: DerivationNode): DerivationNode[] {
  return node ? [node, ...node.children.flatMap(nodesOf)] : [];
}

export function positionsIn(spans: Span[]): number[] {
  return spans.flatMap(([start, end]) => Array.from({ length: end - start }, (_, i) => start + i));
}

/** The positions of the words that the node's own rule reads or writes. */
export function ownPositions(node: DerivationNode, side: "source" | "target"): number[] {
  const inner = node.children.flatMap((child) => child[side]);
  return positionsIn(node[side]).filter((at) => !inner.some(([from, to]) => from <= at && at < to));
}
