/** The way from a user's text to a model's tokens, and back. */

/** A word that was split into the tokens from `start` up to `end`. */
export interface Compound {
  start: number;
  end: number;
  word: string;
}

/** The words that became several tokens, from the tokens of each. */
export function compoundsOf(words: readonly string[], lengths: readonly number[]): Compound[] {
  let end = 0;
  return words.flatMap((word, at) => {
    const start = end;
    end += lengths[at];
    return lengths[at] > 1 ? [{ start, end, word }] : [];
  });
}

type Links = readonly (readonly [source: number, target: number])[];

/** A translation that the user gave for the tokens from `start` up to `end`. */
export interface Term {
  start: number;
  end: number;
  text: string;
}

/** The texts of a line that are translated each on its own, and what stays around them. */
export interface Layout {
  texts: string[];
  /** Whether the line has placeholders or tags, so that none of its texts may gain their signs. */
  hasMarks?: boolean;
  write(translations: readonly string[]): string;
}

/** What the translation of a line must keep of its placeholders and tags. */
export interface Guarantee {
  holds(text: string): boolean;
  /** Whether the links show placeholders that look alike to have changed places. */
  swaps(translation: readonly string[], links: Links): boolean;
  /** The line with them all as its layout. */
  pieces(): Layout;
}

/** One line as tokens, and how its translation is written. */
export interface Reading {
  tokens: string[];
  /** The token at which each part of the line starts. */
  starts: number[];
  /** By token, the text that it was made from. Absent if each given word became one token. */
  written?: string[];
  compounds?: Compound[];
  warnings?: string[];
  /** Whether `write` needs the word alignment. */
  needsLinks: boolean;
  /** The positions of the tokens that must be preserved, and that this translation lacks. */
  lacking(translation: readonly string[]): number[];
  /** `example` is a text of the target language, whose style of quotation marks is to be followed. */
  write(
    translation: readonly string[],
    links: Links,
    terms?: readonly Term[],
    example?: string,
  ): string;
  /** Absent where the text processing knows no placeholders. */
  guarantee?: Guarantee;
}

export interface SplitSentence {
  /** As the parser spelt them, and as they were written. */
  words: string[];
  written: string[];
  /** Present if its spacing is known. */
  text?: string;
}

export interface TextProcessing {
  /** Nothing for a line that is one text and no more. */
  layOut?(line: string, hasAccelerators?: boolean): Layout | undefined;
  /** Reads a source line. No token reaches from one of its parts into the next. */
  read(parts: readonly string[], layout?: Layout): Reading;
  /** The same for words that a parser has split. */
  readWords(sentence: SplitSentence): Reading;
  /** Target text, such as a reference translation, to the tokens of the grammar. */
  encodeTarget(raw: string): string[];
}

/** Steps that each see one side alone. */
export interface TokenSteps {
  encode(raw: string): string[];
  findCompounds?(raw: string): Compound[];
  /** One token for each word. */
  encodeWords(words: string[]): string[];
  encodeTarget(raw: string): string[];
  decode(tokens: readonly string[]): string;
}

/** Text processing whose output depends on the target tokens alone. */
export function withoutMemory(
  { encode, findCompounds, encodeWords, encodeTarget, decode }: TokenSteps,
): TextProcessing {
  const reading = (parts: string[][]): Reading => {
    let end = 0;
    const starts = parts.map(({ length }) => (end += length) - length);
    return { tokens: parts.flat(), starts, needsLinks: false, lacking: () => [], write: decode };
  };
  return {
    read: (parts) => ({
      ...reading(parts.map(encode)),
      compounds: findCompounds?.(parts.join(" ")),
    }),
    readWords: ({ words }) => reading([encodeWords(words)]),
    encodeTarget,
  };
}
