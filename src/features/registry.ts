/** Every kind of feature that Chartloom has. Stored models name them, so a name never changes. */
export { arityPenalty } from "./builtin/arity_penalty.ts";
export { constraintFailures } from "./builtin/constraint_failures.ts";
export { constraintProbability } from "./builtin/constraint_probability.ts";
export { corrections } from "./builtin/corrections.ts";
export { guess } from "./builtin/guess.ts";
export { inputFeature } from "./builtin/input_feature.ts";
export { languageModel } from "./builtin/language_model.ts";
export { memory } from "./builtin/memory.ts";
export { missingVerb } from "./builtin/missing_verb.ts";
export { negation } from "./builtin/negation.ts";
export { neural } from "./builtin/neural.ts";
export { phrasePenalty } from "./builtin/phrase_penalty.ts";
export { ruleTable } from "./builtin/rule_table.ts";
export { sourceWordPenalty } from "./builtin/source_word_penalty.ts";
export { unknownWordPenalty } from "./builtin/unknown_word_penalty.ts";
export { verbComplex } from "./builtin/verb_complex.ts";
export { wordPenalty } from "./builtin/word_penalty.ts";
