import type { PhraseLimits } from "./phrases.ts";
import type { RuleLimits } from "./rules.ts";

export interface DiscontinuousOptions extends PhraseLimits, RuleLimits {
  /** Allows phrases with a gap even where no alignment configuration calls for them. */
  gapsAnywhere: boolean;
}

/** The settings of SYS(2,2) in Kaeshammer (2015). */
export const DISCONTINUOUS_DEFAULTS: DiscontinuousOptions = {
  fanOut: [2, 2],
  maxSpan: 10,
  maxGap: 10,
  maxSourceSymbols: 5,
  gapsAnywhere: false,
};
