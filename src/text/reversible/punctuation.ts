/**
 * Punctuation has one token for all its spellings: `”` stands for `"`, `“` and ` »` alike. A mark leans
 * on a neighbour, and the space on that side belongs to its spelling, as in French ` ?`. So spelling
 * never makes a word rare. Training counts each language's spellings, and the output picks among them.
 */
import { GLOTTAL } from "./letters.ts";
import type { SideSettings, Spellings } from "./settings.ts";
import { isSpace, kindOf, type SourceWord, type Word } from "./words.ts";

/** The sides on which a word leans. */
export const LEFT = 1, RIGHT = 2;

const DASH = "–", APOSTROPHE = "'", ELISION = "' ", CLITIC = " '";
const GLOTTALS = new RegExp(GLOTTAL, "g");
const QUOTES = [
  { pattern: /^["“”„‟«»「」『』]$/, opening: "“", closing: "”", plain: '"' },
  { pattern: /^['‘’‚‛‹›]$/, opening: "‘", closing: "’", plain: "'" },
];
/** The keys of the marks of a quotation inside another, with the marks that they fall back on. */
const INNER_OPENING = "“‘", INNER_CLOSING = "’”";
const SINGLE = new Map([[INNER_OPENING, "‘"], [INNER_CLOSING, "’"]]);
const PLAIN = new Map([
  [INNER_OPENING, "'"],
  [INNER_CLOSING, "'"],
  [DASH, " - "],
  [ELISION, "'"],
  [CLITIC, "'"],
  ...QUOTES.flatMap(({ opening, closing, plain }) => [[opening, plain], [closing, plain]] as const),
]);

/** A language writes a mark one way if that has this share. Otherwise the plain spelling is safest. */
const SETTLED_SHARE = 0.75;

export function leaning({ kind, text }: Word): number {
  if (kind === "word") {
    return text.endsWith("'") ? RIGHT : /^(?:'|[nN]'[tT]$)/.test(text) ? LEFT : 0;
  }
  if (kind !== "mark") return 0;
  if (text === DASH) return LEFT | RIGHT;
  if (/^(?:[\p{Term}\p{Pe}%‰٪”’]|\.+)$/u.test(text)) return LEFT;
  return /^[\p{Ps}¿¡“‘]$/u.test(text) ? RIGHT : 0;
}

/** Under what a word's spellings are counted, if it has any. */
function keyOf(word: Word): string | undefined {
  if (word.kind === "mark") return leaning(word) ? word.text : undefined;
  if (word.kind !== "word" || !word.text.includes("'")) return undefined;
  return [APOSTROPHE, CLITIC, ELISION][leaning(word)];
}

/** The key of each word. A pair of quotation marks after an open one has the keys of inner marks. */
function keysOf(words: readonly Word[], nestsQuotes?: boolean): (string | undefined)[] {
  const keys = words.map(keyOf), open: number[] = [];
  for (let at = 0; nestsQuotes && at < keys.length; at++) {
    if (keys[at] === "“" || keys[at] === "‘") open.push(at);
    const opening = QUOTES.find(({ closing }) => closing === keys[at])?.opening;
    if (!opening || keys[open.at(-1)!] !== opening) continue;
    const start = open.pop()!;
    if (open.length % 2 === 1) [keys[start], keys[at]] = [INNER_OPENING, INNER_CLOSING];
  }
  return keys;
}

/** An apostrophe that is a letter is spelt by the letter before it, since Uzbek has oʻ beside aʼ. */
function glottalKey(text: string, at: number): string {
  return GLOTTAL + (text[at - 1] ?? "").toLowerCase();
}

/** Gives the words their one form, in place. A quotation mark opens or closes by its neighbours. */
export function foldPunctuation(words: SourceWord[], nestsQuotes?: boolean): void {
  const open = new Set<string>();
  words.forEach((word, at) => {
    const { kind, written } = word, previous = words[at - 1], next = words.at(at + 1);
    if (kind === "word" && word.text.includes("’") && !word.text.includes("'")) {
      const text = word.text.replaceAll("’", "'");
      if (kindOf(text) === "word") word.text = text;
    }
    if (kind !== "mark") return;
    const [isFirst, isLast] = [at === 0 || isSpace(word.gap), !next || isSpace(next.gap)];
    if (/^(?:[–—―]|--+)$/.test(written) || (written === "-" && isFirst && isLast)) word.text = DASH;
    if (written === "…") word.text = "...";
    const quote = QUOTES.find(({ pattern }) => pattern.test(written));
    if (!quote) return;
    const follows = !isFirst && !(leaning(previous) & RIGHT);
    const precedes = !isLast && next?.kind !== "mark";
    const opens = follows !== precedes
      ? precedes
      : !open.has(quote.opening) && !/[\p{Pf}\p{Pe}]/u.test(written);
    word.text = opens ? quote.opening : quote.closing;
    open[opens ? "add" : "delete"](quote.opening);
  });
  // Inner marks are single ones in the model, so that no rule closes one kind with the other.
  if (nestsQuotes) {
    keysOf(words, true).forEach((key, at) => words[at].text = SINGLE.get(key!) ?? words[at].text);
  }
}

/** The key and the spelling of each word that has them, in order. */
export function spellingsIn(
  words: SourceWord[],
  nestsQuotes?: boolean,
): [key: string, spelling: string][] {
  const keys = keysOf(words, nestsQuotes);
  const glottals = words.filter(({ kind, text }) => kind === "word" && text.includes(GLOTTAL))
    .flatMap(({ text, written }) =>
      Array.from(
        text.matchAll(GLOTTALS),
        ({ index }): [string, string] => [glottalKey(text, index), written[index]],
      )
    );
  return glottals.concat(words.flatMap((word, at): [string, string][] => {
    const key = keys[at];
    if (key === undefined) return [];
    const sides = leaning(word), { written, text } = word;
    // A dash at the edge of a line is spelt as if a word stood there.
    const inner = [at > 0 ? word.gap : undefined, words[at + 1]?.gap];
    const [before, after] = inner.map((gap, i) => gap ?? (key === DASH && inner[1 - i] || ""));
    const own = word.kind === "mark"
      ? written
      : /['’]/.exec(text.includes("’") ? "'" : written)![0];
    return [[key, (sides & LEFT ? before : "") + own + (sides & RIGHT ? after : "")]];
  }));
}

/** A word as it is printed. A gap is undefined on a side where it does not lean. */
export interface Spelt {
  text: string;
  before?: string;
  after?: string;
}

export class Speller {
  readonly #source: Spellings;
  readonly #target: Spellings;
  readonly #nestsQuotes?: boolean;

  constructor(source: SideSettings, target: SideSettings) {
    this.#source = source.spellings;
    this.#target = target.spellings;
    this.#nestsQuotes = target.nestsQuotes;
  }

  /**
   * The nth mark of a kind takes after the source's nth, or its last. Quotation marks rather take
   * after a pair of them in an example of the target language.
   */
  spell(
    words: Word[],
    inSource: [key: string, spelling: string][],
    inExample: typeof inSource = [],
  ): Spelt[] {
    const shown = new Map(inExample.toReversed());
    const quotes = QUOTES.map(({ opening, closing }) => [opening, closing])
      .filter((pair) => pair.every((key) => shown.has(key))).flat();
    const models = Map.groupBy(inSource, ([key]) => key), keys = keysOf(words, this.#nestsQuotes);
    const next = (key: string): string => {
      if (quotes.includes(key)) return shown.get(key)!;
      const queue = models.get(key) ?? [], model = queue.length > 1 ? queue.shift() : queue[0];
      return this.#choose(key, model?.[1]);
    };
    return words.map((word, at) => {
      const key = keys[at], { kind } = word;
      const text = kind === "word"
        ? word.text.replace(GLOTTALS, (_, at) => next(glottalKey(word.text, at)))
        : word.text;
      if (key === undefined) return { text };
      const [, before, own, after] = /^([\s\u200b]*)(.*?)([\s\u200b]*)$/s.exec(next(key))!;
      const sides = leaning(word);
      return {
        text: kind === "mark"
          ? own
          : text.replace(/'/g, (mark, at) => word.text[at] === mark ? own : mark),
        before: sides & LEFT ? before : undefined,
        after: sides & RIGHT ? after : undefined,
      };
    });
  }

  /** The source's spelling stays if the target language has about as much use for it. */
  #choose(key: string, model?: string): string {
    const own = Object.hasOwn(this.#target, key) ? this.#target[key] : [];
    const isGlottal = key.startsWith(GLOTTAL), plain = isGlottal ? "'" : PLAIN.get(key) ?? key;
    if (own.length === 0) {
      const similar = isGlottal
        ? Object.keys(this.#target).find((other) => other.startsWith(GLOTTAL))
        : SINGLE.get(key);
      return similar ? this.#choose(similar, model) : model ?? (isGlottal ? GLOTTAL : plain);
    }
    const share = (spellings: Spellings[string] = [], wanted?: string): number =>
      spellings.find(([spelling]) => spelling === wanted)?.[1] ?? 0;
    const inTarget = share(own, model);
    if (inTarget > 0 && inTarget >= share(this.#source[key], model) / 2) return model!;
    return own[0][1] >= SETTLED_SHARE || share(own, plain) === 0 ? own[0][0] : plain;
  }
}

/** The text of words that a parser has split, where nothing tells how they were spaced. */
export function joinWords(written: string[]): string {
  const words = written.map((text) => ({
    kind: kindOf(text),
    text: text.replace(/(?<=.)’|’(?=.)/, "'"),
  }));
  return words.map((word, at) => {
    const leans = at === 0 || leaning(word) === LEFT || leaning(words[at - 1]) === RIGHT;
    return leans ? written[at] : ` ${written[at]}`;
  }).join("");
}
