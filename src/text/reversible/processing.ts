/** Text processing of versions 2 and 3, which forgets nothing of a line that its translation needs. */
import { count } from "../../maps.ts";
import type { Layout, Reading, SplitSentence, Term, TextProcessing } from "../reading.ts";
import { takeAccelerator } from "./accelerators.ts";
import { breakWords } from "./broken_words.ts";
import { layOut } from "./layout.ts";
import { FurtherLetters } from "./letters.ts";
import { isMark, Marks } from "./marks.ts";
import { digitsOf, doubtsAbout, NumberWriter } from "./numbers.ts";
import { joinWords, Speller } from "./punctuation.ts";
import { Recaser } from "./recasing.ts";
import type { SideSettings } from "./settings.ts";
import { type EncodedLine, Side, writtenTokens } from "./side.ts";
import { startsBlock, withTags } from "./tags.ts";
import { gapsBetween, leanOnEachOther, parseToken, type Signed, usualGap } from "./tokens.ts";
import { isSpace, type Link, type Word } from "./words.ts";

export class ReversibleProcessing implements TextProcessing {
  readonly #source: Side;
  readonly #speller: Speller;
  readonly #recaser: Recaser;
  readonly #letters: FurtherLetters[];
  readonly #numbers?: NumberWriter;
  /** Translating seldom needs it. */
  #target?: Side;

