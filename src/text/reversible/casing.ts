/** Case, as it is taken from a line. */
import { cached } from "../../maps.ts";
import { type CaseSettings, LetterCase, type LineStyle } from "./letter_case.ts";
import type { Casing, SideSettings } from "./settings.ts";
import { kindOf, type SourceWord, type Word } from "./words.ts";

/**
 * The first word of the line and of each later sentence, and the first after `1.` or of speech
 * after a colon.
 */
export function sentenceStarts(words: readonly Word[]): number[] {
  const starts: number[] = [];
  let isAwaited = true;
  words.forEach(({ kind, text }, at) => {
    if (kind !== "mark") {
      if (isAwaited) starts.push(at);
      isAwaited = at === 0 && kind === "number" && (text.endsWith(".") || words[1]?.text === ")");
    } else if (/^\p{STerm}$/u.test(text) || (text === "“" && words[at - 1]?.text === ":")) {
      isAwaited = true;
    } else if (/^\p{Term}$/u.test(text) && starts.length > 0) isAwaited = false;
  });
  return starts;
}

export interface LineCase {
  style: LineStyle;
  /** How each sentence's first word was written. */
  openings: string[];
  /** By position, the words whose case changed, but for a capital that only opens a sentence. */
  changed: Map<number, string>;
}

/** Takes from a line the capitals that say nothing about its words, and notes what they were. */
export class Truecaser {
  readonly #known = new Set<string>();
  readonly #usual = new Map<string, string>();
  /**
   * The forms that are in neither yet. Entering them all would take longer than reading a model.
   */
  readonly #buckets: Map<number, string[]>;
  readonly #case: LetterCase;
  readonly #casing?: Casing;

  constructor(settings: CaseSettings & Pick<SideSettings, "forms" | "openers">) {
    this.#case = new LetterCase(settings);
    this.#casing = settings.casing;
    const forms = settings.forms.concat(settings.openers);
    this.#buckets = Map.groupBy(forms, (form) => this.#bucketOf(form));
  }

  /**
   * The same for all words that fold alike. It is their first two folded letters, found quickly for
   * ASCII.
   */
  #bucketOf(word: string): number {
    const start = (word.charCodeAt(0) | word.charCodeAt(1)) < 128 ? word : this.#case.folded(word);
    return (start.charCodeAt(0) | 32) << 12 ^ (start.charCodeAt(1) | 32);
  }

  #enterBucketOf(word: string): void {
    const bucket = this.#bucketOf(word), forms = this.#buckets.get(bucket);
    if (!forms) return;
    this.#buckets.delete(bucket);
    for (const form of forms) {
      this.#known.add(form);
      cached(this.#usual, this.#case.folded(form), () => form);
    }
  }

  #isKnown(word: string): boolean {
    if (this.#known.has(word)) return true;
    this.#enterBucketOf(word);
    return this.#known.has(word);
  }

  /** Whether the corpus had this word, in any case. */
  knows(word: string): boolean {
    this.#enterBucketOf(word);
    return this.#usual.has(this.#case.folded(word));
  }

  /** Whether it has a capital that it usually lacks. */
  opensSentence(word: string): boolean {
    return this.#case.startsUpper(word) && this.#case.startsLower(this.usualForm(word));
  }

  /** Changes the words' `text`. */
  truecase(words: SourceWord[]): LineCase {
    const use = this.#casing?.use ?? "usual";
    if (use !== "usual") {
      for (const word of use === "none" ? words : []) {
        if (word.kind === "word" && !this.#isKnown(word.text)) {
          word.text = this.usualForm(word.text);
        }
      }
      return { style: "plain", openings: [], changed: new Map() };
    }
    const starts = sentenceStarts(words), openings = starts.map((at) => words[at].text);
    const isStart = new Set(starts),
      style = this.styleOf(words),
      changed = new Map<number, string>();
    words.forEach((word, at) => {
      const { kind, text } = word;
      if (kind !== "word") return;
      const opens = isStart.has(at) && this.#case.startsUpper(text);
      const saysNothing = style === "capitals" ||
        ((opens || style === "headline") && !this.#case.isAllUpper(text));
      if (!saysNothing && this.#isKnown(text)) return;
      const usual = this.usualForm(text);
      if (usual !== text && kindOf(usual) === kindOf(text)) word.text = usual;
      const isPositional = opens && style !== "capitals" &&
        this.#case.capitalize(word.text) === text;
      if (word.text !== text && !isPositional) changed.set(at, text);
    });
    return { style: changed.size > 0 ? style : "plain", openings, changed };
  }

  usualForm(text: string): string {
    this.#enterBucketOf(text);
    const usual = this.#usual.get(this.#case.folded(text)), lower = this.#case.lower(text);
    // Turkish SIK is sık, though sik folds alike.
    if (this.#casing?.locale === "tr" && usual !== undefined) {
      if (this.#case.lower(usual) === lower) return usual;
      if (this.#isKnown(lower)) return lower;
    }
    if (
      usual === undefined || usual.toLowerCase() === text.toLowerCase() ||
      this.#case.isAllUpper(text)
    ) {
      return usual ?? text;
    }
    // Maße is not Masse.
    if (this.#isKnown(text)) return text;
    return this.#isKnown(lower) ? lower : text;
  }

  /**
   * Two words of a headline that open no sentence have a capital that they usually lack, and one
   * always.
   */
  styleOf(words: readonly Word[]): LineStyle {
    const style = this.#case.looksLike(words);
    if (style !== "headline") return style;
    const starts = new Set(sentenceStarts(words));
    const raised = words.filter(({ text }, at) =>
      !starts.has(at) && this.#case.startsUpper(text) && !this.#case.isAllUpper(text) &&
      this.#case.startsLower(this.usualForm(text))
    );
    return raised.length >= 2 && raised.some(({ text }) => !this.#isKnown(text)) ? style : "plain";
  }
}
