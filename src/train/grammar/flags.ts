/** The options of training that decide which rules are extracted and how they are scored. */
import {
  FILE,
  inGroup,
  listOf,
  numberBetween,
  oneOf,
  type Spell,
  SWITCH,
  type Taken,
  UsageError,
  wholeNumber,
} from "../../options.ts";
import { DISCONTINUOUS_DEFAULTS, type DiscontinuousOptions } from "./discontinuous/extractor.ts";
import {
  type ExtractionSettings,
  type GrammarKind,
  type ScoringOptions,
  SYNTACTIC,
  withDefaults,
} from "./options.ts";
import { DEFAULT_TABLE_LIMIT, MOST_SUPPORT } from "./pruning.ts";
import { type GrammarWithTrees, isTreeToString } from "./tree_options.ts";

const PHRASAL: GrammarKind[] = ["hiero", "samt", "constituent"];
const GRAMMARS: GrammarKind[] = ["hiero", ...SYNTACTIC, "discontinuous"];
const SIZED: GrammarKind[] = [...PHRASAL, "discontinuous"];

const excludes = ["ruleTable"];

/** The defaults are the extractor's, so the help only tells them. */
function limit(grammars: GrammarKind[], help: string, usually: string, least: number = 1) {
  return { kind: wholeNumber(least, 255), help, usually, grammars, excludes };
}

function choice(grammars: GrammarKind[], help: string, ...forms: ("on" | "off")[]) {
  return { kind: SWITCH, help, grammars, excludes, forms };
}

const FAN_OUT = listOf(wholeNumber(1, 2), "1,1 or 1,2 or 2,1 or 2,2", ({ length }) => length === 2);

const LIMITS = {
  maxSpan: limit(SIZED, "words of an initial phrase", "10"),
  maxSourceSymbols: limit(SIZED, "source symbols of a rule", "5; constituent 7; respelling 8"),
  maxTargetSymbols: limit(PHRASAL, "target symbols of a rule", "any"),
  maxNonTerminals: limit(PHRASAL, "non-terminals of a rule", "2; respelling 0", 0),
  minHole: limit(PHRASAL, "source words under a non-terminal", "1; samt 2"),
  maxScope: limit(
    [...PHRASAL, "ghkm"],
    "a rule's source boundaries that no word fixes",
    "3; hiero and samt any",
    0,
  ),
  adjacentNonTerminals: choice(PHRASAL, "allow them side by side, as constituent does", "on"),
  alignedWord: choice(PHRASAL, "allow rules without an aligned word", "off"),
  tightPhrases: choice(PHRASAL, "no unaligned word at a phrase's edge, as for hiero", "on", "off"),
  fractionalCounts: choice(PHRASAL, "count each rule of a phrase as 1, not as a share of 1", "off"),
  allLabels: choice(["samt", "constituent"], "a rule for every label of a span", "on"),
  maxRuleDepth: limit(["ghkm"], "levels of a composed rule, without preterminals' expansions", "3"),
  maxRuleNodes: limit(["ghkm"], "its tree nodes, without words", "15"),
  maxRuleSize: limit(["ghkm"], "its expanded nodes, without preterminals", "3"),
  allowUnary: choice(["ghkm"], "keep rules that only change a label", "on"),
  fanOut: {
    ...limit(["discontinuous"], "the most source and target blocks", "2,2"),
    kind: FAN_OUT,
  },
  maxGap: limit(["discontinuous"], "words in the gap of a phrase", "10"),
  gapsAnywhere: choice(["discontinuous"], "allow gaps even where no alignment needs them", "on"),
  gapFeatures: choice(["discontinuous"], "leave out the source and target gap degree", "off"),
  goodTuring: choice(GRAMMARS, "do not smooth the counts of rules", "off"),
  rareness: choice(GRAMMARS, "add the score exp(-1 / count)", "on"),
  pcfg: choice(["constituent", "ghkm"], "add the probability of a rule's tree fragment", "on"),
};

