import type { Piece, Segment } from "./segment.ts";

/** The text with the translations of its segments in their places, and all else as it was. */
export function splice(text: string, translations: Map<Segment, Piece[]>): string {
  // Of two that start together, an insertion comes first, and then the outer one.
  const size = ({ span: [start, end] }: Segment): number => end - start || text.length + 1;
  const segments = [...translations.keys()]
    .sort((a, b) => a.span[0] - b.span[0] || size(b) - size(a));

  function firstFrom(start: number): number {
    let low = 0, high = segments.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (segments[middle].span[0] < start) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function part(start: number, end: number, isMark: boolean): string {
    let written = "", at = start;
    for (let i = firstFrom(start); segments[i]?.span[0] <= end; i++) {
      const segment = segments[i], [from, to] = segment.span, pieces = translations.get(segment)!;
      if (from < at || to > end || (isMark && from === to)) continue;
      for (const piece of pieces) {
        if (typeof piece !== "string" && piece.span) piece.raw = part(...piece.span, true);
      }
      written += text.slice(at, from) + segment.write(pieces);
      at = to;
    }
    return written + text.slice(at, end);
  }
  return part(0, text.length, false);
}
