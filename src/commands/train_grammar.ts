/** The options of `train` that decide which rules are extracted and how they are scored. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { DiscontinuousOptions } from "../train/extract/discontinuous/options.ts";
import { discontinuousSettings } from "../train/extract/discontinuous/settings.ts";
import type {
  GhkmOptions,
  GrammarKind,
  HieroOptions,
  ScoringOptions,
} from "../train/extract/options.ts";
import type { ExtractionSettings } from "../train/stages/grammar.ts";
import { wholeNumber } from "./report.ts";

export const SYNTACTIC: GrammarKind[] = ["samt", "constituent", "ghkm"];
const PHRASAL: GrammarKind[] = ["hiero", "samt", "constituent"];
const GRAMMARS: GrammarKind[] = ["hiero", ...SYNTACTIC, "discontinuous"];

/** An option, the grammars that it applies to, and the extractor's setting that it gives. */
interface Setting<Options> {
  key: keyof Options;
  grammars: GrammarKind[];
  option: Option;
}

function settingsFor<Options>(grammars: GrammarKind[]) {
  return (key: keyof Options, flags: string, help: string, least = 1): Setting<Options> => {
    const option = new Option(flags, help);
    return {
      key,
      grammars,
      option: option.required ? option.argParser(wholeNumber(least, 255)) : option,
    };
  };
}

const phrasal = settingsFor<HieroOptions>(PHRASAL);
const sized = settingsFor<Pick<HieroOptions, "maxSpan" | "maxSourceSymbols">>([
  ...PHRASAL,
  "discontinuous",
]);
const SIZES = [
  sized("maxSpan", "--max-span <n>", "words of an initial phrase (10)"),
  sized("maxSourceSymbols", "--max-source-symbols <n>", "source symbols of a rule (5 or 7)"),
];
const HIERO = [
  phrasal("maxTargetSymbols", "--max-target-symbols <n>", "target symbols of a rule (any)"),
  phrasal("maxNonTerminals", "--max-non-terminals <n>", "non-terminals of a rule (2)", 0),
  phrasal("minHoleSource", "--min-hole <n>", "source words under a non-terminal (1; samt 2)"),
  phrasal("adjacentNonTerminals", "--adjacent-non-terminals", "allow them side by side"),
  phrasal("requireAlignedWord", "--no-aligned-word", "allow rules without an aligned word"),
  phrasal("tightPhrases", "--tight-phrases", "no unaligned word at a phrase's edge (on for hiero)"),
  phrasal("tightPhrases", "--no-tight-phrases", "allow such words"),
  phrasal("fractionalCounts", "--no-fractional-counts", "count each rule of a phrase as 1"),
  settingsFor<HieroOptions>(["samt", "constituent"])(
    "allLabels",
    "--all-labels",
    "a rule for every label of a span",
  ),
];

const composed = settingsFor<GhkmOptions>(["ghkm"]);
const GHKM = [
  composed("maxDepth", "--max-rule-depth <n>", "depth of a composed rule (3)"),
  composed("maxNodes", "--max-rule-nodes <n>", "tree nodes of a composed rule (15)"),
  composed("maxSize", "--max-rule-size <n>", "size of a composed rule (3)"),
  composed("allowUnary", "--allow-unary", "keep rules that only change a label"),
];

function fanOut(text: string): number[] {
  if (/^[12], ?[12]$/.test(text)) return text.split(",").map(Number);
  throw new InvalidArgumentError("It must be 1,1 or 1,2 or 2,1 or 2,2.");
}

const gapped = settingsFor<DiscontinuousOptions>(["discontinuous"]);
const GAPS: Setting<DiscontinuousOptions>[] = [
  {
    key: "fanOut",
    grammars: ["discontinuous"],
    option: new Option("--fan-out <s,t>", "most blocks on each side (2,2)").argParser(fanOut),
  },
  gapped("maxGap", "--max-gap <n>", "words in the gap of a phrase (10)"),
  gapped("gapsAnywhere", "--gaps-anywhere", "allow gaps even where no alignment needs them"),
];

const SCOPE = [
  settingsFor<{ maxScope: number }>([...PHRASAL, "ghkm"])(
    "maxScope",
    "--max-scope <n>",
    "scope of a rule (3; any for hiero and samt)",
    0,
  ),
];

const scored = settingsFor<ScoringOptions>(GRAMMARS);
const SCORING = [
  scored("goodTuring", "--no-good-turing", "do not smooth the counts of rules"),
  scored("rareness", "--rareness", "add the score exp(-1 / count)"),
  settingsFor<ScoringOptions>(["constituent", "ghkm"])(
    "pcfg",
    "--pcfg",
    "add the probability of a rule's tree fragment",
  ),
  settingsFor<ScoringOptions>(["discontinuous"])(
    "gapDegrees",
    "--no-gap-features",
    "leave out the source and target gap degree",
  ),
];

export function addGrammarOptions(command: Command): void {
  const grammar = new Option("--grammar <kind>", "the kind of rules").choices(GRAMMARS);
  const limits = [...SIZES, ...HIERO, ...GHKM, ...GAPS, ...SCOPE, ...SCORING].map(({ option }) =>
    option
  );
  command.addOption(grammar.default("hiero").conflicts("ruleTable"));
  for (const option of limits) command.addOption(option.conflicts("ruleTable"));
}

/** The settings that the user gave. The extractor has the defaults. */
export function extractionSettings(command: Command): ExtractionSettings {
  const grammar: GrammarKind = command.getOptionValue("grammar");
  const given = <Options>(settings: Setting<Options>[]): Partial<Options> => {
    const values: Partial<Options> = {};
    for (const { key, grammars, option } of settings) {
      if (command.getOptionValueSource(option.attributeName()) !== "cli") continue;
      if (!grammars.includes(grammar)) {
        command.error(`error: ${option.long} does not apply to --grammar ${grammar}`);
      }
      values[key] = command.getOptionValue(option.attributeName());
    }
    return values;
  };
  const hiero = { ...given(SIZES), ...given(HIERO), ...given(SCOPE) };
  const ghkm = { ...given(GHKM), ...given(SCOPE) };
  const gaps = { ...given(SIZES), ...given(GAPS) };
  const scoring = given(SCORING);
  if (grammar === "discontinuous") return discontinuousSettings(gaps, scoring);
  return { grammar, hiero, ghkm, scoring };
}
