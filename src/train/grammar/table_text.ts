import type { Vocabulary } from "../../text/vocabulary.ts";
import { ByteWriter } from "../scratch/bytes.ts";
import { linkSource, linkTarget, type Rule } from "./rule.ts";
import { GAP, isNonTerminal, labelName, X } from "./symbols.ts";

const encoder = new TextEncoder();
const [SPACE, MINUS, POINT, ZERO, EXPONENT] = encoder.encode(" -.0e");
const BAR = encoder.encode("||| ");
const EMPTY_FIELDS = encoder.encode("||| |||");
const NEWLINE = 10;

const DIGITS = 6;
/** Far below the e^-100 at which a decoder floors a score. */
const SMALLEST = 1e-99;
const POWERS_OF_TEN = Array.from({ length: 128 }, (_, power) => Number(`1e${power}`));
const MAX_NUMBER_BYTES = 24;

/** Spells the lines of a Moses rule table without making strings. Each item ends with a space. */
export class TableText extends ByteWriter {
  readonly #labelTexts = new Map<number, Uint8Array>();

  constructor(
    readonly words: Vocabulary,
    readonly labels: string[],
    readonly labelsSource: boolean = false,
  ) {
    super();
  }

  /** The first two fields. */
  sides(rule: Rule): void {
    const length = rule.sourceLength - Number(this.labelsSource);
    for (let i = 0; i < length; i++) this.#symbol(rule.source[i]);
    this.#endSide(this.labelsSource ? rule.source[length] : X);
    for (let i = 0; i < rule.targetLength; i++) this.#symbol(rule.target[i]);
    this.#endSide(rule.lhs);
  }

  #endSide(label: number): void {
    this.#label(label);
    this.byte(SPACE);
    this.#append(BAR);
  }

  /** The alignment field, between its bars. */
  links({ links, linkCount }: Rule): void {
    this.#append(BAR);
    this.reserve(linkCount * MAX_NUMBER_BYTES);
    for (let i = 0; i < linkCount; i++) {
      this.#integer(linkSource(links[i]));
      this.byte(MINUS);
      this.#integer(linkTarget(links[i]));
      this.byte(SPACE);
    }
    this.#append(BAR);
  }

  /** Ends the line after the counts. */
  end(annotation: Uint8Array | undefined): void {
    this.#append(EMPTY_FIELDS);
    if (annotation) this.#append(annotation);
    this.reserve(1);
    this.byte(NEWLINE);
  }

  /** A positive number to six significant digits. */
  number(value: number): void {
    this.reserve(MAX_NUMBER_BYTES);
    if (value >= 10 ** DIGITS) this.#append(encoder.encode(value.toFixed(0)));
    else this.#significant(Math.max(value, SMALLEST));
    this.byte(SPACE);
  }

  #significant(value: number): void {
    let power = Math.floor(Math.log10(value));
    let digits = Math.round(value * POWERS_OF_TEN[Math.max(0, DIGITS - 1 - power)]) | 0;
    if (digits >= 10 ** DIGITS) [digits, power] = [10 ** (DIGITS - 1), Math.min(power + 1, DIGITS)];
    if (power === DIGITS) return this.#integer(10 ** DIGITS);
    if (power >= -4) return this.#decimal(digits, DIGITS - 1 - power);
    this.#decimal(digits, DIGITS - 1);
    this.byte(EXPONENT);
    this.byte(MINUS);
    if (power > -10) this.byte(ZERO);
    this.#integer(-power);
  }

  /** `digits` with a point before its last `places`, and without trailing zeros. */
  #decimal(digits: number, places: number): void {
    for (; places > 0 && digits % 10 === 0; places--) digits = digits / 10 | 0;
    const scale = POWERS_OF_TEN[places] | 0;
    this.#integer(digits / scale | 0);
    if (places === 0) return;
    this.byte(POINT);
    for (let i = places - 1; i >= 0; i--, digits = digits / 10 | 0) {
      this.bytes[this.length + i] = ZERO + digits % 10;
    }
    this.length += places;
  }

  #integer(value: number): void {
    if (value >= 10) this.#integer(value / 10 | 0);
    this.byte(ZERO + value % 10);
  }

  #symbol(symbol: number): void {
    if (isNonTerminal(symbol)) {
      this.#label(this.labelsSource ? symbol : X);
      this.#label(this.labelsSource ? X : symbol);
      return this.byte(SPACE);
    }
    const { bytes, starts } = this.words;
    this.reserve(starts[symbol + 1] - starts[symbol] + 1);
    this.copy(bytes, starts[symbol], starts[symbol + 1]);
    if (symbol !== GAP) this.byte(SPACE);
  }

  #label(symbol: number): void {
    let text = this.#labelTexts.get(symbol);
    if (!text) {
      text = encoder.encode(`[${labelName(this.labels, symbol)}]`);
      this.#labelTexts.set(symbol, text);
    }
    this.#append(text);
  }

  #append(bytes: Uint8Array): void {
    this.reserve(bytes.length + 1);
    this.copy(bytes, 0, bytes.length);
  }
}
