/** What training learns of each side's text, and the tokens that this gives. */
import { conventionsOf } from "../../languages/writing.ts";
import { countCompoundParts } from "../../text/compounds.ts";
import { isReservedToken } from "../../text/escape.ts";
import { splitTokens } from "../../text/lines.ts";
import {
  SideProcessing,
  type SideSettings as TokenizedSettings,
} from "../../text/version1/processing.ts";
import { learnSide } from "../../text/version2/learn.ts";
import type { SideSettings as RawSettings } from "../../text/version2/settings.ts";
import { Side, writtenTokens } from "../../text/version2/side.ts";

export interface LearntSide<Settings> {
  settings: Settings;
  /** A line's tokens, and the text of each, which a tree's words must spell. */
  encode(line: string): { tokens: string[]; written: string[] };
}

export function learnRaw(
  lines: string[],
  language: string,
  splitsCompounds: boolean,
): LearntSide<RawSettings> {
  const side = new Side(learnSide(lines, language, conventionsOf(language), splitsCompounds));
  return {
    settings: side.settings,
    encode(text) {
      const line = side.encode([text]);
      return { tokens: line.tokens, written: writtenTokens(line) };
    },
  };
}

/** Learns only what must be escaped, and the parts of compounds. */
export function learnTokenized(
  lines: string[],
  language: string,
  splitsCompounds: boolean,
): LearntSide<TokenizedSettings> {
  const reserved = [
    ...new Set(lines.values().flatMap((line) => splitTokens(line).filter(isReservedToken))),
  ];
  const settings: TokenizedSettings = { conventions: conventionsOf(language), reserved };
  if (splitsCompounds) {
    const unsplit = new SideProcessing(settings);
    settings.compoundParts = countCompoundParts(lines.values().map((line) => unsplit.encode(line)));
  }
  const side = new SideProcessing(settings);
  return {
    settings,
    encode: (line) => ({ tokens: side.encode(line), written: splitTokens(line) }),
  };
}
