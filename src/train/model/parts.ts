import type { ModelSpec } from "../../features/build_model.ts";
import type { TableOptions } from "../../features/builtin/rule_table.ts";
import type { FeatureFunction, FeatureSpec } from "../../features/feature.ts";
import {
  languageModel,
  phrasePenalty,
  ruleTable,
  unknownWordPenalty,
  wordPenalty,
} from "../../features/registry.ts";
import { RULE_FEATURES, type RuleFeature } from "../../languages/mod.ts";

/** What the stages made, as the features that read it. A file's base name is unique in the model. */
export interface ModelParts extends ModelSpec {
  features: FeaturePart[];
}

export interface FeaturePart extends FeatureSpec<Partial<TableOptions> & { classes?: string }> {
  weights: readonly number[];
}

/** A feature with its kind's starting weights, unless others are given. */
export function featurePart(
  kind: FeatureFunction,
  name: string,
  options: object = {},
  weights: readonly number[] = kind.weights,
): FeaturePart {
  return { kind: kind.name, name, options, weights };
}

export interface GrammarFiles {
  ruleTable: string;
  scoreCount: number;
  /** How many of the scores, at their end, are gap degrees. Those start at weight 0. */
  gapScoreCount?: number;
  isTreeToString?: boolean;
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

function tablePart(
  index: number,
  path: string,
  weights: number[],
  maxSpan: number,
  sourceLabels: TableOptions["sourceLabels"] = "children",
) {
  const options: TableOptions = { path, numFeatures: weights.length, maxSpan, sourceLabels };
  return featurePart(ruleTable, `TranslationModel${index}`, options, weights);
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
/** Rounded from weights that were tuned on captions. Moses's would favour glue over the tree's rules. */
const TREE_TO_STRING: StartingWeights = {
  word: -0.8,
  phrase: -0.2,
  glue: 0.3,
  scores: [0.3, 0.25, 0.5, 0.1],
};

/** The features that every model has. */
export function standardParts(
  grammar: GrammarFiles,
  languageModels: string[],
  popLimit: number,
): ModelParts {
  const start = grammar.isTreeToString
      ? TREE_TO_STRING
      : grammar.unknownLhs
      ? LABELLED
      : UNLABELLED,
    { scoreCount, gapScoreCount = 0 } = grammar;
  const ruleWeights = Array.from({ length: scoreCount }, (_, i) => start.scores[i] ?? 0.2)
    .fill(0, scoreCount - gapScoreCount);
  const share = [languageModel.weights[0] / languageModels.length];
  return {
    features: [
      ...languageModels.map((path, i) => featurePart(languageModel, `LM${i}`, { path }, share)),
      featurePart(unknownWordPenalty, "UnknownWordPenalty0"),
      featurePart(wordPenalty, "WordPenalty0", {}, [start.word]),
      featurePart(phrasePenalty, "PhrasePenalty0", {}, [start.phrase]),
      // The input's tree leaves so few spans that they need no limit.
      grammar.isTreeToString
        ? tablePart(0, grammar.ruleTable, ruleWeights, GLUE_SPAN, "all")
        : tablePart(0, grammar.ruleTable, ruleWeights, RULE_SPAN),
      tablePart(1, grammar.glueGrammar, [start.glue], GLUE_SPAN),
    ],
    weights: (grammar.ruleFeatures ?? []).map((name) => ({
      name: `TranslationModel0_${name}`,
      values: [RULE_FEATURES[name]],
    })),
    unknownLhs: grammar.unknownLhs,
    settings: { popLimit, copyEveryWord: false },
    constraints: {},
    resources: { ...grammar.resources },
  };
}

/** Moses has no other kinds, and no language model over classes. */
export function isInMoses({ kind, options }: FeaturePart): boolean {
  const theirs = [languageModel, unknownWordPenalty, wordPenalty, phrasePenalty, ruleTable];
  return theirs.some(({ name }) => name === kind) && !options?.classes;
}

export function filesOf({ features, unknownLhs, resources }: ModelParts): string[] {
  const paths = features.flatMap(({ options }) => [options?.path, options?.classes]);
  return [...paths, unknownLhs, ...Object.values(resources)].filter((path) => path !== undefined);
}
