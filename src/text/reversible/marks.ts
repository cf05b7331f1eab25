/** The marks of a line are its placeholders, tags and entities, which a translation must keep. */
import { count } from "../../maps.ts";
import type { Layout } from "../reading.ts";
import { isOrdered, PLACEHOLDER } from "./placeholders.ts";
import { normalize } from "./scanner.ts";
import { type Element, nest, TAG } from "./tags.ts";
import { ENTITY, type Link, type Word } from "./words.ts";

const raw = String.raw;

/** Escaped quotation marks and apostrophes are punctuation, of which a translation has its own. */
const KEPT_ENTITY = raw`(?!&(?:apos|quot|[a-z]{2}quo|#0?3[49]|#x2[27]|#82[12]\d);)${ENTITY}`;
/** Prose may have these too, so a translation may bring them where its source has no marks. */
const DOUBTFUL = raw`${KEPT_ENTITY}|\$(?:[01]|[2-9](?<=\$1\D.{0,200}))(?!\w|[.,]\d| \p{L}+illion)`;
const MARKS = new RegExp(`(${TAG})|${PLACEHOLDER}|(${DOUBTFUL})`, "gv");
const WHOLE_ENTITY = new RegExp(`^${KEPT_ENTITY}$`);

/** Every mark has one of these, and few lines of prose have. */
// deno-lint-ignore no-control-regex
const SYNTAX = /[%{}$\\<>`&\]*\x1b]/;
const STRAY = /^[%{}$\\<>&#]$/;
const PAIRS = ["“”", "‘’", "()", "[]"];

/** Where `$` or the backtick is a letter, a word may look like a mark. */
type WordTest = (text: string) => boolean;

function marksIn(text: string, isWord?: WordTest): RegExpExecArray[] {
  return SYNTAX.test(text) ? [...text.matchAll(MARKS)].filter(([mark]) => !isWord?.(mark)) : [];
}

export function hasMarks(text: string): boolean {
  return marksIn(text).length > 0;
}

/** Whether the word must come out as it is, and as often. So must an address or a path. */
export function isMark({ kind, text }: Word): boolean {
  return kind === "verbatim" || (text[0] === "&" && WHOLE_ENTITY.test(text));
}

/** Whether the word is or holds one, as `/tmp/%s` does. */
export function isPlaceholder(word: Word): boolean {
  return word.kind === "verbatim" && hasMarks(word.text);
}

/** The same for two texts if they have the same marks, nested alike, and in order where that counts. */
function signature(line: string, isWord: WordTest): string {
  const marks = marksIn(line, isWord), texts = marks.map(([text]) => text), places: string[] = [];
  const visit = (elements: Element[], parent: string): void => {
    for (const { open, close, children } of elements) {
      places.push(`${parent}\n${open.text}\n${close?.text}`);
      visit(children, open.text);
    }
  };
  const tags = marks.filter(([, tag]) => tag);
  visit(nest(tags.map(([text], at) => ({ text, at, before: "", after: "" }))), "");
  const braces = line.replace(MARKS, "").match(/[{}]/g);
  return JSON.stringify([texts.filter(isOrdered), texts.sort(), places.sort(), braces]);
}

export class Marks {
  /** Whether two of the words are placeholders that must keep their order. */
  readonly hasOrder: boolean;
  readonly #text: string;
  readonly #found: RegExpExecArray[];
  readonly #isProse: boolean;
  #signature?: string;

  /** `isAmongMarks` tells of a text that the rest of its line has marks. */
  constructor(
    text: string,
    readonly words: readonly Word[],
    readonly isWord: WordTest,
    isAmongMarks = false,
  ) {
    this.#text = text;
    this.#found = SYNTAX.test(text) ? marksIn(this.#text = normalize(text), isWord) : [];
    this.#isProse = this.#found.length === 0 && !isAmongMarks;
    this.hasOrder = this.#found.length > 1 &&
      words.filter(({ text }) => isOrdered(text)).length > 1;
  }

  areKeptIn(translation: string): boolean {
    if (this.#isProse) return marksIn(translation, this.isWord).every(([, , doubtful]) => doubtful);
    return signature(translation, this.isWord) ===
      (this.#signature ??= signature(this.#text, this.isWord));
  }

  /** Two `%s` in each other's places would each get the other's value. */
  areSwappedIn(target: readonly Word[], links: readonly Link[]): boolean {
    const copies = links.filter(([from, to]) =>
      target[to].text === this.words[from].text && isOrdered(target[to].text)
    );
    let last = -1;
    return [...Map.groupBy(copies, ([, to]) => to)].sort(([a], [b]) => a - b).some(([, own]) => {
      const next = own.find(([from]) => from >= last);
      if (next) [last] = next;
      return !next;
    });
  }

  /**
   * The positions of the marks that a rule from a loose translation has added. In a line with marks,
   * a stray `%` or `{` is one too.
   */
  surplusIn(target: readonly Word[], links: readonly Link[]): Set<number> {
    const isCounted = (word: Word): boolean =>
      word.kind === "verbatim" ||
      (!this.#isProse &&
        (STRAY.test(word.text) || marksIn(word.text, this.isWord).length > 0));
    const counted = [...target.keys()].filter((at) => isCounted(target[at]));
    const surplus = new Set<number>(), left = new Map<string, number>();
    if (counted.length === 0) return surplus;
    for (const { text } of this.words) count(left, text);
    // Each word of the source has one true copy, and those are the ones to keep.
    const copies = new Set<number>(), copied = new Set<number>();
    for (const [from, to] of links) {
      if (this.words[from].text !== target[to].text || copied.has(from) || copies.has(to)) continue;
      copied.add(from);
      copies.add(to);
    }
    for (const at of counted.sort((a, b) => Number(copies.has(b)) - Number(copies.has(a)))) {
      const { text } = target[at];
      if (left.get(text)) count(left, text, -1);
      else {
        surplus.add(at);
        const isEnclosed = PAIRS.includes(target[at - 1]?.text + target[at + 1]?.text);
        if (isEnclosed) surplus.add(at - 1).add(at + 1);
      }
    }
    return surplus;
  }

  /** What lies between the marks is translated from its first word to its last. */
  asLayout(): Layout {
    const texts: string[] = [], kept = [""];
    let done = 0;
    for (const { 0: mark, index } of [...this.#found, { 0: "", index: this.#text.length }]) {
      const between = this.#text.slice(done, index);
      const words = /[\p{L}\p{N}](?:.*[\p{L}\p{M}\p{N}])?/su.exec(between);
      if (words) {
        kept.push(kept.pop() + between.slice(0, words.index), "");
        texts.push(words[0]);
      }
      kept.push(kept.pop() + between.slice(words ? words.index + words[0].length : 0) + mark);
      done = index + mark.length;
    }
    return {
      texts,
      hasMarks: true,
      write: (found) => kept.map((text, at) => text + (found[at] ?? "")).join(""),
    };
  }
}
