// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** CommonMark, with GitHub's tables, tasks and footnotes, and the front matter of site generators. */
import { decodeHTMLStrict } from "npm:entities@7.0.1";
import { CODE, kindOfTag } from "../inline_html.ts";
import { keyOf, type Node, textBlocks } from "../markdown_parser.ts";
import { writeMarkdown } from "../markdown_writer.ts";
import { append, flowing, type Mark, markAt, spell } from "../segment.ts";
import type { Piece, Segment, TextFormat } from "../segment.ts";
import { HtmlReader, NOT_HTML, References } from "./html.ts";

const KINDS: Record<string, Mark["kind"] | undefined> = {
  InlineCode: "word",
  URL: "word",
  Autolink: "word",
  word: "word",
  point: "point",
  Comment: "point",
  ProcessingInstruction: "point",
  HardBreak: "newline",
  OpeningBracket: "open",
  ClosingBracket: "close",
};

class MarkdownReader {
  readonly segments: Segment[] = [];
  readonly #labels = new Set<string>();
  readonly #references = new References();
  /** The marks that the block at hand escapes, which its translation then escapes too. */
  #escaped = new Set<string>();

  constructor(readonly text: string) {
    const blocks = textBlocks(text);
    for (const { name, children: [label] } of blocks) {
      if (name === "LinkReference") this.#labels.add(this.#keyOf(label.start + 1, label.end - 1));
    }
    const { segments, kept } = new HtmlReader(this.#htmlOf(blocks), this.#references);
    append(this.segments, segments);
    let next = 0;
    for (const block of blocks) {
      while (kept[next]?.[1] <= block.start) next++;
      if (block.name !== "HTMLBlock" && !(kept[next]?.[0] < block.start)) this.#readBlock(block);
    }
  }

  #keyOf(start: number, end: number): string {
    return keyOf(this.text.slice(start, end));
  }

