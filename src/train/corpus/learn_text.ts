/** What training learns of each side's text. */
import { MIB } from "../../arrays.ts";
import { conventionsOf } from "../../languages/mod.ts";
import type { Meter } from "../../progress.ts";
import { countCompoundParts } from "../../text/compounds.ts";
import { isReservedToken } from "../../text/escape.ts";
import { splitTokens } from "../../text/lines.ts";
import {
  SideProcessing,
  type SideSettings as TokenizedSettings,
} from "../../text/version1/processing.ts";
import { learnSide } from "../../text/reversible/learn.ts";
import type { SideSettings as RawSettings } from "../../text/reversible/settings.ts";
import { type Block, linesOf } from "../scratch/line_file.ts";

export interface SideText {
  blocks: Block[];
  language: string;
  splitsCompounds: boolean;
}

export type LearntSide =
  & ({ version: 1; settings: TokenizedSettings } | { version: 3; settings: RawSettings })
  & { merges?: string };

/** A longer text is sampled, which bounds the memory here and the model's lists of words. */
const SAMPLE_BYTES = 32 * MIB;

export function sampleOf(blocks: Block[]): string[] {
  const share = SAMPLE_BYTES / blocks.reduce((sum, { length }) => sum + length, 0);
  return [
    ...linesOf(blocks.filter((_, at) => Math.ceil((at + 1) * share) > Math.ceil(at * share))),
  ];
}

export function learnRaw(
  { blocks, language, splitsCompounds }: SideText,
  meter: Meter,
): LearntSide {
  const lines = sampleOf(blocks), tick = meter("learning the spelling", lines.length, "lines");
  return {
    version: 3,
    settings: learnSide(lines, language, conventionsOf(language), splitsCompounds, tick),
  };
}

/** Learns only what must be escaped, and the parts of compounds. */
export function learnTokenized({ blocks, language, splitsCompounds }: SideText): LearntSide {
  const reserved = [
    ...new Set(linesOf(blocks).flatMap((line) => splitTokens(line).filter(isReservedToken))),
  ];
  const settings: TokenizedSettings = { conventions: conventionsOf(language), reserved };
  if (splitsCompounds) {
    const unsplit = new SideProcessing(settings);
    settings.compoundParts = countCompoundParts(
      sampleOf(blocks).values().map((line) => unsplit.encode(line)),
    );
  }
  return { version: 1, settings };
}
