// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** A whole XML document as a tree with offsets. Unlike a corpus, it must be well-formed. */
import { SaxesParser } from "npm:saxes@6.0.0";
import { InputError } from "../input_error.ts";
import { escapeAttribute, type Mark, markAt, type Piece, type Segment, spell } from "./segment.ts";
import type { Span, TextFormat } from "./segment.ts";

/** Far beyond any real document, and within the stack of the functions that walk one. */
const MAX_DEPTH = 500;

export interface Element {
  /** With its prefix. A comment or an instruction has none. */
  name: string;
  attributes: Record<string, string | undefined>;
  children: (Element | string)[];
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

export const XML: Omit<TextFormat, "segments"> = {
  declaration: /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/,
  hasReferences: true,
};

export function parseXml(text: string, file: string): Element {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const fail = (cause: string): never => {
    throw new InputError(cause, { file, line: parser.line });
  };
  const open: Element[] = [];
  let root: Element | undefined;
  const add = (name: string, attributes: Element["attributes"], start: number): Element => {
    const end = text.indexOf(">", parser.position - 1) + 1;
    const element = {
      name,
      attributes,
      children: [],
      start,
      contentStart: end,
      contentEnd: end,
      end,
    };
    open.at(-1)?.children.push(element);
    return element;
  };
  const last = (opening: string): number => text.lastIndexOf(opening, parser.position - 1);
  parser.on("error", ({ message }) => fail(`malformed XML: ${message.replace(/\.$/, "")}`));
  parser.on("doctype", (doctype) => {
    if (doctype.includes("<!ENTITY")) fail("declares XML entities, which are never expanded");
  });
  parser.on("text", (text) => open.at(-1)?.children.push(text));
  parser.on("cdata", (text) => open.at(-1)?.children.push(text));
  parser.on("comment", () => add("", {}, last("<!--")));
  parser.on("processinginstruction", ({ target }) => add("", {}, last(`<?${target}`)));
  parser.on("opentag", ({ name, attributes }) => {
    if (open.push(add(name, attributes, last("<"))) > MAX_DEPTH) {
      fail(`its elements are nested more than ${MAX_DEPTH} deep`);
    }
  });
  parser.on("closetag", ({ isSelfClosing }) => {
    root = open.pop()!;
    if (!isSelfClosing) [root.contentEnd, root.end] = [last("<"), parser.position];
  });
  parser.write(text).close();
  return root!;
}

export function localName({ name }: Element): string {
  return name.slice(name.indexOf(":") + 1);
}

export function elementsOf({ children }: Element): Element[] {
  return children.filter((child) => typeof child !== "string");
}

export function childNamed(parent: Element | undefined, name: string): Element | undefined {
  return parent && elementsOf(parent).find((child) => localName(child) === name);
}

export function textOf({ children }: Element): string {
  return children.filter((child) => typeof child === "string").join("");
}

export function contentOf({ contentStart, contentEnd }: Element): Span {
  return [contentStart, contentEnd];
}

/** The whole element as one mark. */
export function markOf(kind: Mark["kind"], { start, end }: Element, name?: string): Mark {
  return markAt(kind, start, end, name);
}

export function tagsOf(element: Element): [open: Mark, close: Mark] {
  const { name, start, contentStart, contentEnd, end } = element;
  return [markAt("open", start, contentStart, name), markAt("close", contentEnd, end, name)];
}

export function attributeSegments(text: string, element: Element, names: string[]): Segment[] {
  const tag = text.slice(element.start, element.contentStart);
  return [...tag.matchAll(/\s([^\s=]+)\s*=\s*(["'])([^]*?)\2/dg)]
    .filter(([, name]) => names.includes(name))
    .map(({ 1: name, 2: quote, indices }) => ({
      span: [element.start + indices![3]![0], element.start + indices![3]![1]],
      pieces: element.attributes[name]!.split(/(\r?\n)/).map((line, i): Piece =>
        i % 2 ? { kind: "newline", raw: "&#10;" } : line
      ),
      write: (pieces) => spell(pieces, (text) => escapeAttribute(text, quote)),
    }));
}