  /** All HTML is read as one, since an element may hold Markdown's blocks. */
  #htmlOf(blocks: Node[]): string {
    let html = "", at = 0;
    const fill = (end: number, char?: string): void => {
      html += char ? char.repeat(end - at) : this.text.slice(at, end);
      at = end;
    };
    for (const { start, end, children } of blocks.filter(({ name }) => name === "HTMLBlock")) {
      fill(start, NOT_HTML);
      for (const quoteMark of children) {
        fill(quoteMark.start);
        fill(quoteMark.end, " ");
      }
      fill(end);
    }
    fill(this.text.length, NOT_HTML);
    return html;
  }

  #readBlock({ name, start, end, children }: Node): void {
    this.#escaped = new Set();
    if (name !== "LinkReference") {
      return this.#add(start, end, this.#inline(start, end, children), name);
    }
    // A footnote of one word looks like the definition of a link.
    if (this.text[start + 1] !== "^") this.#readTitle(children);
  }

  #add(start: number, end: number, pieces: Piece[], block?: string): void {
    const style = { isCell: block === "TableCell", escaped: this.#escaped },
      references = this.#references;
    const write = (pieces: Piece[]): string =>
      writeMarkdown(pieces, style, (text) => references.encode(text));
    this.segments.push({ span: [start, end], pieces, write });
  }

  #readTitle(children: Node[]): void {
    const title = children.find(({ name }) => name === "LinkTitle");
    if (!title) return;
    const start = title.start + 1, end = title.end - 1;
    const special = this.text[end] === ")"
      ? /[\\&|()]/g
      : new RegExp(String.raw`[\\&|${this.text[end]}]`, "g");
    this.segments.push({
      span: [start, end],
      pieces: flowing(this.text.slice(start, end), start).map((piece) =>
        typeof piece !== "string"
          ? piece
          : piece.replace(/\\([!-\/:-@\[-`{-~])|&#?\w+;/g, (all, char) =>
            char ?? decodeHTMLStrict(all))
      ),
      write: (pieces) => spell(pieces, (text) => text.replace(special, "\\$&")),
    });
  }

  #inline(start: number, end: number, children: Node[]): Piece[] {
    const pieces: Piece[] = [];
    let at = start;
    for (let i = 0; i < children.length; i++) {
      const node = children[i];
      append(pieces, flowing(this.text.slice(at, node.start), at));
      if (node.name === "HTMLTag") i = this.#readTag(children, i, pieces);
      else append(pieces, this.#piecesOf(node));
      at = children[i].end;
      // What begins a line belongs to the line end before it.
      if (node.name !== "QuoteMark" && node.name !== "HardBreak") continue;
      while (at < end && /[ \t]/.test(this.text[at])) at++;
      const before = node.name === "QuoteMark" ? pieces.at(-2) : pieces.at(-1);
      if (typeof before !== "object" || !before.span) continue;
      if (node.name === "QuoteMark") pieces.pop();
      before.span = [before.span[0], at];
    }
    append(pieces, flowing(this.text.slice(at, end), at));
    return pieces;
  }

  #piecesOf(node: Node): Piece[] {
    const { name, start, end, children } = node;
    if (name === "Link" || name === "Image") return this.#link(node);
    if (name === "Entity") {
      const char = this.#references.decode(this.text.slice(start, end), decodeHTMLStrict);
      return [/[; \t\r\n]$/.test(char) ? markAt("word", start, end) : char];
    }
    if (name === "Escape") {
      this.#escaped.add(this.text[start + 1]);
      return [this.text[start + 1]];
    }
    if (!/^(?:Emphasis|StrongEmphasis|Strikethrough)$/.test(name)) {
      return [markAt(KINDS[name] ?? "border", start, end)];
    }
    const from = children[0].end, to = children.at(-1)!.start;
    const content = this.#inline(from, to, children.slice(1, -1));
    return [markAt("open", start, from, name), ...content, markAt("close", to, end, name)];
  }

  #link({ name, start, end, children }: Node): Piece[] {
    const last = children.findIndex((child, i) => i > 0 && child.name === "LinkMark");
    const from = children[0].end, to = children[last].start, label = children[last + 1];
    const close = markAt("close", to, end, name);
    const isShort = !label || (label.name === "LinkLabel" && label.end - label.start === 2);
    if (isShort && this.#labels.has(this.#keyOf(from, to))) {
      // Its text was its label too, and is so no longer.
      Object.assign(close, { span: undefined, raw: `][${this.text.slice(from, to)}]` });
    }
    this.#readTitle(children);
    const content = this.#inline(from, to, children.slice(1, last));
    const open = markAt("open", start, from, name);
    if (name === "Link") return [open, ...content, close];
    this.#add(start, end, [{ ...open, kind: "border" }, ...content, { ...close, kind: "border" }]);
    return [markAt("word", start, end)];
  }

  /** Returns the last node that it took, which is the end tag if the element is not translated. */
  #readTag(nodes: Node[], first: number, pieces: Piece[]): number {
    const tagOf = ({ name, start, end }: Node): string[] =>
      name === "HTMLTag" ? /^<(\/?)([\w-]*)/.exec(this.text.slice(start, end).toLowerCase())! : [];
    const { start, end } = nodes[first],
      [, slash, name] = tagOf(nodes[first]),
      kind = kindOfTag(name);
    const { segments, kept } = new HtmlReader(this.text.slice(start, end), this.#references);
    for (const { span, pieces, write } of segments) {
      const spelt = pieces.map((piece) => typeof piece === "string" ? piece : " ");
      this.segments.push({ span: [start + span[0], start + span[1]], pieces: spelt, write });
    }
    if (slash || (kept.length === 0 && !CODE.has(name))) {
      pieces.push(markAt(slash && kind === "open" ? "close" : kind, start, end, name));
      return first;
    }
    let last = first, depth = kind === "word" || this.text[end - 2] === "/" ? 0 : 1;
    while (depth > 0 && last + 1 < nodes.length) {
      const [, slash, other] = tagOf(nodes[++last]);
      if (other === name) depth += slash ? -1 : 1;
    }
    pieces.push(markAt(depth > 0 ? "border" : "word", start, nodes[last].end));
    return last;
  }
}

export const FORMAT: TextFormat = {
  hasReferences: true,
  segments: (text) => new MarkdownReader(text).segments,
};
