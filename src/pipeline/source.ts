/** Between the user's text and the model's tokens. */
import type { Model } from "../model/model.ts";
import type { Offer } from "../parse/sentence.ts";
import { InputError } from "../text/input_error.ts";
import { splitTokens } from "../text/lines.ts";
import { parseMarkup, type XmlMode } from "../text/markup.ts";
import { openTextProcessing, type TextProcessing } from "../text/processing.ts";
import { Spellings } from "./spellings.ts";

/** A line, or a part of a long one, as the model sees it. */
export interface Source {
  tokens: string[];
  offers: Offer[];
}

type Text = Pick<TextProcessing, "encode" | "encodeTarget" | "decode">;

function textHandling({ resources, settings: { escapes = [] } }: Model): Text {
  if (resources.text) return openTextProcessing(resources.text);
  const encode = (raw: string): string[] =>
    splitTokens(escapes.reduce((text, [a, b]) => text.replaceAll(a, b), raw));
  const decode = (tokens: string[]): string =>
    escapes.reduce((text, [a, b]) => text.replaceAll(b, a), tokens.join(" "));
  return { encode, encodeTarget: encode, decode };
}

export class SourceReader {
  readonly text: Text;
  readonly #spellings: Spellings;

  constructor(model: Model, readonly xml: XmlMode = "pass-through") {
    this.text = textHandling(model);
    this.#spellings = new Spellings(model.grammar.sourceWords);
  }

  read(line: string): Source {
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
    return this.text.encode(text).map((token) => this.#spellings.of(token));
  }
}
