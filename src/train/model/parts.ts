import { basename } from "node:path";
import { RULE_FEATURES, type RuleFeature } from "../../languages/mod.ts";
import type { ConstraintMode, ProjectionMode } from "../../model/constraints/settings.ts";

/** One line of `[feature]`, with its starting weights. */
export interface FeaturePart {
  kind: string;
  name: string;
  weights: number[];
  /** The file that it reads. Its base name must be unique in the model. */
  path?: string;
  /** For a language model over classes, the file that gives each word's class. */
  classes?: string;
  /** Further `key=value` options. */
  settings?: string;
  /** Present for a rule table: the longest span that its rules may cover. */
  maxSpan?: number;
  /** The starting weights of a rule table's sparse features, by their full names. */
  sparse?: Record<string, number>;
  /** Moses does not know this feature, so the export leaves it out. */
  ownFeature?: boolean;
}

/** What the stages made, as the decoder's configuration names it. */
export interface ModelParts {
  features: FeaturePart[];
  unknownLhs?: string;
  /** Files that the model keeps whole, by name. Moses has no such thing. */
  resources: Record<string, string>;
  /** The decoder's own default if absent. */
  popLimit?: number;
  constraintMode?: ConstraintMode;
  clauseProjection?: ProjectionMode;
}

export interface GrammarFiles {
  ruleTable: string;
  scoreCount: number;
  /** How many of the scores, at their end, are gap degrees. Those start at weight 0. */
  gapScoreCount?: number;
  /** The sparse features of its rules. */
  ruleFeatures?: RuleFeature[];
  /** Present if German agreement gave each word a class. */
  wordClasses?: string;
  glueGrammar: string;
  /** Present if the target side has syntactic labels. */
  unknownLhs?: string;
  /** The files of its constraint models, by their names as resources. */
  resources?: Record<string, string>;
}

const RULE_SPAN = 20;
const GLUE_SPAN = 1000;

function tablePart(index: number, path: string, weights: number[], maxSpan: number): FeaturePart {
  const settings = `num-features=${weights.length} input-factor=0 output-factor=0`;
  const name = `TranslationModel${index}`;
  return { kind: "PhraseDictionaryMemory", name, weights, path, settings, maxSpan };
}

interface StartingWeights {
  word: number;
  phrase: number;
  glue: number;
  /** Of a rule's first scores. Others start at 0.2. */
  scores: number[];
}

/** Moses's, for a hierarchical model. */
const UNLABELLED: StartingWeights = { word: -1, phrase: 0.2, glue: 1, scores: [] };
/** Rounded from weights that were tuned on news and on captions. Glue is the way out where no tree fits. */
const LABELLED: StartingWeights = {
  word: -1.5,
  phrase: -0.2,
  glue: -0.4,
  scores: [0.45, 0.3, 0.3, 0.2],
};

/** The features that every model has. */
export function standardParts(grammar: GrammarFiles, languageModels: string[]): ModelParts {
  const penalty = (kind: string, weight: number) => ({ kind, name: `${kind}0`, weights: [weight] });
  const start = grammar.unknownLhs ? LABELLED : UNLABELLED;
  const { scoreCount, gapScoreCount = 0 } = grammar;
  const ruleWeights = Array.from({ length: scoreCount }, (_, i) => start.scores[i] ?? 0.2)
    .fill(0, scoreCount - gapScoreCount);
  const sparse = Object.fromEntries(
    (grammar.ruleFeatures ?? []).map((name) => [`TranslationModel0_${name}`, RULE_FEATURES[name]]),
  );
  const features = [
    ...languageModels.map((path, index) => ({
      kind: "KENLM",
      name: `LM${index}`,
      weights: [0.5 / languageModels.length],
      path,
      settings: "factor=0",
    })),
    penalty("UnknownWordPenalty", 1),
    penalty("WordPenalty", start.word),
    penalty("PhrasePenalty", start.phrase),
    { ...tablePart(0, grammar.ruleTable, ruleWeights, RULE_SPAN), sparse },
    tablePart(1, grammar.glueGrammar, [start.glue], GLUE_SPAN),
  ];
  return { features, unknownLhs: grammar.unknownLhs, resources: { ...grammar.resources } };
}

export function filesOf({ features, unknownLhs, resources }: ModelParts): string[] {
  const paths = [
    ...features.flatMap(({ path, classes }) => [path, classes]),
    unknownLhs,
    ...Object.values(resources),
  ];
  return paths.filter((path) => path !== undefined);
}

/** The text of a moses.ini. `place` gives the path to write for each file. */
export function formatConfiguration(
  { features, unknownLhs, resources, popLimit, constraintMode, clauseProjection }: ModelParts,
  place: (path: string) => string = basename,
): string {
  const tables = features.filter(({ maxSpan }) => maxSpan !== undefined);
  const featureLine = ({ kind, name, path, classes, settings }: FeaturePart) =>
    [
      kind,
      `name=${name}`,
      path && `path=${place(path)}`,
      classes && `classes=${place(classes)}`,
      settings,
    ].filter(Boolean).join(" ");
  const weightLines = ({ name, weights, sparse = {} }: FeaturePart) =>
    [[name, weights.join(" ")], ...Object.entries(sparse)].map((line) => line.join("= "));
  const sections: [string, (string | number | undefined)[]][] = [
    ["input-factors", [0]],
    ["search-algorithm", [3]],
    ["cube-pruning-pop-limit", popLimit ? [popLimit] : []],
    ["constraints", constraintMode ? [constraintMode] : []],
    ["clause-projection", clauseProjection ? [clauseProjection] : []],
    ["non-terminals", ["X"]],
    ["unknown-lhs", unknownLhs ? [place(unknownLhs)] : []],
    ["mapping", tables.map((_, index) => `${index} T ${index}`)],
    ["max-chart-span", tables.map(({ maxSpan }) => maxSpan)],
    ["resources", Object.entries(resources).map(([name, path]) => `${name} ${place(path)}`)],
    ["feature", features.map(featureLine)],
    ["weight", features.flatMap(weightLines)],
  ];
  return sections.filter(([, lines]) => lines.length > 0)
    .map(([name, lines]) => `[${name}]\n${lines.join("\n")}\n`).join("\n");
}
