/** The strings of programs, as PO, XLIFF and JSON hold them. */
import { baseLanguage } from "../corpora/language_tags.ts";
import { findChoices } from "../reversible/icu.ts";
import { isOrdered, KEPT_ELEMENT } from "../reversible/placeholders.ts";
import { kindOfTag } from "./inline_html.ts";
import { KEPT } from "./kept.ts";
import { plainPieces } from "./plain_lines.ts";
import { append, type Mark, type Piece, type ReadingOptions, spell, withMarks } from "./segment.ts";

const raw = String.raw;

/** Stand for marks while the text around them is read. The second counts as white space. */
const OBJECT = "\ufffc", SEPARATOR = "\u2028", SIGNS = /[\ufffc\u2028]/g;

const TAG = raw`<(?<slash>/?)(?<name>[A-Za-z\d][\w:.\-]{0,40})(?:\s[^<>]{0,500})?>`;
const OF_PROGRAMS = [
  // The options of commands, and character references.
  raw`(?<![\p{L}\p{N}\-%])--?[A-Za-z][\w\-]*(?:\[?=[\w.:,\-\/]*\w\]?)?|&#?\w{1,10};`,
  // The variables and links of libraries for messages.
  raw`\$t\([^\(\)]{1,80}\)|\$\w+\$|\$\d+|@(?:\.\w+)?:[\w.]*\w`,
].join("|");
const INLINE = new RegExp(raw`${KEPT_ELEMENT}|${TAG}|(?<plural> \| )|${OF_PROGRAMS}|${KEPT}`, "gv");

/** The syntax of ICU's plurals and choices becomes borders, so each branch is a sentence. */
function icuPieces(text: string, isCounting: boolean = false): Piece[] {
  let done = 0;
  const pieces = findChoices(text, isCounting).flatMap(({ start, end, parts, isCounting }) => {
    const before = text.slice(done, start), kind = parts.length === 1 ? "word" : "border";
    done = end;
    return [
      before,
      ...parts.flatMap((raw, i): Piece[] => i % 2 ? icuPieces(raw, isCounting) : [{ kind, raw }]),
    ];
  });
  return [...pieces, text.slice(done)];
}

function inlineMark({ 0: raw, groups }: RegExpExecArray, closed: Set<string>): Mark {
  const { slash, plural } = groups!, name = groups!.name?.toLowerCase();
  if (plural) return { kind: "border", raw };
  const mark = { raw, isOrdered: isOrdered(raw) };
  if (!name) return { ...mark, kind: "word" };
  // A tag that is never closed is mostly a name, as in "<file>".
  if (name !== "br" && (!closed.has(name) || raw.endsWith("/>"))) {
    return { ...mark, kind: "word" };
  }
  const isBlock = /^(?:p|div|[uod]l|li|h\d|t[dhr]|table)$/.test(name);
  const kind = isBlock || name === "br" ? kindOfTag(name) : slash ? "close" : "open";
  return { ...mark, kind, name };
}

function inlinePieces(text: string): Piece[] {
  const closed = new Set(text.toLowerCase().match(/(?<=<\/)[\w:.-]+/g));
  return withMarks(text, INLINE, (found) => inlineMark(found, closed));
}

type Escape = (text: string) => string;

/** Lets `find` see all the text at once, with a sign for each mark that is known already. */
function reread(pieces: Piece[], find: (text: string) => Piece[], escape: Escape): Piece[] {
  const hidden: Piece[] = [];
  const text = pieces.map((piece) => {
    append(hidden, typeof piece === "string" ? piece.match(SIGNS) ?? [] : [piece]);
    if (typeof piece === "string") return piece;
    return piece.kind === "wrap" || piece.kind === "border" ? SEPARATOR : OBJECT;
  }).join("");
  let next = 0;
  const shown = (text: string): Piece[] => withMarks(text, SIGNS, () => hidden[next++]);
  return find(text).flatMap((piece) => {
    if (typeof piece === "string") return shown(piece);
    // A mark may hold others, as <a href="%s"> does.
    const parts = shown(piece.raw), inner = parts.filter((part) => typeof part !== "string");
    return {
      ...piece,
      kind: inner.every(({ kind }) => kind === "word" || kind === "wrap") ? piece.kind : "border",
      raw: spell(parts, escape),
      isOrdered: piece.isOrdered || inner.some((mark) => mark.isOrdered),
    };
  });
}

/** Marks a message's own syntax, which `escape` spells. The marks that it has must be spelt already. */
export function messagePieces(given: Piece[], escape: Escape = (text) => text): Piece[] {
  return [icuPieces, plainPieces, inlinePieces]
    .reduce((pieces, find) => reread(pieces, find, escape), given);
}

/** A folder of catalogues has many languages, and a model has one. */
export function checkLanguage(
  named: string | undefined,
  { file, targetLanguage, warn }: ReadingOptions,
): void {
  if (named && targetLanguage && baseLanguage(named) !== baseLanguage(targetLanguage)) {
    warn(`${file}: is for the language ${named}, but the translations are in ${targetLanguage}`);
  }
}

/** What a program may read as syntax. */
const RESERVED = /[%{}$|@\\<>]/g;

/** The translation without any syntax of its own, which a loose rule may have brought. */
export function withoutNewSyntax(translation: Piece[], source: Piece[]): Piece[] {
  const text = source.map((piece) => typeof piece === "string" ? piece : OBJECT).join("");
  const quotesBraces = /'[{}\ufffc]/.test(text);
  return translation.map((piece, i) => {
    if (typeof piece !== "string") return piece;
    const plain = piece.replace(RESERVED, (char) => text.includes(char) ? char : "");
    // To ICU, an apostrophe before a brace begins a quotation.
    const isBeforeBrace = /^[{}#]/.test((translation[i + 1] as Mark | undefined)?.raw ?? "");
    return quotesBraces || !isBeforeBrace ? plain : plain.replace(/'$/, "’");
  });
}
