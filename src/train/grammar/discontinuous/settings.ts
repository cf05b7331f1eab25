import { type ExtractOptions, type ScoringOptions, withDefaults } from "../options.ts";
import { DISCONTINUOUS_DEFAULTS, type DiscontinuousOptions } from "./options.ts";

/** What `extractGrammar` needs for a discontinuous grammar. */
export function discontinuousSettings(
  chosen: Partial<DiscontinuousOptions> = {},
  scoring: Partial<ScoringOptions> = {},
): Pick<ExtractOptions, "grammar" | "extractor" | "scoring"> {
  const options = withDefaults(DISCONTINUOUS_DEFAULTS, chosen);
  const gapDegrees = options.fanOut.includes(2);
  return {
    grammar: "discontinuous",
    extractor: { module: new URL("./extractor.ts", import.meta.url).href, options },
    scoring: withDefaults<Partial<ScoringOptions>>({ gapDegrees }, scoring),
  };
}
