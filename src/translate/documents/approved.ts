/** A segment that the translation memory has as a whole is not cut into sentences. */
import type { Piece, Segment } from "../../text/documents/segment.ts";
import { type Item, joinStrings, trimmed } from "./items.ts";
import { Line } from "./line.ts";

/** Gives the approved translation of a text, with any line ends, if there is one. */
export type Approved = (text: string) => string | undefined;

export function approvedPieces(
  { message }: Segment,
  items: Item[],
  approved: Approved,
): Piece[] | undefined {
  const written = message && approved(message.text);
  // As a mark it is safe from the checks that a format makes of new text.
  if (written) return [{ kind: "word", raw: message.escape?.(written) ?? written }];
  const [start, end] = trimmed(items, [0, items.length]), inner = items.slice(start, end);
  if (inner.length === 0 || inner.some(({ kind }) => kind === "border")) return undefined;
  const line = new Line(inner, false), translation = approved(line.text);
  const found = translation === undefined ? undefined : line.read(translation);
  const all = found && [...items.slice(0, start), ...found, ...items.slice(end)];
  return all && joinStrings(all.flatMap(({ pieces }) => pieces));
}
