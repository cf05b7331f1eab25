import { InputError, type Location } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";

/** A source position and a target position, counted from 0. */
export type Link = [source: number, target: number];

/** The links in order and without repeats, as `0-0 1-2`. */
export function formatLinks(links: Link[]): string {
  const sorted = links.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...new Set(sorted.map(([source, target]) => `${source}-${target}`))].join(" ");
}

/** The lengths of a sentence pair, and whether its links are written `target-source`. */
interface PairShape {
  source: number;
  target: number;
  flipped?: boolean;
}

/** Much faster than a pattern, and a corpus has many millions of links. */
function wholeNumberIn(text: string, start: number, end: number): number {
  let value = start < end ? 0 : NaN;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
  }
  return value;
}

/** Reads one line of an alignment file, and checks it against the lengths of its sentences. */
export function parseLinks(line: string, shape: PairShape, at: Location): Link[] {
  const fits = (source: number, target: number) => source < shape.source && target < shape.target;
  return splitTokens(line).map((text) => {
    const hyphen = text.indexOf("-"),
      first = wholeNumberIn(text, 0, hyphen),
      second = wholeNumberIn(text, hyphen + 1, text.length);
    if (Number.isNaN(first + second)) {
      throw new InputError(`"${text}" is not a link such as 0-1`, at);
    }
    const source = shape.flipped ? second : first, target = shape.flipped ? first : second;
    if (fits(source, target)) return [source, target];
    const hint = shape.flipped
      ? ". If the links are source-target, leave out --flip-alignment"
      : ". If the links are target-source, add --flip-alignment";
    throw new InputError(
      `the link ${text} lies outside its sentence pair of ${shape.source} source and ` +
        `${shape.target} target words; positions count from 0${fits(target, source) ? hint : ""}`,
      at,
    );
  });
}
