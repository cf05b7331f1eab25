/** gettext's catalogues and templates. An empty `msgstr` is filled, and its entry marked fuzzy. */
import { isHeader } from "../../corpora/gettext/catalogue.ts";
import { pluralForm } from "../../corpora/gettext/plural_forms.ts";
import { type PoMessage, PoReader } from "../../corpora/gettext/po.ts";
import { InputError } from "../../input_error.ts";
import { checkLanguage, messagePieces, withoutNewSyntax } from "../messages.ts";
import { pluralFormsOf } from "../plural_rules.ts";
import { addition, lineEndOf, noteOfDoubts, spell, withMarks } from "../segment.ts";
import type { Piece, Segment, Span, TextFormat } from "../segment.ts";

const ESCAPES: Record<string, string> = {
  "\\": "\\",
  '"': '"',
  "\n": "n",
  "\t": "t",
  "\r": "r",
  "\f": "f",
  "\v": "v",
  "\x07": "a",
  "\b": "b",
};

/** Where the flags promise a format, every `%` begins a directive, though it be `% d` or `%m`. */
const DIRECTIVE =
  /%(?:\d+\$|\(\w+\))?[-+ #0'I]*(?:\d+|\*(?:\d+\$)?)?(?:\.(?:\d+|\*(?:\d+\$)?)?)?(?:<\w+>|(?:hh?|ll?|[zZjtLq])?[A-Za-z%@])/g;
const HAS_DIRECTIVES = /[ ,](?!no-)(?:c|objc|python|php|perl|awk|java-printf|lua|ruby)-format/;

/** A translator's comment, since msgmerge keeps only those. */
const DOUBT = "# doubtful: ";

function directive([raw]: RegExpExecArray): Piece {
  return { kind: "word", raw, isOrdered: !/^%(?:\d+\$|[(%])/.test(raw) };
}

class Catalogue {
  readonly lines: string[];
  readonly lineEnd: string;
  readonly #starts = [0];

  constructor(readonly text: string) {
    this.lineEnd = lineEndOf(text);
    this.lines = text.split(this.lineEnd.at(-1)!);
    for (const { length } of this.lines) this.#starts.push(this.#starts.at(-1)! + length + 1);
  }

  /** Lines count from 1. The last one's end is left out. */
  span(first: number, last: number = first): Span {
    return [
      this.#starts[first - 1],
      this.#starts[last - 1] + this.lines[last - 1].trimEnd().length,
    ];
  }

  /** As gettext writes it, with a line for each line of the text. */
  field(keyword: string, text: string): string {
    const lines = text.split(/(?<=\n)/).map((line) =>
      `"${line.replace(/[\\"\p{Cc}]/gu, (char) => char in ESCAPES ? `\\${ESCAPES[char]}` : char)}"`
    );
    return `${keyword} ${(lines.length > 1 ? ['""', ...lines] : lines).join(this.lineEnd)}`;
  }

  /** The line of the entry's flags, or the line before which they belong. */
  flagsOf({ lines, line }: PoMessage): { line: number; flags?: string } {
    let first = lines.get("msgctxt")?.[0] ?? line;
    for (let at = first - 1; /^\s*(?:#(?!~)|$)/.test(this.lines[at - 1] ?? "none"); at--) {
      const comment = this.lines[at - 1].trimStart();
      if (comment.startsWith("#,")) return { line: at, flags: comment };
      if (comment.startsWith("#|")) first = at;
    }
    return { line: first };
  }

  /** The comment comes first in the entry, or takes the place of an earlier run's. */
  noteDoubts({ lines, line }: PoMessage, targets: Segment[]): Segment {
    const spellNote = (text: string): string => DOUBT + text + this.lineEnd;
    let first = lines.get("msgctxt")?.[0] ?? line;
    while (/^\s*#(?!~)/.test(this.lines[first - 2] ?? "")) {
      if (!this.lines[--first - 1].startsWith(DOUBT)) continue;
      return noteOfDoubts([this.#starts[first - 1], this.#starts[first]], targets, spellNote);
    }
    return noteOfDoubts([this.#starts[first - 1], this.#starts[first - 1]], targets, spellNote);
  }

  markFuzzy(message: PoMessage): Segment {
    const { line, flags } = this.flagsOf(message), [start] = this.span(line);
    const at = flags ? this.text.indexOf("#,", start) + 1 : start;
    return addition([at, at], flags ? ", fuzzy" : `#, fuzzy${this.lineEnd}`);
  }
}

function languageOf(header: string): string | undefined {
  return /^Language:[ \t]*(\S+)/m.exec(header)?.[1];
}

/** A template's header gets the values without which gettext cannot read the translations. */
function completed(header: string, hasPlurals: boolean, language?: string): string {
  const forms = `Plural-Forms: ${pluralFormsOf(languageOf(header) ?? language)}`;
  const filled = header.replace(/charset=CHARSET/, "charset=UTF-8")
    .replace(/^Plural-Forms:.*INTEGER.*/m, forms)
    .replace(
      /^Language:[ \t]*$/m,
      (empty) => language ? `Language: ${language.replace("-", "_")}` : empty,
    );
  return hasPlurals && !/^Plural-Forms:/im.test(filled)
    ? filled.replace(/\n?$/, `\n${forms}\n`)
    : filled;
}

/** Gives the text that each `msgstr` of an entry translates. */
function sourcesByForm(header: string): (originals: string[]) => string[] {
  const [, count = "2", rule = "n != 1"] =
    /^Plural-Forms:.*nplurals\s*=\s*(\d\d?)\b.*?\bplural\s*=([^;\n]*)/im.exec(header) ?? [];
  const singular = pluralForm(rule, 1) || 0, hasOneForm = count === "1";
  const isShared = [2, 11, 21, 101].some((n) => pluralForm(rule, n) === singular);
  const variables = (text: string): number => text.split(/[%{]/).length;
  return ([one, many]) => {
    if (many === undefined) return [one];
    // Where the singular also serves for 21, it cannot leave the number out.
    const fits = !hasOneForm && (!isShared || variables(one) === variables(many));
    return Array.from(
      { length: Number(count) },
      (_, form) => form === singular && fits ? one : many,
    );
  };
}

function entrySegments(catalogue: Catalogue, message: PoMessage, sources: string[]): Segment[] {
  const { lines, translations, originals } = message;
  const isNew = translations.every((text) => text === "");
  if (!translations.includes("") || originals[0] === "") return [];
  const hasDirectives = HAS_DIRECTIVES.test(catalogue.flagsOf(message).flags ?? "");
  const spans = translations.map((_, form) => catalogue.span(...lines.get(`msgstr${form}`)!));
  const [, end] = spans.at(-1)!;
  const targets = sources.flatMap((source, form): Segment[] => {
    if (translations[form]) return [];
    const pieces = messagePieces(
      hasDirectives ? withMarks(source, DIRECTIVE, directive) : [source],
    );
    const keyword = originals.length > 1 ? `msgstr[${form}]` : "msgstr";
    // A template has two forms, whatever the language has.
    const isLast = isNew && form === sources.length - 1;
    return [{
      span: spans[form] ? [spans[form][0], isLast ? end : spans[form][1]] : [end, end],
      pieces,
      message: { text: source },
      isAddition: true,
      doubts: [],
      write: (translation) =>
        (spans[form] ? "" : catalogue.lineEnd) +
        catalogue.field(keyword, spell(withoutNewSyntax(translation, pieces))),
    }];
  });
  if (targets.length === 0) return [];
  const fuzzy = message.isFuzzy ? [] : [catalogue.markFuzzy(message)];
  return [catalogue.noteDoubts(message, targets), ...fuzzy, ...targets];
}

export const FORMAT: TextFormat = {
  declaration: /^"Content-Type:.*charset=([\w.:-]+)/im,
  segments(text, options) {
    const { file, targetLanguage } = options, catalogue = new Catalogue(text);
    const reader = new PoReader({ decode: (bytes) => new TextDecoder().decode(bytes) });
    const messages = [...reader.read(catalogue.lines), ...reader.end()];
    const bad = messages.find(({ fault }) => fault);
    if (bad) throw new InputError(bad.fault!, { file, line: bad.line });
    const first = messages.find(isHeader), given = first?.translations[0] ?? "";
    const hasPlurals = messages.some(({ originals }) => originals.length > 1);
    const header = first ? completed(given, hasPlurals, targetLanguage) : "";
    const sourcesOf = sourcesByForm(header);
    const segments = messages.flatMap((message) =>
      entrySegments(catalogue, message, sourcesOf(message.originals))
    );
    if (segments.length > 0) checkLanguage(languageOf(header), options);
    if (header === given || segments.length === 0) return segments;
    const span = catalogue.span(...first!.lines.get("msgstr0")!);
    return [addition(span, catalogue.field("msgstr", header)), ...segments];
  },
};
