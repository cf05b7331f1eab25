/**
 * The dependencies of a corpus in four bytes a word, for the workers of extraction. They need no
 * forms.
 */
import { intList } from "../../arrays.ts";
import { Numbering } from "../../model/constraints/value_sets.ts";
import type { Word } from "./words.ts";

const HEAD_BITS = 12;

export interface PackedSentences {
  words: Int32Array;
  starts: Int32Array;
  /** The pairs of tag and relation. */
  kinds: string[];
}

export class SentencePacker {
  readonly #words = intList();
  readonly #starts = intList();
  readonly #kinds = new Numbering();

  add(words: Word[]): void {
    this.#starts.push(this.#words.length);
    for (const { tag, relation, head } of words.length < 2 ** HEAD_BITS ? words : []) {
      this.#words.push(this.#kinds.id(`${tag} ${relation}`) << HEAD_BITS | head + 1);
    }
  }

  finish(): PackedSentences {
    this.#starts.push(this.#words.length);
    return { words: this.#words.share(), starts: this.#starts.share(), kinds: this.#kinds.texts };
  }
}

export function unpackWords({ words, starts, kinds }: PackedSentences, sentence: number): Word[] {
  return Array.from(words.subarray(starts[sentence], starts[sentence + 1]), (packed) => {
    const [tag, relation] = kinds[packed >> HEAD_BITS].split(" ");
    return { form: "", tag, head: packed % 2 ** HEAD_BITS - 1, relation, features: "" };
  });
}
