/** Translates the texts of a line. No translation gets past here with other placeholders or tags. */
import type { Guarantee, Layout } from "../text/reading.ts";
import type { ReadLine, SourceReader } from "./input/source.ts";
import type { DecoderOptions } from "./options.ts";
import { joinTexts } from "./output/joined_texts.ts";
import type { Steps } from "./sentence_search.ts";
import type { Alternative, Translated } from "./translation.ts";

/** How much further down the list to look, where translations break a placeholder. */
const SPARE_TRANSLATIONS = 50;

export class TextTranslator {
  readonly #count: number;

  constructor(
    readonly reader: SourceReader,
    readonly search: (read: ReadLine, count: number) => Steps<Translated>,
    readonly options: DecoderOptions,
  ) {
    this.#count = options.nBest || 1;
  }

  /** Without a layout, the line is one text. */
  *translate(reads: ReadLine[], layout?: Layout): Steps<Translated> {
    const texts: Translated[] = [];
    for (const read of reads) texts.push(read.approved ?? (yield* this.#translateText(read)));
    return layout ? joinTexts(texts, layout, this.#count) : texts[0];
  }

  *#translateText(read: ReadLine): Steps<Translated> {
    const { guarantee } = read.reading, { shortLists, derivations } = this.options;
    let found = yield* this.search(read, this.#count), sound = this.#sound(found, guarantee);
    if (sound.length < (shortLists ? 1 : found.alternatives.length)) {
      found = yield* this.search(read, this.#count + SPARE_TRANSLATIONS);
      sound = this.#sound(found, guarantee).slice(0, this.#count);
    }
    if (!derivations) { for (const each of found.alternatives) delete each.alignment; }
    return sound.length > 0
      ? { ...found, alternatives: sound }
      : yield* this.#translateAroundMarks(guarantee!, found);
  }

  /** Two translations may have become the same by losing a surplus placeholder. */
  #sound({ alternatives }: Translated, guarantee?: Guarantee): Alternative[] {
    if (!guarantee) return alternatives;
    const seen = new Set<string>();
    return alternatives.filter(({ text, tokens, alignment = [] }) =>
      guarantee.holds(text) && !guarantee.swaps(tokens, alignment) &&
      (!this.options.distinct || (!seen.has(text) && seen.add(text)))
    );
  }

  /** The last resorts: the text between the marks is translated, or else none. */
  *#translateAroundMarks(guarantee: Guarantee, failed: Translated): Steps<Translated> {
    const pieces = guarantee.pieces(), whole = pieces.write(pieces.texts);
    const cause = "no translation of the whole kept its placeholders and tags";
    if (pieces.texts.length > 0 && pieces.texts[0] !== whole) {
      const reads = pieces.texts.map((text) => this.reader.readPlain(text, pieces));
      const found = yield* this.translate(reads, pieces);
      const alternatives = found.alternatives.filter(({ text }) => guarantee.holds(text));
      const warnings = [...found.warnings, `${cause}; the text between them was translated`];
      if (alternatives.length > 0) return { ...found, alternatives, warnings };
    }
    const warnings = [...failed.warnings, `${cause}; the text was copied`];
    return { ...failed, alternatives: [{ ...failed.alternatives[0], text: whole }], warnings };
  }
}
