/** Between the user's text and the model's tokens. */
import { parseMarkup, type XmlMode } from "../compat/moses/markup.ts";
import type { SourceSentence } from "../languages/english/clause.ts";
import type { Model } from "../model/model.ts";
import type { Offer } from "../parse/sentence.ts";
import { InputError } from "../text/input_error.ts";
import { splitTokens } from "../text/lines.ts";
import { openTextProcessing, type TextProcessing } from "../text/processing.ts";
import { readParsed } from "./parsed_input.ts";
import { Spellings } from "./spellings.ts";
import type { InputFormat } from "./translation.ts";

/** A line, or a part of a long one, as the model sees it. */
export interface Source {
  tokens: string[];
  offers: Offer[];
  /** Present if the line was a tree. */
  parse?: Pick<SourceSentence, "clauses" | "main">;
}

type Text = Pick<TextProcessing, "encode" | "encodeTarget" | "encodeWords" | "decode">;

function textHandling({ resources, settings: { escapes = [] } }: Model): Text {
  if (resources.text) return openTextProcessing(resources.text);
  const escape = (raw: string): string =>
    escapes.reduce((text, [a, b]) => text.replaceAll(a, b), raw);
  const encode = (raw: string): string[] => splitTokens(escape(raw));
  // A word of CoNLL-U may hold a space, and must stay one token.
  const encodeWords = (words: readonly string[]): string[] =>
    words.map((word) => encode(word).join("_"));
  const decode = (tokens: string[]): string =>
    escapes.reduce((text, [a, b]) => text.replaceAll(b, a), tokens.join(" "));
  return { encode, encodeTarget: encode, encodeWords, decode };
}

export class SourceReader {
  readonly text: Text;
  readonly #spellings: Spellings;

  constructor(
    model: Model,
    readonly xml: XmlMode = "pass-through",
    readonly format: InputFormat = "text",
  ) {
    this.text = textHandling(model);
    this.#spellings = new Spellings(model.grammar.sourceWords);
  }

  read(line: string): Source {
    const parse = this.format === "text" ? undefined : readParsed(line, this.format);
    if (parse) {
      return { tokens: this.#spell(this.text.encodeWords(parse.tokens)), offers: [], parse };
    }
    if (this.xml === "pass-through") return { tokens: this.#tokens(line), offers: [] };
    const source: Source = { tokens: [], offers: [] }, isExclusive = this.xml === "exclusive";
    for (const { text, options } of parseMarkup(line)) {
      const start = source.tokens.length;
      for (const token of this.#tokens(text)) source.tokens.push(token);
      const end = source.tokens.length;
      for (const { text, probability } of this.xml === "ignore" ? [] : options) {
        if (start === end) throw new InputError("an XML translation covers no words");
        source.offers.push({
          start,
          end,
          words: this.text.encodeTarget(text),
          probability,
          isExclusive,
        });
      }
    }
    return source;
  }

  #tokens(text: string): string[] {
    return this.#spell(this.text.encode(text));
  }

  #spell(tokens: string[]): string[] {
    return tokens.map((token) => this.#spellings.of(token));
  }
}
