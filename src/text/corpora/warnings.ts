/** What the first lines of a corpus show to be amiss. */
import { markedFormat } from "./corpora.ts";
import { mostOf } from "./tables/columns.ts";

const SAMPLE_LINES = 200;

/** What suggests that one side's lines are not the raw sentences that they are taken for. */
export function warningsAbout(lines: string[], isTokenized: boolean): string[] {
  const sample = lines.slice(0, SAMPLE_LINES).filter((line) => line.trim() !== ""),
    warnings: string[] = [];
  const format = markedFormat(sample.join("\n"));
  if (format) return [`is ${format.name}; give it as --corpus`];
  if (mostOf(sample, (line) => /\S\t+\S|\s\|\|\|\s/.test(line))) {
    warnings.push("has columns; if they are the two sides, give it as --corpus");
  }
  if (mostOf(sample, (line) => /^\s*<[^]*>\s*$/.test(line))) {
    warnings.push("looks like markup, not one sentence a line; its tags are left out of training");
  }
  const isEscaped = sample.some((line) => /(?:^| )&(?:apos|quot|#91|#93|#124);| @-@ /.test(line));
  if (!isTokenized && (isEscaped || mostOf(sample, (line) => / [.,](?: |$)/.test(line)))) {
    warnings.push(
      `looks tokenised${isEscaped ? " and escaped" : ""} already; if it is, add --tokenized`,
    );
  }
  return warnings;
}

function wordsOf(lines: string[]): Set<string> {
  // Chinese has no spaces, so its characters stand in for words.
  return new Set(lines.join(" ").toLowerCase().match(/\p{sc=Han}|[\p{L}\p{M}]+/gu));
}

/** Whether the sides of one corpus share far more words with the opposite sides of another. */
export function runOppositeWays(one: string[][], other: string[][]): boolean {
  const [source, target] = one.map(wordsOf), [otherSource, otherTarget] = other.map(wordsOf);
  const shared = (a: Set<string>, b: Set<string>): number => a.intersection(b).size;
  const along = shared(source, otherSource) + shared(target, otherTarget);
  return Math.min(shared(source, otherTarget), shared(target, otherSource)) > along + 1;
}
