import { VocabularyBuilder } from "../../text/vocabulary.ts";

/**
 * Numbers words by their first letters, in lower case. In a small corpus most forms are too rare to
 * align well.
 */
export class Stems {
  readonly vocabulary = new VocabularyBuilder();
  readonly #ofWord: number[] = [];

  constructor(readonly words: VocabularyBuilder, readonly length: number) {}

  readonly renumber = (row: Int32Array): void => {
    while (this.#ofWord.length < this.words.size) {
      const word = this.words.word(this.#ofWord.length);
      const stem = /^\p{L}[\p{L}\p{M}-]*$/u.test(word)
        ? [...word.toLowerCase()].slice(0, this.length).join("")
        : word;
      this.#ofWord.push(this.vocabulary.internWord(stem));
    }
    row.forEach((word, at) => row[at] = this.#ofWord[word]);
  };
}
