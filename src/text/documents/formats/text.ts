/** Plain paragraphs. */
import { plainPieces } from "../plain_lines.ts";
import { spell, type TextFormat } from "../segment.ts";

export const FORMAT: TextFormat = {
  segments: (text) =>
    Array.from(text.matchAll(/\S.*(?:(?:\r\n?|\n)[ \t]*\S.*)*/g), ({ 0: paragraph, index }) => ({
      span: [index, index + paragraph.length],
      pieces: plainPieces(paragraph),
      write: spell,
    })),
};
