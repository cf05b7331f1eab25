/** Text processing of version 2, which forgets nothing of a line that its translation needs. */
import { count } from "../../maps.ts";
import type { Reading, SplitSentence, TextProcessing } from "../reading.ts";
import { type Link, Recaser } from "./casing.ts";
import { joinWords, Speller } from "./punctuation.ts";
import type { SideSettings } from "./settings.ts";
import { type EncodedLine, Side, writtenTokens } from "./side.ts";
import { gapsWithTags, startsBlock } from "./tags.ts";
import { gapsBetween, leanOnEachOther, parseToken } from "./tokens.ts";
import { isSpace, type Word } from "./words.ts";

export class ReversibleProcessing implements TextProcessing {
  readonly #source: Side;
  readonly #speller: Speller;
  readonly #recaser: Recaser;
  /** Translating seldom needs it. */
  #target?: Side;

  constructor(
    source: SideSettings,
    readonly target: SideSettings,
    readonly isKnown?: (token: string) => boolean,
  ) {
    this.#source = new Side(source);
    this.#speller = new Speller(source.spellings, target.spellings);
    this.#recaser = new Recaser(source, target);
  }

  read(parts: readonly string[]): Reading {
    const line = this.#source.encode(parts, this.isKnown), { words, tokens, origins } = line;
    const tokenAt = (word: number): number =>
      word < words.length ? origins.indexOf(word) : tokens.length;
    return {
      tokens,
      starts: line.starts.map(tokenAt),
      written: writtenTokens(line),
      compounds: line.compounds,
      needsLinks: line.tags.length > 0 || line.lineCase.changed.size > 0,
      lacking: (translation) =>
        words.some(isPreserved) ? unmatched(words, translation.map(parseToken)).map(tokenAt) : [],
      write: (translation, links) =>
        this.#write(translation, line, links.map(([from, to]) => [origins[from], to])),
    };
  }

  readWords({ written, text }: SplitSentence): Reading {
    return this.read([text ?? joinWords(written)]);
  }

  encodeTarget(raw: string): string[] {
    return (this.#target ??= new Side(this.target)).encode([raw]).tokens;
  }

  #write(tokens: readonly string[], line: EncodedLine, links: Link[]): string {
    const { words: source, tags } = line;
    let words = tokens.map(parseToken);
    // A rule from a loose translation may bring an address or a placeholder of its own.
    const isInvented = ({ kind, text }: typeof words[0]): boolean =>
      kind === "verbatim" && !source.some((word) => word.text === text);
    if (line.starts.length === 1 && words.some(isInvented)) {
      const kept = [...words.keys()].filter((at) => !isInvented(words[at]));
      links = links.map(([from, to]): Link => [from, kept.indexOf(to)]).filter(([, to]) => to >= 0);
      words = kept.map((at) => words[at]);
    }
    this.#recaser.recase(words, source, line.lineCase, links);
    for (const { at } of tags.filter(startsBlock)) {
      this.#recaser.openBlock(words, source, at, links);
    }
    const spelt = this.#speller.spell(words, line.spellings);
    let gaps = gapsBetween(words, spelt, this.target.wordGap);
    if (tags.length > 0) {
      const isTight = (at: number): boolean =>
        at > 0 && at < source.length && !isSpace(source[at].gap) &&
        !leanOnEachOther(source[at - 1], source[at]);
      const tight = new Set(tags.map(({ at }) => at).filter(isTight));
      gaps = gapsWithTags(gaps, { tags, length: source.length, tight }, links);
    }
    return (spelt.map(({ text }, at) => gaps[at] + text).join("") + (gaps[spelt.length] ?? ""))
      .trim();
  }
}

/** The digits of every script come in runs of ten, from zero. */
function digitValue(digit: string): number {
  let below = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0)! - below - 1))) below++;
  return below % 10;
}

/** What a translation must keep of a word. A number may change its format, and gain a suffix. */
function essence({ kind, text }: Word): string {
  if (kind === "verbatim") return text;
  return (text.match(/\p{Nd}/gu) ?? []).map(digitValue).join("");
}

function isPreserved({ kind }: Word): boolean {
  return kind === "verbatim" || kind === "number";
}

/** The positions of the words of `from` that must be preserved, and that `to` has too few of. */
function unmatched(from: readonly Word[], to: readonly Word[]): number[] {
  const spare = new Map<string, number>();
  for (const key of to.map(essence)) count(spare, key);
  const keys = from.map((word) => isPreserved(word) ? essence(word) : undefined);
  for (const key of keys) if (key !== undefined) count(spare, key, -1);
  return [...keys.keys()].filter((at) => keys[at] !== undefined && spare.get(keys[at])! < 0);
}
