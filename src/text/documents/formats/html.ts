// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** HTML, whole or in part, and however badly nested. */
import { decodeHTML, decodeHTMLAttribute } from "npm:entities@7.0.1";
import { Parser } from "npm:htmlparser2@10.1.0";
import { CODE, kindOfTag } from "../inline_html.ts";
import { append, escapeAttribute, escapeMarkup, flowing, markAt, spell } from "../segment.ts";
import type { Mark, Piece, Segment, Span, TextFormat } from "../segment.ts";

/** Their content is not prose. */
const KEPT = /^(?:script|style|pre|textarea|xmp|listing|plaintext|iframe|noembed|noframes)$/;
const READABLE = /^(?:alt|title|placeholder|label|aria-label|aria-description)$/;
const READABLE_META = /^(?:(?:og:|twitter:)(?:title|description)|description|keywords)$/i;

/** Stands for text of another format between pieces of HTML. */
export const NOT_HTML = "\0";

type Attributes = Record<string, string | undefined>;

function isReadable(attribute: string, tag: string, { name, property, type }: Attributes): boolean {
  if (attribute === "content") return READABLE_META.test(name ?? property ?? "");
  if (attribute === "value") {
    return tag === "input" && /^(?:submit|reset|button)$/i.test(type ?? "");
  }
  return READABLE.test(attribute) && tag !== "link" && tag !== "style";
}

/** What the element itself says about being translated. */
function ownChoice({ translate, class: classes = "" }: Attributes): boolean | undefined {
  if (/(?:^|\s)notranslate(?:\s|$)/.test(classes)) return false;
  return /^(?:yes|no|)$/i.test(translate ?? "-") ? translate!.toLowerCase() !== "no" : undefined;
}

/** Remembers which characters a document writes as references, so that translations do too. */
export class References {
  readonly #spellings = new Map<string, string>();

