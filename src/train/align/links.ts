import { InputError, type Location } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";

/** A source position and a target position, counted from 0. */
export type Link = [source: number, target: number];

/** The links in order and without repeats, as `0-0 1-2`. */
export function formatLinks(links: Link[]): string {
  const sorted = links.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...new Set(sorted.map(([source, target]) => `${source}-${target}`))].join(" ");
}

/** Reads one line of an alignment file, and checks it against the lengths of its sentences. */
export function parseLinks(
  line: string,
  sourceLength: number,
  targetLength: number,
  at: Location,
): Link[] {
  return splitTokens(line).map((text) => {
    const match = /^(\d+)-(\d+)$/.exec(text);
    if (!match) throw new InputError(`"${text}" is not a link such as 0-1 (source-target)`, at);
    const [source, target] = [Number(match[1]), Number(match[2])];
    if (source < sourceLength && target < targetLength) return [source, target];
    const fitsReversed = target < sourceLength && source < targetLength;
    throw new InputError(
      `the link ${text} lies outside its sentence pair of ${sourceLength} source and ` +
        `${targetLength} target words; positions count from 0` +
        (fitsReversed ? ". If the links are target-source, add --flip-alignment" : ""),
      at,
    );
  });
}
