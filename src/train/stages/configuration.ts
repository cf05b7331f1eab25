import { basename } from "node:path";
import type { ConstraintMode, ProjectionMode } from "../../constraints/modes.ts";

/** One line of `[feature]`, with its starting weights. */
export interface FeaturePart {
  kind: string;
  name: string;
  weights: number[];
  /** The file that it reads. Its base name must be unique in the model. */
  path?: string;
  /** Further `key=value` options. */
  settings?: string;
  /** Present for a rule table: the longest span that its rules may cover. */
  maxSpan?: number;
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

/** The features that every model has, with Moses's starting weights for a hierarchical one. */
export function standardParts(grammar: GrammarFiles, languageModels: string[]): ModelParts {
  const penalty = (kind: string, weight: number) => ({ kind, name: `${kind}0`, weights: [weight] });
  // With syntactic labels, glue is the way out where no tree fits, so it starts as a cost.
  const glueWeight = grammar.unknownLhs ? -1 : 1;
  const { scoreCount, gapScoreCount = 0 } = grammar;
  const ruleWeights = new Array(scoreCount).fill(0.2).fill(0, scoreCount - gapScoreCount);
  const features = [
    ...languageModels.map((path, index) => ({
      kind: "KENLM",
      name: `LM${index}`,
      weights: [0.5 / languageModels.length],
      path,
      settings: "factor=0",
    })),
    penalty("UnknownWordPenalty", 1),
    penalty("WordPenalty", -1),
    penalty("PhrasePenalty", 0.2),
    tablePart(0, grammar.ruleTable, ruleWeights, RULE_SPAN),
    tablePart(1, grammar.glueGrammar, [glueWeight], GLUE_SPAN),
  ];
  return { features, unknownLhs: grammar.unknownLhs, resources: { ...grammar.resources } };
}

export function filesOf({ features, unknownLhs, resources }: ModelParts): string[] {
  const paths = [...features.map(({ path }) => path), unknownLhs, ...Object.values(resources)];
  return paths.filter((path) => path !== undefined);
}

/** The text of a moses.ini. `place` gives the path to write for each file. */
export function formatConfiguration(
  { features, unknownLhs, resources, popLimit, constraintMode, clauseProjection }: ModelParts,
  place: (path: string) => string = basename,
): string {
  const tables = features.filter(({ maxSpan }) => maxSpan !== undefined);
  const featureLine = ({ kind, name, path, settings }: FeaturePart) =>
    [kind, `name=${name}`, path && `path=${place(path)}`, settings].filter(Boolean).join(" ");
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
    ["weight", features.map(({ name, weights }) => `${name}= ${weights.join(" ")}`)],
  ];
  return sections.filter(([, lines]) => lines.length > 0)
    .map(([name, lines]) => `[${name}]\n${lines.join("\n")}\n`).join("\n");
}
