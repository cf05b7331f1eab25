/** Between the user's text and the model's tokens. */
import { parseMarkup, type XmlMode } from "../compat/moses/markup.ts";
import type { SourceSentence } from "../languages/english/clause.ts";
import { pennClauses } from "../languages/english/penn_clauses.ts";
import type { Model } from "../model/model.ts";
import type { Offer } from "../parse/sentence.ts";
import { InputError } from "../text/input_error.ts";
import { splitTokens } from "../text/lines.ts";
import { openTextProcessing } from "../text/processing.ts";
import { type Reading, type TextProcessing, withoutMemory } from "../text/reading.ts";
import { findWord, NOT_FOUND } from "../text/vocabulary.ts";
import { fitTree } from "../trees/fitting.ts";
import { type Parsed, readParsed } from "./parsed_input.ts";
import { Spellings } from "./spellings.ts";
import type { InputFormat } from "./translation.ts";

/** A line, or a part of a long one, as the model sees it. */
export interface Source {
  tokens: string[];
  offers: Offer[];
  /** Present if the line was a tree. */
  parse?: Pick<SourceSentence, "clauses" | "main">;
}

/** A line with the way back from its tokens. */
export interface ReadLine {
  source: Source;
  reading: Reading;
  warnings: string[];
}

export function textProcessingOf(
  { resources, grammar, settings: { escapes = [] } }: Model,
): TextProcessing {
  if (resources.text) {
    return openTextProcessing(
      resources.text,
      (token) => findWord(grammar.sourceWords, token) !== NOT_FOUND,
    );
  }
  const encode = (raw: string): string[] =>
    splitTokens(escapes.reduce((text, [a, b]) => text.replaceAll(a, b), raw));
  return withoutMemory({
    encode,
    encodeTarget: encode,
    // A word of CoNLL-U may hold a space, and must stay one token.
    encodeWords: (words) => words.map((word) => encode(word).join("_")),
    decode: (tokens) => escapes.reduce((text, [a, b]) => text.replaceAll(b, a), tokens.join(" ")),
  });
}

export class SourceReader {
  readonly #text: TextProcessing;
  readonly #spellings: Spellings;

  constructor(
    model: Model,
    readonly xml: XmlMode = "pass-through",
    readonly format: InputFormat = "text",
  ) {
    this.#text = textProcessingOf(model);
    this.#spellings = new Spellings(model.grammar.sourceWords);
  }

  read(line: string): ReadLine {
    const given = this.format === "text" ? line : readParsed(line, this.format);
    if (typeof given !== "string") return this.#readTree(given);
    return this.xml === "pass-through"
      ? this.#lineOf(this.#text.read([given]))
      : this.#readMarkup(given);
  }

  #lineOf(reading: Reading): ReadLine {
    const tokens = reading.tokens.map((token) => this.#spellings.of(token));
    return { source: { tokens, offers: [] }, reading, warnings: [] };
  }

  #readTree(parsed: Parsed): ReadLine {
    const line = this.#lineOf(this.#text.readWords(parsed)), { written } = line.reading;
    if (parsed.words.length === 0) {
      line.warnings.push(
        "the parser failed here and left no words; give the sentence in its place",
      );
    }
    const tree = parsed.tree && written ? fitTree(parsed.tree, written) : parsed.tree;
    if (typeof tree === "string") line.warnings.push(`the tree is not used: ${tree}`);
    else if (tree) line.source.parse = pennClauses(tree);
    return line;
  }

  #readMarkup(markup: string): ReadLine {
    const parts = parseMarkup(markup),
      line = this.#lineOf(this.#text.read(parts.map(({ text }) => text)));
    const { starts, tokens } = line.reading, isExclusive = this.xml === "exclusive";
    parts.forEach(({ options }, i) => {
      const start = starts[i], end = starts[i + 1] ?? tokens.length;
      for (const { text, probability } of this.xml === "ignore" ? [] : options) {
        if (start === end) throw new InputError("an XML translation covers no words");
        line.source.offers.push({
          start,
          end,
          words: this.#text.encodeTarget(text),
          probability,
          isExclusive,
        });
      }
    });
    return line;
  }
}
