/**
 * Chartloom: syntax-based statistical machine translation. train.ts has the rest of the library.
 *
 * @example Translate with the example model
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel, translate } from "@chartloom/chartloom";
 *
 * const model = await loadModel();
 * assert.equal(translate(model, "Der Hund schläft.").text, "The dog is sleeping.");
 * ```
 *
 * @module
 */
export type { Candidate, FeatureFunction, Place, Rule } from "./src/features/feature.ts";
export type { Correction } from "./src/model/corrections.ts";
export type { DerivationNode } from "./src/model/derivation.ts";
export type { Flag } from "./src/translate/confidence/flags.ts";
export type { Match, Subwords } from "./src/translate/translation.ts";
export { loadModel, type LoadOptions, type Model } from "./src/translate/library/models.ts";
export {
  type DocumentOptions,
  translateDocument,
  translateFiles,
} from "./src/translate/library/documents.ts";
export { learn } from "./src/translate/library/learn.ts";
export { InputError } from "./src/text/input_error.ts";
export {
  type Alternative,
  type Details,
  type StreamOptions,
  translate,
  type TranslateOptions,
  type Translation,
  TranslationStream,
} from "./src/translate/library/translate.ts";
