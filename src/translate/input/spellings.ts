import { escapeToken } from "../../text/escape.ts";
import {
  findWord,
  NOT_FOUND,
  type Vocabulary,
  vocabularySize,
  wordOf,
} from "../../text/vocabulary.ts";

const NOT_ASCII = /[^\0-\x7f]/;
/** Normalising takes time quadratic in a run of accents, and no real word is this long. */
const MAX_WORD_LENGTH = 256;
/** The first byte of U+0300 in UTF-8. A word with none as high is in NFC. */
const FIRST_COMBINING_BYTE = 0xcc;

/** Matches input to a model whose words have their accents composed another way. */
export class Spellings {
  /** The words that are not in NFC, by their NFC form. Made when first needed. */
  #unusual?: Map<string, string>;

  constructor(readonly words: Vocabulary) {}

  /** The model's spelling of a token, or the token if the model has none. */
  of(token: string): string {
    if (!NOT_ASCII.test(token) || token.length > MAX_WORD_LENGTH) return token;
    if (findWord(this.words, token) !== NOT_FOUND) return token;
    const composed = token.normalize("NFC");
    if (findWord(this.words, composed) !== NOT_FOUND) return composed;
    return (this.#unusual ??= this.#findUnusual()).get(composed) ?? token;
  }

  /** With Moses's entities, if the model has the token only so. */
  escapedIfKnown(token: string): string {
    return [token, escapeToken(token)].find((word) => findWord(this.words, word) !== NOT_FOUND) ??
      token;
  }

  #findUnusual(): Map<string, string> {
    const { bytes, starts } = this.words, unusual = new Map<string, string>();
    for (let id = 0; id < vocabularySize(this.words); id++) {
      let at = starts[id];
      while (at < starts[id + 1] && bytes[at] < FIRST_COMBINING_BYTE) at++;
      if (at === starts[id + 1]) continue;
      const word = wordOf(this.words, id);
      const composed = word.length > MAX_WORD_LENGTH ? word : word.normalize("NFC");
      if (composed !== word) unusual.set(composed, word);
    }
    return unusual;
  }
}