  constructor(
    source: SideSettings,
    readonly target: SideSettings,
    readonly isKnown?: (token: string) => boolean,
  ) {
    this.#source = new Side(source);
    this.#speller = new Speller(source, target);
    this.#letters = [source, target].flatMap(({ letters }) =>
      letters ? new FurtherLetters(letters) : []
    );
    this.#numbers = source.numbers && target.numbers &&
      new NumberWriter(source.numbers, target.numbers);
    this.#recaser = new Recaser(source, target);
  }

  layOut(line: string, hasAccelerators?: boolean): Layout | undefined {
    const { truecaser } = this.#source;
    if (!hasAccelerators) return layOut(line, truecaser);
    const { text, restore } = takeAccelerator(line, truecaser), layout = layOut(text, truecaser);
    return {
      texts: [text],
      ...layout,
      write: (found) => restore(layout?.write(found) ?? found[0]),
    };
  }

  read(parts: readonly string[], layout?: Layout): Reading {
    const line = this.#source.encode(parts, this.isKnown), { words, tokens, origins } = line;
    const tokenAt = (word: number): number =>
      word < words.length ? origins.indexOf(word) : tokens.length;
    const marks = new Marks(parts.join(""), words, this.#isWord, layout?.hasMarks);
    const inWords = (links: readonly Link[]): Link[] =>
      links.map(([from, to]) => [origins[from], to]);
    return {
      tokens,
      starts: line.starts.map(tokenAt),
      written: writtenTokens(line),
      compounds: line.compounds,
      // Version 2 has no casing, and knows nothing of numbers.
      warnings: this.target.casing &&
        doubtsAbout(words, this.#source.settings.numbers, this.target.numbers),
      needsLinks: line.tags.length > 0 || line.lineCase.changed.size > 0 ||
        words.some((word) => isMark(word) || this.#numbers?.concerns(word)),
      lacking: (translation) =>
        words.some(isPreserved) ? unmatched(words, this.#parse(translation)).map(tokenAt) : [],
      write: (translation, links, terms = [], example) =>
        this.#write(translation, line, marks, inWords(links), terms, example),
      guarantee: {
        holds: (text) => marks.areKeptIn(text),
        swaps: (translation, links) =>
          marks.hasOrder && marks.areSwappedIn(this.#parse(translation), inWords(links)),
        pieces: () => marks.asLayout(),
      },
    };
  }

  readWords({ written, text }: SplitSentence): Reading {
    return this.read([text ?? joinWords(written)]);
  }

  encodeTarget(raw: string): string[] {
    return this.#encodeTarget(raw).tokens;
  }

  #encodeTarget(raw: string): EncodedLine {
    return (this.#target ??= new Side(this.target)).encode([raw]);
  }

  /** Where `@` or `/` is a letter, a word may look like a user's name or a path. */
  readonly #isWord = (text: string): boolean => this.#letters.some((each) => each.spells(text));

  #parse(tokens: readonly string[]): Signed[] {
    return tokens.map(parseToken).map((word) =>
      word.kind === "verbatim" && this.#isWord(word.text) ? { ...word, kind: "word" } : word
    );
  }

  /** By position, the words of the user's own translations, in the case that they were given in. */
  #findTerms(
    tokens: readonly string[],
    { origins }: EncodedLine,
    links: readonly Link[],
    terms: readonly Term[],
  ): Map<number, string> {
    const found = new Map<number, string>();
    for (const { start, end, text } of terms) {
      const term = this.#encodeTarget(text);
      const [, first] = links.find(([from, to]) =>
        from >= origins[start] && from <= origins[end - 1] &&
        term.tokens.every((token, i) =>
          token.toLowerCase() === tokens[to + i]?.toLowerCase()
        )
      ) ?? [];
      if (first === undefined) continue;
      term.words.forEach(({ kind, text, written }, i) =>
        found.set(first + i, kind === "word" ? written.replaceAll("’", "'") : text)
      );
    }
    return found;
  }

  #write(
    tokens: readonly string[],
    line: EncodedLine,
    marks: Marks,
    links: Link[],
    terms: readonly Term[],
    example?: string,
  ): string {
    const { words: source, tags } = line, all = this.#parse(tokens);
    const given = this.#findTerms(tokens, line, links, terms);
    const surplus = marks.surplusIn(all, links).difference(given);
    const words = all.filter((_, at) => !surplus.has(at));
    if (surplus.size > 0) {
      const places = new Map(words.map((word, at) => [word, at]));
      links = links.filter(([, to]) => !surplus.has(to))
        .map(([from, to]) => [from, places.get(all[to])!]);
    }
    this.#numbers?.rewrite(words, source, links);
    this.#recaser.recase(words, source, line.lineCase, links);
    for (const { at } of tags.filter(startsBlock)) {
      this.#recaser.openBlock(words, source, at, links);
    }
    // A program's message begins after its name, as in `%s: Not found`.
    if (source[0]?.kind === "verbatim" && source[1]?.text === ":" && line.lineCase.changed.has(2)) {
      this.#recaser.openBlock(words, source, 2, links);
    }
    for (const [at, text] of given) all[at].text = text;
    const inExample = example ? this.#encodeTarget(example).spellings : [];
    const spelt = this.#speller.spell(words, line.spellings, inExample);
    const gaps = gapsBetween(words, spelt, this.target.wordGap);
    if (tags.length === 0) return spelt.map(({ text }, at) => gaps[at] + text).join("").trim();
    for (const tag of tags) {
      const left = source[tag.at - 1], right = source.at(tag.at);
      tag.isTight = left && right && !tag.offset && !isSpace(right.gap) &&
        !leanOnEachOther(left, right) &&
        isSpace(usualGap(left, right, this.#source.settings.wordGap));
    }
    const texts = spelt.map(({ text }) => text);
    return withTags(breakWords({ texts, gaps, links, tags, sourceLength: source.length }, source))
      .trim();
  }
}

/** What a translation must keep of a word. A number may change its format, and gain a suffix. */
function essence(word: Word): string {
  return isMark(word) ? word.text : digitsOf(word.text);
}

function isPreserved(word: Word): boolean {
  return word.kind === "number" || isMark(word);
}

/** The positions of the words of `from` that must be preserved, and that `to` has too few of. */
function unmatched(from: readonly Word[], to: readonly Word[]): number[] {
  const spare = new Map<string, number>();
  for (const key of to.map(essence)) count(spare, key);
  const keys = from.map((word) => isPreserved(word) ? essence(word) : undefined);
  for (const key of keys) if (key !== undefined) count(spare, key, -1);
  return [...keys.keys()].filter((at) => keys[at] !== undefined && spare.get(keys[at])! < 0);
}
