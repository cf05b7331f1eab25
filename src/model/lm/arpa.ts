import { parseNumber } from "../../text/fields.ts";
import { describeLocation, InputError, type Location } from "../../text/input_error.ts";
import { NOT_FOUND } from "../../text/vocabulary.ts";
import { NgramTableBuilder } from "./builder.ts";
import {
  type LanguageModelOptions,
  MAX_ORDER,
  requireSentenceMarkers,
  totalNgrams,
} from "./reading.ts";
import { type NgramTable, UNKNOWN_WORD } from "./table.ts";

const SPACE = 32, TAB = 9, CR = 13, BACKSLASH = 92;
const MISSING_UNKNOWN_LOG10 = -100;
const decoder = new TextDecoder();

/** IRSTLM's own formats, by their first word. */
const NOT_ARPA = /^(iARPA|qARPA|Q?blmtI?)(\s|$)/;

/** Other control characters may be part of a word. */
function isBlank(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || byte === TAB || byte === CR);
}

/** Takes the lines of an ARPA file, as SRILM, IRSTLM or KenLM writes it. */
export class ArpaReader {
  #file: string;
  #options: LanguageModelOptions;
  #mostExpected: number;
  #part: "preamble" | "counts" | "ngrams" | "end" = "preamble";
  #counts: number[] = [];
  #builder = new NgramTableBuilder(0);
  /** The length of the n-grams of the current section, and how many it has had. */
  #length = 0;
  #seen = 0;
  #lacksUnknown = false;
  #words = new Int32Array(MAX_ORDER);
  #notices = new Map<string, { line: number; count: number }>();

  #line = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #lineEnd = 0;
  #fieldStart = 0;
  #fieldEnd = 0;

  /** No room is reserved for more than `mostExpected` n-grams, whatever the header claims. */
  constructor(file: string, options: LanguageModelOptions, mostExpected: number) {
    this.#file = file;
    this.#options = options;
    this.#mostExpected = mostExpected;
  }

