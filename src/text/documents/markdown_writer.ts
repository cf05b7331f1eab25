/** Writes a translation so that Markdown reads its text as text, and its emphasis as emphasis. */
import type { Mark, Piece } from "./segment.ts";

export interface Style {
  isCell: boolean;
  /** The marks that are escaped wherever they stand. */
  escaped: Set<string>;
}

/** What would be syntax. A space or a letter on both sides makes some marks harmless. */
const SYNTAX =
  /[\\`\[\]]|(?<! )[*~]|[*~](?! )|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|<(?! )|&(?=#?\w+;|#?\w*$)|(?<= )#(?=#*$)/u;
const PUNCTUATION = /[!-\/:-@\[-`{-~]/g, SYNTAX_AT = new RegExp(SYNTAX, "uy");
/** The last character of a match would begin a block. */
const BLOCK_START = /^ *(?:[>|]|#(?=#{0,5}(?:\s|$))|[-+=](?=[-=\s]|$)|\d{1,9}[.)](?=\s|$))/;

const ELEMENTS: Record<string, string | undefined> = {
  Emphasis: "em",
  StrongEmphasis: "strong",
  Strikethrough: "del",
};

const isDelimiter = (piece?: Piece): piece is Mark =>
  typeof piece === "object" && ELEMENTS[piece.name ?? ""] !== undefined;

/** CommonMark's rule for whether a delimiter faces its content, which lies in the direction `step`. */
function flanks(pieces: Piece[], at: number, step: 1 | -1): boolean {
  const mark = pieces[at] as Mark;
  const neighbour = (direction: number): string => {
    let i = at + direction;
    for (let next; isDelimiter(next = pieces[i]) && next.raw[0] === mark.raw[0]; i += direction) {
      // One that ends where another begins would make a single run with it.
      if (next.kind !== mark.kind) return "";
    }
    const piece = pieces[i] ?? " ";
    return (typeof piece === "string" ? piece : piece.raw).at(direction > 0 ? 0 : -1) ?? " ";
  };
  const inner = neighbour(step), outer = neighbour(-step);
  if (!inner || !outer || /\s/.test(inner)) return false;
  return /[\s\p{P}\p{S}]/u.test(outer) || (mark.raw[0] !== "_" && !/[\p{P}\p{S}]/u.test(inner));
}

/** Where a translation leaves delimiters no room, as inside a word, they become HTML. */
function withWorkingEmphasis(pieces: Piece[]): Piece[] {
  const written = [...pieces], open: number[] = [];
  pieces.forEach((piece, at) => {
    if (!isDelimiter(piece)) return;
    if (piece.kind === "open") return void open.push(at);
    const start = open.pop()!, element = ELEMENTS[piece.name!];
    if (flanks(pieces, start, 1) && flanks(pieces, at, -1)) return;
    written[start] = { kind: "open", raw: `<${element}>` };
    written[at] = { kind: "close", raw: `</${element}>` };
  });
  return written;
}

export function writeMarkdown(
  pieces: Piece[],
  style: Style,
  encode: (text: string) => string,
): string {
  const rawAt = (at: number): string => (pieces[at] as Mark | undefined)?.raw ?? "";
  return withWorkingEmphasis(pieces).map((piece, i) => {
    if (typeof piece !== "string") return piece.raw;
    const startsLine = !style.isCell && (i === 0 || /[\r\n][\s>]*$/.test(rawAt(i - 1)));
    const opener = startsLine ? (BLOCK_START.exec(piece)?.[0].length ?? 0) - 1 : -1;
    const joinsLink = (char: string, at: number): boolean =>
      (at === 0 && "(:".includes(char) && rawAt(i - 1) === "]" && (char === "(" || i === 3)) ||
      (at === piece.length - 1 && char === "!" && rawAt(i + 1).startsWith("["));
    return encode(piece.replace(PUNCTUATION, (char, at) => {
      SYNTAX_AT.lastIndex = at;
      const isSyntax = at === opener || SYNTAX_AT.test(piece) || joinsLink(char, at) ||
        (char === "|" && style.isCell) || style.escaped.has(char);
      return isSyntax ? `\\${char}` : char;
    }));
  }).join("");
}
