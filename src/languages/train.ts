/** All that training, evaluation and `check` may know of a language, besides mod.ts. */
export {
  agreementLexicon,
  type Check,
  checksFromInput,
  chosenChecks,
  germanChecks,
  type Parse,
} from "./checks.ts";
export {
  describeVerbs,
  type Entry,
  evaluateVerbs,
  parseEntries,
  referenceType,
  tuneVerbWeights,
  verbCounts,
  type VerbEvaluation,
  verbScores,
  type VerbWeights,
} from "./german/verbs/evaluation.ts";
export { openVerbLexicon } from "./german/verbs/lexicon.ts";
export { negatorsOf } from "./negators.ts";
export {
  AGREEMENT,
  ANALYSES,
  CONSTRAINT_MODELS,
  CONSTRAINT_OPTIONS,
  type ConstraintTraining,
  refuseStrayOptions,
  relationsFile,
} from "./options.ts";
export {
  GERMAN_SCHEMES,
  phraseScheme,
  type Scheme,
  SCHEMES,
  UNIVERSAL_SCHEMES,
} from "./schemes.ts";
export { prepareConstraints, type PreparedConstraints } from "./training.ts";
export {
  readParallelTrees,
  readTrees,
  scanTrees,
  SENTENCES_TO_GUESS_FROM,
  treeCountError,
  type TreeOptions,
  TreeReader,
  type TreeVisitor,
} from "./treebanks.ts";
export { readRelations } from "./universal/learning.ts";
export { RELATIONS_RESOURCE } from "./universal/relations.ts";
export { fitWords, formatWords, type Word, wordsOf } from "./universal/words.ts";