export const GRAMMAR_OPTIONS = inGroup("Grammar", {
  grammar: { kind: oneOf(GRAMMARS), help: "the kind of rules", default: "hiero", excludes },
  ...LIMITS,
  minSeen: {
    kind: wholeNumber(1, MOST_SUPPORT),
    help: "drop long rules that are seen in fewer pairs",
    usually: "1 to 5 by the corpus's size, or more to fit in --memory",
    excludes,
  },
  tableLimit: {
    kind: wholeNumber(1),
    help: "the most rules of one source side",
    usually: `${DEFAULT_TABLE_LIMIT}`,
    excludes,
  },
  minCount: {
    kind: numberBetween(0, 1e6),
    help: "in place of those two, drop only rarer rules; 0 keeps all",
    excludes: [...excludes, "minSeen", "tableLimit"],
  },
  ruleTable: { kind: FILE, help: "your own rules, in Moses's format", needs: ["glueGrammar"] },
  glueGrammar: { kind: FILE, help: "the glue rules that go with them", needs: ["ruleTable"] },
  unknownLhs: { kind: FILE, help: "their labels for unknown words", needs: ["ruleTable"] },
});

export function extractionSettings(
  options: Taken<typeof GRAMMAR_OPTIONS> & GrammarWithTrees,
  spell: Spell,
): ExtractionSettings {
  const { grammar, maxSpan, maxSourceSymbols, maxScope, maxGap, gapsAnywhere } = options;
  for (const [key, { grammars }] of Object.entries(LIMITS)) {
    if (!(key in options) || grammars.includes(grammar)) continue;
    throw new UsageError(`${spell(key)} does not apply to ${spell("grammar")} ${grammar}`);
  }
  const { goodTuring, rareness, pcfg, gapFeatures: gapDegrees } = options;
  const scoring = { goodTuring, rareness, pcfg, gapDegrees };
  if (grammar === "discontinuous") {
    const fanOut = options.fanOut as [number, number] | undefined;
    const limits = { maxSpan, maxSourceSymbols, fanOut, maxGap, gapsAnywhere };
    return discontinuousSettings(limits, scoring);
  }
  const { maxTargetSymbols, maxNonTerminals, adjacentNonTerminals, tightPhrases } = options;
  const { minHole: minHoleSource, alignedWord: requireAlignedWord, fractionalCounts, allLabels } =
    options;
  const { maxRuleDepth: maxDepth, maxRuleNodes: maxNodes, maxRuleSize: maxSize, allowUnary } =
    options;
  const sizes = { maxSpan, maxSourceSymbols, maxTargetSymbols, maxNonTerminals, minHoleSource };
  const switches = {
    adjacentNonTerminals,
    requireAlignedWord,
    tightPhrases,
    fractionalCounts,
    allLabels,
  };
  const ghkm = { maxDepth, maxNodes, maxSize, allowUnary, maxScope };
  if (isTreeToString(options)) {
    const stray = ["allowUnary", "maxScope", "pcfg"].find((key) => key in options);
    if (stray) throw new UsageError(`${spell(stray)} does not apply to a tree-to-string grammar`);
    return { grammar, isTreeToString: true, ghkm, scoring };
  }
  return { grammar, hiero: { ...sizes, ...switches, maxScope }, ghkm, scoring };
}

/** What `extractGrammar` needs for a discontinuous grammar. */
export function discontinuousSettings(
  chosen: Partial<DiscontinuousOptions> = {},
  scoring: Partial<ScoringOptions> = {},
): ExtractionSettings {
  const options = withDefaults(DISCONTINUOUS_DEFAULTS, chosen);
  const gapDegrees = options.fanOut.includes(2);
  return {
    grammar: "discontinuous",
    extractor: { module: new URL("./discontinuous/extractor.ts", import.meta.url).href, options },
    scoring: withDefaults<Partial<ScoringOptions>>({ gapDegrees }, scoring),
  };
}