  readLine(bytes: Uint8Array, start: number, end: number, line: number): void {
    this.#bytes = bytes;
    this.#fieldEnd = start;
    this.#lineEnd = end;
    this.#line = line;
    if (!this.#nextField()) return;
    if (this.#part === "ngrams" && bytes[this.#fieldStart] !== BACKSLASH) this.#readNgram();
    else this.#readHeading(decoder.decode(bytes.subarray(start, end)).trim());
  }

  finish(): NgramTable {
    if (this.#part === "preamble") {
      const cause = "is neither an ARPA file (it has no \\data\\ line) nor a KenLM binary file";
      throw new InputError(cause, { file: this.#file });
    }
    if (this.#part !== "end") this.#fail("the file ends without \\end\\, so it looks cut short");
    for (const [notice, { line, count }] of this.#notices) {
      this.#warn(count > 1 ? `${notice} (${count} lines in all)` : notice, line);
    }
    if (this.#lacksUnknown && this.#options.flatUnknown) {
      this.#builder.addAfterEveryContext(UNKNOWN_WORD, MISSING_UNKNOWN_LOG10, this.#counts.length);
    }
    return this.#builder.finish(this.#counts.length);
  }

  #readHeading(text: string): void {
    if (this.#part === "preamble") return this.#readPreamble(text);
    if (this.#part === "end") return this.#notice("text after \\end\\ is ignored");
    if (this.#part === "counts" && !text.startsWith("\\")) return this.#readCount(text);
    if (this.#part === "counts") this.#endCounts();
    else this.#endSection();
    // Some writers leave out the heading of an empty section.
    const heading = () => ++this.#length > this.#counts.length ? "end" : `${this.#length}-grams:`;
    let expected = heading();
    while (!text.startsWith(`\\${expected}`) && this.#counts[this.#length - 1] === 0) {
      expected = heading();
    }
    if (expected === "end") expected += "\\";
    if (text !== `\\${expected}`) {
      this.#fail(
        `expected \\${expected}, as the header declares order ${this.#counts.length}, ` +
          `but found "${text.slice(0, 40)}"`,
      );
    }
    this.#part = this.#length > this.#counts.length ? "end" : "ngrams";
  }

  #readPreamble(text: string): void {
    if (text === "\\data\\") this.#part = "counts";
    const format = NOT_ARPA.exec(text)?.[1];
    if (!format) return;
    this.#fail(
      `this is IRSTLM's ${format} format; convert it with: compile-lm --text=yes FILE FILE.arpa`,
    );
  }

  #readCount(text: string): void {
    const length = this.#counts.length + 1;
    const match = /^ngram\s+(\d+)\s*=\s*(\d+)$/.exec(text);
    if (!match || Number(match[1]) !== length) this.#fail(`expected "ngram ${length}=COUNT"`);
    if (length > MAX_ORDER) this.#fail(`the order is above the limit of ${MAX_ORDER}`);
    this.#counts.push(Number(match[2]));
  }

  #endCounts(): void {
    if (!this.#counts[0]) this.#fail('the header needs "ngram 1=COUNT" with a count above 0');
    const total = totalNgrams(this.#counts, this.#at());
    this.#builder = new NgramTableBuilder(Math.min(total, this.#mostExpected));
  }

  #endSection(): void {
    const declared = this.#counts[this.#length - 1];
    if (this.#seen !== declared) {
      this.#warn(
        `the header declares ${declared} ${this.#length}-grams, but there are ${this.#seen}`,
      );
    }
    this.#seen = 0;
    if (this.#length > 1) return;
    requireSentenceMarkers(this.#builder, this.#at());
    this.#lacksUnknown = this.#builder.addUnigram(UNKNOWN_WORD, MISSING_UNKNOWN_LOG10, 0);
    if (this.#lacksUnknown) {
      this.#warn(`no <unk> unigram; unknown words get log10 probability ${MISSING_UNKNOWN_LOG10}`);
    }
  }

  #readNgram(): void {
    const length = this.#length, words = this.#words;
    const probability = this.#probability();
    for (let i = 0; i < length; i++) {
      if (!this.#nextField()) this.#fail(`a ${length}-gram needs ${length} words, but has ${i}`);
      words[i] = this.#word();
    }
    const backoff = this.#nextField() ? this.#backoff() : 0;
    const isNew = length === 1
      ? this.#builder.addUnigram(words[0], probability, backoff)
      : this.#builder.addNgram(words, length, probability, backoff);
    if (!isNew) this.#notice("an n-gram is listed again; its first entry is used");
    this.#seen++;
  }

  #probability(): number {
    const value = parseNumber(this.#bytes, this.#fieldStart, this.#fieldEnd);
    if (value <= 0) return value;
    if (Number.isNaN(value)) this.#fail(`expected a log probability, but found "${this.#field()}"`);
    if (!this.#options.clampPositive) {
      this.#fail(
        `the log probability ${this.#field()} is positive, as IRSTLM and lmplz --collapse_values ` +
          "can write; to read such values as 0, add clamp-positive=true to the model's feature line",
      );
    }
    this.#notice("a positive log probability is read as 0");
    return 0;
  }

  #word(): number {
    const { words } = this.#builder;
    const word = words.find(this.#bytes, this.#fieldStart, this.#fieldEnd);
    if (word !== NOT_FOUND) return word;
    if (this.#fieldEnd - this.#fieldStart === 5 && this.#field() === "<UNK>") return UNKNOWN_WORD;
    if (this.#length > 1) this.#fail(`the word "${this.#field()}" is not among the unigrams`);
    return words.intern(this.#bytes, this.#fieldStart, this.#fieldEnd);
  }

  #backoff(): number {
    const value = parseNumber(this.#bytes, this.#fieldStart, this.#fieldEnd);
    if (!(value < Infinity)) {
      this.#fail(`expected a back-off after ${this.#length} words, but found "${this.#field()}"`);
    }
    if (this.#nextField()) this.#fail(`found "${this.#field()}" after the back-off`);
    if (value !== 0 && this.#length === this.#counts.length) {
      this.#fail(
        "an n-gram of the highest order has a back-off, so the model looks like a longer one " +
          `truncated by hand; estimate it again at order ${this.#length}`,
      );
    }
    return value;
  }

  #nextField(): boolean {
    const bytes = this.#bytes, end = this.#lineEnd;
    let at = this.#fieldEnd;
    while (at < end && isBlank(bytes[at])) at++;
    this.#fieldStart = at;
    while (at < end && !isBlank(bytes[at])) at++;
    this.#fieldEnd = at;
    return at > this.#fieldStart;
  }

  #field(): string {
    const end = Math.min(this.#fieldEnd, this.#fieldStart + 80);
    return decoder.decode(this.#bytes.subarray(this.#fieldStart, end));
  }

  #at(line: number = this.#line): Location {
    return { file: this.#file, line };
  }

  #fail(cause: string): never {
    throw new InputError(cause, this.#at());
  }

  #warn(message: string, line?: number): void {
    this.#options.warn?.(`${describeLocation(this.#at(line))}: ${message}`);
  }

  /** A warning that is given once, at the end, with its first line and a count. */
  #notice(message: string): void {
    const notice = this.#notices.get(message);
    if (notice) notice.count++;
    else this.#notices.set(message, { line: this.#line, count: 1 });
  }
}
