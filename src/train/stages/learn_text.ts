import { conventionsOf } from "../../languages/writing.ts";
import { CasingCounts } from "../../text/casing.ts";
import { countCompoundParts } from "../../text/compounds.ts";
import { isReservedToken, unescapeToken } from "../../text/escape.ts";
import { splitTokens } from "../../text/lines.ts";
import { SideProcessing, type SideSettings } from "../../text/processing.ts";
import { normalizePunctuation } from "../../text/punctuation.ts";
import { Tokenizer } from "../../text/tokenizer.ts";

export interface SideOptions {
  language: string;
  tokenized: boolean;
  splitCompounds: boolean;
}

/** One side of the corpus. A sentence's words are joined by spaces, which takes least memory. */
export class SideText {
  readonly sentences: string[];
  readonly #options: SideOptions;

  constructor(lines: string[], options: SideOptions) {
    const tokenizer = new Tokenizer(conventionsOf(options.language));
    this.#options = options;
    this.sentences = options.tokenized
      ? lines
      : lines.map((line) => tokenizer.tokenize(normalizePunctuation(line)).join(" "));
  }

  words(sentence: number): string[] {
    return splitTokens(this.sentences[sentence]);
  }

  /** Splits a raw sentence where a parser did, if its leaves spell the same text. */
  adoptLeaves(sentence: number, leaves: string[]): void {
    if (this.#options.tokenized) return;
    const text = this.words(sentence).join("");
    const spellings = leaves.map((leaf) => normalizePunctuation(unescapeToken(leaf)));
    if (spellings.join("").toLowerCase() !== text.toLowerCase()) return;
    let end = 0;
    this.sentences[sentence] = spellings.map(({ length }) => text.slice(end, end += length))
      .join(" ");
  }

  /** Learns the casing and the parts of compounds, or what tokenised text needs escaped. */
  learn(): SideSettings {
    const { language, tokenized, splitCompounds } = this.#options;
    const all = () => this.sentences.values().map(splitTokens);
    const settings: SideSettings = { conventions: conventionsOf(language) };
    if (tokenized) {
      settings.reserved = [...new Set(all().flatMap((words) => words.filter(isReservedToken)))];
    } else {
      const counts = new CasingCounts();
      for (const words of all()) counts.add(words);
      const { capitalizesSentences } = counts;
      settings.casing = { forms: counts.forms(), capitalizesSentences };
    }
    if (splitCompounds) {
      const unsplit = new SideProcessing(settings);
      settings.compoundParts = countCompoundParts(all().map((words) => unsplit.encodeWords(words)));
    }
    return settings;
  }

  /** The lines of the corpus as the grammar will see them. */
  encode(settings: SideSettings): string[] {
    const processing = new SideProcessing(settings);
    return this.sentences.map((words) => processing.encodeWords(splitTokens(words)).join(" "));
  }
}
