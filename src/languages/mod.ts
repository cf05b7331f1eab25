/** All that decoding may know of a language. Nothing behind it needs an npm package. */
export { pennClauses, type SourceSentence } from "./english/penn_clauses.ts";
export { germanClauseModel as openClauseModel } from "./german/verbs/clause_model.ts";
export { storedVerbTable } from "./german/verbs/table.ts";
export { EMPTY, typeName, type Verdict } from "./german/verbs/verdict.ts";
export { NounForms } from "./noun_forms.ts";
export { type LabelStyle, toPhraseStructure } from "./phrase_structure.ts";
export { isTiedRuleFeature, RULE_FEATURES, type RuleFeature } from "./rule_features.ts";
export { conventionsOf, guessLanguage, hasCompounds } from "./writing.ts";
