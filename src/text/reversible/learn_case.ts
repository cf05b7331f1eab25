/** Learns how a language uses its capitals. */
import { cached, count, ranked } from "../../maps.ts";
import { sentenceStarts, Truecaser } from "./casing.ts";
import { type CaseSettings, INITIAL_LENGTH, LetterCase, PREFIX } from "./letter_case.ts";
import type { Casing, SideSettings } from "./settings.ts";
import type { SourceWord } from "./words.ts";

/** With this share of its letters in one case or in none, a script makes no use of case. */
const ONE_CASE = 0.8;
/** Of the words, the share with a capital after a small letter from which capitals may be sounds. */
const INNER_CAPITALS = 0.1;
/** They are, unless sentences begin with a capital this much more often than words do. */
const RAISED_AT_START = 0.25;
/** With this many different words with a prefix before their capital for each word of the text, that is grammar. */
const PREFIXED = 0.001;
/** Of the letters, the share of ı and İ from which i is taken to keep its dot. */
const DOTTED = 0.005;
/** With this share of its sentences beginning with a capital, a corpus shows how each word does. */
const OPENS_UPPER = 0.8;

/** What the letters alone tell. */
export function learnCasing(lines: readonly string[], language: string): Casing {
  const text = lines.join("\n");
  const matches = (pattern: RegExp): number => text.length - text.replace(pattern, "").length;
  const cased = matches(/\p{LC}+/gu);
  const locale = matches(/\p{sc=Greek}+/gu) > cased / 2
    ? "el"
    : matches(/ı|İ/gu) > DOTTED * cased && /i/.test(text)
    ? "tr"
    : language;
  // Georgian's small letters are those that no capital replaces at the start of a word.
  const ordinary = Math.max(matches(/\p{Lu}+/gu), matches(/[\p{Ll}--\p{CWT}]+/gv));
  const caseless = matches(/\p{Lo}+/gu);
  if (ordinary + caseless > ONE_CASE * (cased + caseless)) return { locale, use: "none" };
  const words = text.match(/\p{LC}\S*/gu) ?? [],
    firsts = text.match(/(?<=^\P{L}{0,9})\p{LC}/gmu) ?? [];
  const share = (some: string[], pattern: RegExp): number =>
    some.filter((each) => pattern.test(each)).length / some.length;
  const [opening, anywhere] = [firsts, words].map((some) => share(some, /^\p{Lu}/u));
  const areSounds = share(words, /\p{Ll}\p{Lu}/u) > INNER_CAPITALS &&
    opening < Math.min(anywhere + RAISED_AT_START, OPENS_UPPER);
  if (areSounds) return { locale, use: "sounds" };
  const prefixed = words.filter((word) => PREFIX.test(word));
  // A few names such as iPhone are no grammar.
  const hasPrefixes = new Set(prefixed).size > Math.max(PREFIXED * words.length, 2);
  return { locale, use: "usual", hasPrefixes };
}

export class CaseCounts {
  readonly #case: LetterCase;
  readonly #inside = new Map<string, number>();
  /** The words in places where they must have a capital. */
  readonly #raised = new Set<string>();
  /** The first words of sentences that are not all in capitals. */
  readonly #firsts = new Map<string, number>();
  /** How many words begin in lower case, and how many with a capital. */
  readonly #shapes = { opening: [0, 0], inside: [0, 0] };
  /** The lines that look like one. */
  readonly #headlines: SourceWord[][] = [];

  constructor(readonly given: CaseSettings & { casing: Casing }) {
    this.#case = new LetterCase(given);
  }

  add(words: SourceWord[]): void {
    const isUsual = this.given.casing.use === "usual";
    const starts = new Set(isUsual ? sentenceStarts(words) : []);
    const style = isUsual ? this.#case.looksLike(words) : "plain";
    if (style === "headline") this.#headlines.push(words);
    words.forEach(({ kind, text }, at) => {
      if (kind !== "word" || text.toLowerCase() === text.toUpperCase()) return;
      const isUpper = this.#case.startsUpper(text), place = starts.has(at) ? "opening" : "inside";
      if ((style === "plain" || place === "opening") && (isUpper || this.#case.startsLower(text))) {
        this.#shapes[place][Number(isUpper)]++;
      }
      if (place === "opening" && !this.#case.isAllUpper(text)) count(this.#firsts, text);
      if (style === "capitals") this.#raised.add(this.#case.lower(text));
      else if (
        isUpper && (place === "opening" || (style === "headline" && !this.#case.isAllUpper(text)))
      ) {
        this.#raised.add(text);
      } else count(this.#inside, text);
    });
  }

  settings(): Pick<SideSettings, "forms" | "openers" | "capitals" | "casing"> {
    const forms = ranked(this.#inside).map(([form]) => form);
    const known = new Set(forms.map((form) => this.#case.lower(form)));
    const openers = [...this.#raised].filter((form) =>
      known.size < known.add(this.#case.lower(form)).size
    );
    const share = ([own, other]: number[]): number => own / (own + other || 1);
    const truecaser = new Truecaser({ ...this.given, forms, openers });
    const headlines = this.#headlines.filter((words) => truecaser.styleOf(words) === "headline");
    // Where no sentence shows it, as in a script without case, a borrowed word takes a capital.
    const opening = 1 - share(this.#shapes.opening);
    const inside = share(this.#shapes.inside.toReversed());
    const initials = opening >= OPENS_UPPER ? this.#initials(truecaser) : [];
    return {
      forms,
      openers,
      capitals: { opening, inside, headlines: headlines.length },
      casing: { ...this.given.casing, initials },
    };
  }

  /** The beginnings that most sentences write otherwise than with one capital. */
  #initials(truecaser: Truecaser): [string, string][] {
    const written = new Map<string, Map<string, number>>();
    for (const [word, times] of this.#firsts) {
      const [usual, own] = [truecaser.usualForm(word), word].map((form) =>
        form.slice(0, INITIAL_LENGTH)
      );
      if (this.#case.startsLower(usual)) count(cached(written, usual, () => new Map()), own, times);
    }
    return [...written].flatMap(([usual, counts]): [string, string][] => {
      const [[own, times]] = ranked(counts);
      // A small letter at the start is more often a slip than a rule, unless a mark comes before it.
      const isSlip = own === usual
        ? /^\p{Ll}/u.test(own)
        : /\p{Lu}/u.test(usual) && !this.#case.isAllUpper(own);
      return times > 1 && !isSlip && own !== this.#case.capitalize(usual) ? [[usual, own]] : [];
    });
  }
}
