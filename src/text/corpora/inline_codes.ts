/** The text of a TMX or XLIFF segment, without the formatting codes of the original document. */
import type { Element } from "./xml_elements.ts";

/** Codes that stand for something of their own, such as a line break, a picture or a variable. */
const STANDALONE = new Set(["ph", "x", "ut"]);
/** Codes that begin or end a format, which may be inside a word. */
const PAIRED = new Set(["bpt", "ept", "it", "bx", "ex", "sc", "ec"]);

/** What a code's type or content may show it to be, whichever element it has. */
const BREAK = /(?:^|<\/?|\\|x-(?:html-)?)(?:[lpc]b|br|p|par|line|tab|li|t[dhr]|div|h\d)\b|^\s+$/i;
const INSIDE_WORD =
  /^(?:<\/?(?:[biua]|em|strong|span|su[bp]|font|wbr)\b[^<>]*>|[&_~\xad]|&shy;|\\-)$/i;

/** XML cannot hold this, so no text has it. */
const GAP = "\0";
const UNSPACED = String
  .raw`[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}\uff00-\uffef]`;
const GAP_BETWEEN_WORDS = new RegExp(
  String
    .raw`(?<=[\p{L}\p{M}\p{N}\p{Pe}\p{Pf}\p{Term}%…"])(?<!${UNSPACED})\0+(?!${UNSPACED})(?=[\p{L}\p{N}\p{Ps}\p{Pi}¿¡])`,
  "gu",
);

function partsWords({ name, attributes, children }: Element): boolean {
  const code = children.filter((child) => typeof child === "string").join("");
  const { type, ctype, subType, equiv = attributes["equiv-text"] } = attributes;
  const clues = [code, type, ctype, subType?.replace("xlf:", ""), equiv];
  if (clues.some((clue) => clue && BREAK.test(clue))) return true;
  return STANDALONE.has(name) && !clues.some((clue) => clue && INSIDE_WORD.test(clue)) &&
    // Angular writes both ends of a format as standalone codes.
    !/^(?:START|CLOSE)_/.test(attributes.id ?? "");
}

function withGaps(node: Element | string): string {
  if (typeof node === "string") return node;
  const { name, attributes, children } = node;
  if (STANDALONE.has(name) || PAIRED.has(name)) return partsWords(node) ? GAP : "";
  // XLIFF 2 writes a control character so.
  if (name === "cp") return " ";
  // Trados keeps the deletions of tracked changes.
  if (attributes.mtype === "x-sdl-deleted") return "";
  const text = children.map(withGaps).join("");
  return BREAK.test(attributes.ctype ?? name) ? GAP + text + GAP : text;
}

export function segmentText(segment: Element): string {
  const text = withGaps(segment);
  if (!text.includes(GAP)) return text;
  return text.replace(GAP_BETWEEN_WORDS, " ").replace(/ \0+ /g, " ").replaceAll(GAP, "");
}
