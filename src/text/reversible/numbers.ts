/** Numbers keep their value, though languages differ in what `1.500` means. */
import type { NumberFormat, SideSettings } from "./settings.ts";
import type { Link, SourceWord, Word } from "./words.ts";

const GROUP_MARK = String.raw`[.,'’ \u00a0\u202f\u2009]`;
/** Digits with the marks among them. */
export const NUMERALS = new RegExp(String.raw`(?<!\p{Nd})\p{Nd}+(?:${GROUP_MARK}\p{Nd}+)+`, "gu");
const THOUSANDS = new RegExp(String.raw`(?<=\p{Nd})${GROUP_MARK}(?=\p{Nd}{3}(?!\p{Nd}))`, "gu");
/** In threes, or as in India. */
export const GROUPED = /^(?!0)\p{Nd}{1,3}(\P{Nd})(?:(?:\p{Nd}{3}\1)*|(?:\p{Nd}{2}\1)+)\p{Nd}{3}$/u;
const NETWORK_ADDRESS = /^(?:[12]?\d?\d\.){3}[12]\d\d$/;

/** The digits of every script come in runs of ten, from zero. */
function digitValue(digit: string): number {
  let below = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0)! - below - 1))) below++;
  return below % 10;
}

/** A text's digits alone, in ASCII. */
export function digitsOf(text: string): string {
  return (text.match(/\p{Nd}/gu) ?? []).map(digitValue).join("");
}

/** The runs of digits in a word, which are the same in every format: `1.500,05` has 1500 and 5. */
export function figuresOf(
  { kind, text }: Word,
  { letters }: Pick<SideSettings, "letters">,
): string[] {
  if (kind !== "number" && kind !== "word") return [];
  const runs = text.replace(THOUSANDS, "").match(/\p{Nd}+/gu) ?? [];
  const isSpelling = (run: string): boolean =>
    kind === "word" && [...run].every((digit) => letters?.inner.includes(digit));
  return runs.filter((run) => !isSpelling(run)).map((run) => digitsOf(run).replace(/^0+/, ""));
}

interface Value {
  whole: string;
  fraction?: string;
  isGrouped: boolean;
}

/** Nothing if the numeral is no number in this format, as a date is not. */
export function valueOf(
  numeral: string,
  { decimal }: Pick<NumberFormat, "decimal">,
): Value | undefined {
  const [whole, fraction, ...more] = numeral.split(decimal), isGrouped = GROUPED.test(whole);
  if (more.length > 0 || /\P{Nd}/u.test((isGrouped ? "" : whole) + (fraction ?? ""))) return;
  return { whole: whole.replace(/\P{Nd}/gu, ""), fraction, isGrouped };
}

/** Writes the numbers that a translation has copied in the target's format. */
export class NumberWriter {
  readonly #labels: Set<string>;

  constructor(readonly source: NumberFormat, readonly target: NumberFormat) {
    this.#labels = new Set(target.labels);
  }

  /** Whether a copy of this word may have to be rewritten. */
  concerns({ kind, text }: Word): boolean {
    return kind !== "verbatim" && this.#rewritten(text, false) !== text;
  }

  /** Changes the `text` of the target's words. */
  rewrite(target: Word[], source: readonly SourceWord[], links: readonly Link[]): void {
    const copies = links.filter(([from, to]) =>
      target[to].text === source[from].text && this.concerns(source[from])
    );
    for (const [from, to] of copies) {
      const { text } = source[from];
      // A name before it is a sign only where labels are written as fractions are.
      const isLabel = this.#labels.has(target[to - 1]?.text.toLowerCase()) ||
        (this.source.decimal === "." &&
          /^(?:\p{Lu}\p{Ll}|\p{Ll}\p{Lu}|§)/u.test(source[from - 1]?.text ?? ""));
      target[to].text = this.#rewritten(text, isLabel);
    }
  }

  /** A label, as in `Windows 3.1`, stays as it is unless it would be read as another number. */
  #rewritten(text: string, isLabel: boolean): string {
    const { decimal, group } = this.target;
    return text.replace(NUMERALS, (numeral, at) => {
      const value = valueOf(numeral, this.source), misread = valueOf(numeral, this.target);
      if (!value || misread?.whole === value.whole || NETWORK_ADDRESS.test(numeral)) return numeral;
      // Nobody writes 50 as 50,000: the source has slipped into the target's format.
      if (misread?.isGrouped && value.fraction === "000") return numeral;
      const followsLetter = /\p{L}/u.test(text[at - 1] ?? "");
      if ((isLabel || followsLetter) && !misread && !value.isGrouped) return numeral;
      const whole = value.isGrouped
        ? value.whole.replace(/(?<=.)(?=(?:.{3})+$)/gu, group)
        : value.whole;
      return value.fraction === undefined ? whole : whole + decimal + value.fraction;
    });
  }
}

/** Says of each number that may be a thousand times what it seems, if the model cannot settle that. */
export function doubtsAbout(
  words: readonly Word[],
  source?: NumberFormat,
  target?: NumberFormat,
): string[] {
  return words.flatMap(({ kind, text }) => {
    const [, mark, last] = kind === "number" && /^[1-9]\d{0,2}([.,])(\d{3})$/.exec(text) || [];
    if (!mark) return [];
    if (!source || !target) {
      return `${text} may be misread; the corpus does not show how both languages write numbers`;
    }
    const mayBeSlip = mark === source.decimal && mark !== target.decimal && last.endsWith("00");
    return mayBeSlip
      ? `check the number ${text}, whose "${mark}" may or may not be a decimal mark`
      : [];
  });
}