  decode(raw: string, decode: (raw: string) => string = decodeHTML): string {
    if (!raw.includes("&")) return raw;
    for (const reference of raw.match(/&#?\w+;/g) ?? []) {
      this.#spellings.set(decodeHTML(reference), reference);
    }
    return decode(raw);
  }

  encode(text: string): string {
    if (this.#spellings.size === 0) return text;
    return text.replace(/[^\t\n\r -~]/gu, (char) => this.#spellings.get(char) ?? char);
  }
}

interface OpenElement {
  start: number;
  isTranslated: boolean;
  /** If the element is translated and its parent is not, or the reverse: the parent's paragraph. */
  interrupted?: Paragraph;
}

interface Paragraph {
  start: number;
  end: number;
  pieces: Piece[];
}

export class HtmlReader {
  readonly segments: Segment[] = [];
  /** The outermost elements that are not translated. */
  readonly kept: Span[] = [];
  readonly #open: OpenElement[] = [];
  #paragraph: Paragraph = { start: 0, end: 0, pieces: [] };
  /** Where the last tag or text ended. */
  #at = 0;
  #tagStart = 0;
  #values: { name: string; span: Span; quote?: string | null }[] = [];
  /** The parser gives text in parts, which may cut a reference. */
  #text?: [start: number, end: number];

  constructor(readonly html: string, readonly references: References = new References()) {
    const parser: Parser = new Parser({
      onopentagname: (name) => this.#tagStart = parser.endIndex - name.length - 1,
      onattribute: (name, { length }, quote) => {
        const end = parser.endIndex - (quote ? 1 : 0);
        this.#values.push({ name, span: [end - length, end], quote });
      },
      onopentag: (name, attributes, isImplied) => {
        const end = parser.endIndex + 1;
        this.#endText();
        if (!isImplied) this.#enter(name, attributes, this.#tagStart, end);
        else this.#open.push({ start: end, isTranslated: this.#isTranslated });
        this.#values = [];
      },
      onclosetag: (name, isImplied) => {
        const start = html.lastIndexOf("<", parser.endIndex);
        this.#endText();
        if (isImplied) this.#leave(name);
        else this.#leave(name, [start, html.indexOf(">", start) + 1 || html.length]);
      },
      ontext: ({ length }) => {
        const end = parser.endIndex + 1;
        if (this.#text?.[1] !== end - length) this.#endText();
        this.#text = [this.#text?.[0] ?? end - length, end];
      },
    }, { decodeEntities: false, recognizeSelfClosing: true, recognizeCDATA: false });
    parser.end(html);
    this.#endText();
    this.#endParagraph();
  }

  get #isTranslated(): boolean {
    return this.#open.at(-1)?.isTranslated ?? true;
  }

  #add(start: number, end: number, pieces: Piece[]): void {
    const paragraph = this.#paragraph;
    if (paragraph.pieces.length === 0) paragraph.start = start;
    else if (start > paragraph.end) {
      // The parser passes over comments, and over end tags that close nothing.
      const isComment = this.html.startsWith("<!--", paragraph.end);
      const skipped = markAt(isComment ? "point" : "border", paragraph.end, start);
      paragraph.pieces.push({ ...skipped, isOrdered: true });
    }
    append(paragraph.pieces, pieces);
    paragraph.end = end;
  }

  #addMark(kind: Mark["kind"], [start, end]: Span, name: string): void {
    if (kind === "border") this.#endParagraph();
    else this.#add(start, end, [markAt(kind, start, end, name)]);
  }

  #endText(): void {
    if (!this.#text) return;
    const [start, end] = this.#text;
    [this.#text, this.#at] = [undefined, end];
    if (!this.#isTranslated) return;
    let at = start;
    for (const raw of this.html.slice(start, end).split(/(\0+)/)) {
      if (raw.startsWith(NOT_HTML)) this.#endParagraph();
      else if (raw) this.#add(at, at + raw.length, this.#piecesOf(raw, at, decodeHTML));
      at += raw.length;
    }
  }

  #piecesOf(raw: string, start: number, decode: (raw: string) => string): Piece[] {
    return flowing(raw, start).map((piece) =>
      typeof piece === "string" ? this.references.decode(piece, decode) : piece
    );
  }

  #endParagraph(): void {
    const { start, end, pieces } = this.#paragraph, { references } = this;
    if (pieces.length === 0) return;
    this.#paragraph = { start: end, end, pieces: [] };
    if (!pieces.some((piece) => typeof piece === "string")) return;
    const escape = (text: string): string => references.encode(escapeMarkup(text));
    this.segments.push({ span: [start, end], pieces, write: (pieces) => spell(pieces, escape) });
  }

  #enter(name: string, attributes: Attributes, start: number, end: number): void {
    const wasTranslated = this.#isTranslated, choice = ownChoice(attributes);
    const isTranslated = !KEPT.test(name) && (choice ?? (wasTranslated && !CODE.has(name)));
    if (choice ?? wasTranslated) this.#readAttributes(name, attributes);
    this.#at = end;
    if (isTranslated === wasTranslated) {
      if (isTranslated) this.#addMark(kindOfTag(name), [start, end], name);
      return void this.#open.push({ start, isTranslated });
    }
    this.#open.push({ start, isTranslated, interrupted: this.#paragraph });
    this.#paragraph = { start: end, end, pieces: [] };
  }

  /** An element may end without a tag. */
  #leave(name: string, tag?: Span): void {
    const { start, isTranslated, interrupted } = this.#open.pop() ??
      { start: 0, isTranslated: true };
    const kind = kindOfTag(name);
    if (tag) this.#at = tag[1];
    if (interrupted) {
      this.#endParagraph();
      this.#paragraph = interrupted;
      if (isTranslated) return;
      while (this.kept.at(-1)?.[0]! >= start) this.kept.pop();
      this.kept.push([start, this.#at]);
      this.#addMark(kind === "border" ? kind : "word", [start, this.#at], name);
    } else if (isTranslated && kind === "border") this.#endParagraph();
    else if (isTranslated && tag && kind === "open") this.#addMark("close", tag, name);
  }

  #readAttributes(tag: string, attributes: Attributes): void {
    const { references } = this;
    for (const { name, span, quote } of this.#values) {
      if (span[0] === span[1] || !isReadable(name, tag, attributes)) continue;
      const escape = (text: string): string =>
        references.encode(escapeAttribute(text, quote ?? '"'));
      this.segments.push({
        span,
        pieces: this.#piecesOf(this.html.slice(...span), span[0], decodeHTMLAttribute),
        write: (pieces) => quote ? spell(pieces, escape) : `"${spell(pieces, escape)}"`,
      });
    }
  }
}

export const FORMAT: TextFormat = {
  declaration: /<(?:meta\s[^<>]{0,200}charset|\?xml[^<>]{0,200}encoding)\s*=\s*["']?([\w.:-]+)/i,
  hasReferences: true,
  segments: (text) => new HtmlReader(text).segments,
};
