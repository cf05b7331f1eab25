import { hasOneBlock } from "../../model/grammar/grammar.ts";
import type { Model } from "../../model/model.ts";
import { CykPlusParser } from "./cyk_plus.ts";
import { DiscontinuousParser } from "./discontinuous.ts";
import type { Forest } from "./forest.ts";
import { DEFAULT_GAP_LIMITS, type GapLimits } from "./gap_limits.ts";
import { Scope3Parser } from "./scope3.ts";
import type { Sentence } from "./sentence.ts";

export const PARSER_NAMES = ["auto", "cyk+", "scope3"] as const;
export type ParserName = typeof PARSER_NAMES[number];

export interface Parser {
  /** Fills a cleared forest. It has no goals afterwards if no rule covers the sentence. */
  parse(sentence: Sentence, forest: Forest): void;
}

export function makeParser(
  model: Model,
  name: ParserName,
  limits: GapLimits = DEFAULT_GAP_LIMITS,
): Parser {
  const { grammar } = model, parser = chooseParser(model, name, limits);
  if (grammar.maxBlocks === 1) return parser;
  return {
    parse(sentence, forest) {
      parser.parse(sentence, forest);
      forest.goals = forest.goals.filter((goal) => hasOneBlock(grammar, forest.labelOf(goal)));
    },
  };
}

/** Only one parser takes rules with a source gap, so `name` does not apply to them. */
function chooseParser(model: Model, name: ParserName, limits: GapLimits): Parser {
  if (model.grammar.gaps?.inSource) return new DiscontinuousParser(model, limits);
  return name === "scope3" ? new Scope3Parser(model) : new CykPlusParser(model);
}
