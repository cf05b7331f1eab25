/** The formats of documents, and how each is told. This file loads none of their parsers. */
import type { ArchiveFormat, TextFormat } from "./segment.ts";

interface Known {
  /** Completes "It looks like". */
  title: string;
  extensions: string[];
  /** What shows near the top of such a file, and hardly ever in lines of sentences. */
  sign?: RegExp;
  /** Whether the source text stays beside its translation. */
  isBilingual?: true;
  /** Whether its texts are those of a program, whose labels may have accelerators. */
  holdsMessages?: true;
}

/** In the order in which their signs are tried. Each name is that of a file in formats/. */
export const FORMATS = {
  odt: {
    title: "an ODT file",
    extensions: ["odt", "ott"],
    sign: /^PK\W{2}[^]{0,99}opendocument\.text/,
  },
  docx: {
    title: "a DOCX file",
    extensions: ["docx", "docm", "dotx"],
    sign: /^PK\W{2}[^]*(?:word\/|\[Content_Types\]\.xml)/,
  },
  po: {
    title: "a PO file",
    extensions: ["po", "pot"],
    sign: /^msgid\s+".*"\s+(?:msgstr|msgid_plural|")/m,
    isBilingual: true,
    holdsMessages: true,
  },
  xliff: {
    title: "an XLIFF file",
    extensions: ["xlf", "xliff", "sdlxliff", "mqxliff"],
    sign: /<(?:\w{1,20}:)?xliff\s/,
    isBilingual: true,
    holdsMessages: true,
  },
  vtt: { title: "a WebVTT file", extensions: ["vtt"], sign: /^WEBVTT\s/ },
  srt: { title: "an SRT file", extensions: ["srt"], sign: /^\d+:\d\d:\d\d[,.]\d+ *-->/m },
  ass: { title: "an ASS file", extensions: ["ass", "ssa"], sign: /^\[Script Info\]/ },
  json: {
    title: "a JSON file",
    extensions: ["json", "jsonc", "arb"],
    holdsMessages: true,
    sign: /^\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:/,
  },
  markdown: {
    title: "Markdown",
    extensions: ["md", "markdown", "mdown", "mkd"],
    sign: /^(?:#{1,6} \S.*\r?\n\r?\n|```|\|[ :]*-{3}.*\|)|\w\]\([^\s()]{1,200}\)/m,
  },
  html: {
    title: "HTML",
    extensions: ["html", "htm", "xhtml"],
    sign:
      /<!doctype html|^[ \t]*<(?:html|head|body|script|style|div|p|h[1-6]|[uo]l|li|table)[\s>]/im,
  },
  text: { title: "plain paragraphs", extensions: ["txt", "text"] },
} satisfies Record<string, Known>;

export type FormatName = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** How much of a file's top its signs are sought in. */
export const TOP_BYTES = 1 << 14;

export function formatByName(file: string): FormatName | undefined {
  const extension = /\.(\w+)$/.exec(file)?.[1].toLowerCase() ?? "";
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions.includes(extension));
}

export function formatByContent(bytes: Uint8Array): FormatName | undefined {
  // Without its zeros and its byte-order mark, UTF-16 shows the same signs.
  const top = new TextDecoder("latin1").decode(bytes.subarray(0, TOP_BYTES))
    .replaceAll("\0", "").replace(/^(?:ï»¿|ÿþ|þÿ)/, "");
  if (/^\s*<(?:!doctype html|html[\s>])/i.test(top)) return "html";
  // The test sets of WMT have HTML's paragraphs.
  if (/<seg\s+id/.test(top)) return undefined;
  return FORMAT_NAMES.find((name) => (FORMATS[name] as Known).sign?.test(top));
}

export function isBilingual(name: FormatName): boolean {
  return "isBilingual" in FORMATS[name];
}

/** The path is computed, so that Deno fetches no parser for a program that only translates lines. */
export async function loadFormat(name: FormatName): Promise<TextFormat | ArchiveFormat> {
  return (await import(import.meta.resolve(`./formats/${name}.ts`))).FORMAT;
}
