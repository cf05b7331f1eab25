/** From a side's text to its tokens. */
import { splitTokens } from "../../text/lines.ts";
import { openTextProcessing } from "../../text/processing.ts";
import { Subwords } from "../../text/subwords.ts";
import { SideProcessing } from "../../text/version1/processing.ts";
import { Side, writtenTokens } from "../../text/reversible/side.ts";
import { type Block, readBlock } from "../scratch/line_file.ts";
import type { Work } from "../shards/work.ts";
import type { LearntSide } from "./learn_text.ts";

/** Gives a line's tokens, and the text of each, which a tree's words must spell. */
export type Encoder = (line: string) => { tokens: string[]; written(): string[] };

export function encoderOf({ version, settings }: LearntSide): Encoder {
  if (version === 1) {
    const side = new SideProcessing(settings);
    return (line) => ({ tokens: side.encode(line), written: () => splitTokens(line) });
  }
  const side = new Side(settings);
  return (text) => {
    const line = side.encode([text]);
    return { tokens: line.tokens, written: () => writtenTokens(line) };
  };
}

/** From tokens to subwords, if there are merges. */
function dividerOf(side: Subwords["side"], merges?: string): (tokens: string[]) => string[] {
  const subwords = merges === undefined ? undefined : new Subwords(merges, undefined, side);
  return (tokens) => subwords ? tokens.flatMap((token) => subwords.split(token)) : tokens;
}

/** Gives the lines of a block as tokens, and the number of each one's. */
export const work: Work<
  LearntSide & { side: Subwords["side"] },
  Block,
  { lines: string[]; lengths: number[] }
> = {
  module: import.meta.url,
  open(side) {
    const encode = encoderOf(side), divide = dividerOf(side.side, side.merges);
    return (block) => {
      const tokens = readBlock(block).map((line) => divide(encode(line).tokens));
      return {
        lines: tokens.map((line) => line.join(" ")),
        lengths: tokens.map(({ length }) => length),
      };
    };
  },
};

/** Turns further text into tokens, by the files that the corpus stage wrote. */
export async function encodersOf(
  { textProcessing, subwords }: { textProcessing: string; subwords?: string },
): Promise<Record<"source" | "target", (text: string) => string[]>> {
  const processing = openTextProcessing(await Deno.readFile(textProcessing));
  const merges = subwords && await Deno.readTextFile(subwords);
  const source = dividerOf("source", merges), target = dividerOf("target", merges);
  return {
    source: (text) => source(processing.read([text]).tokens),
    target: (text) => target(processing.encodeTarget(text)),
  };
}
