/**
 * Chartloom: syntax-based statistical machine translation.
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
export {
  type Alternative,
  loadModel,
  type LoadOptions,
  type Model,
  type StreamOptions,
  translate,
  type TranslateOptions,
  type Translation,
  TranslationStream,
} from "./src/library/translate.ts";
