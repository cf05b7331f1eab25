/** cdec's per-sentence grammars: `<seg id="0" grammar="FILE"> words </seg>`. */
import { reweigh } from "../../features/ranking.ts";
import { CDEC_RULES, HieroReader } from "../../model/grammar/hiero.ts";
import { NO_FEATURE } from "../../model/grammar/hiero_features.ts";
import { subsetBuilder } from "../../model/grammar/subset.ts";
import type { Model } from "../../model/model.ts";
import { buildPrograms, mapTargetWords } from "../../model/programs.ts";
import { scanLinesSync } from "../../text/lines.ts";

/**
 * A model for one sentence: the rules of `model` that fit its tokens, and those of `files`. It shares
 * the language models. A feature that `model` has no weight for counts for nothing.
 */
export function withSentenceGrammars(
  model: Model,
  files: string[],
  tokens: string[],
): Model {
  const offsets = new Map(model.features.map(({ name, offset }) => [name, offset]));
  const feature = (name: string): number => offsets.get(name) ?? NO_FEATURE;
  const table = { ...CDEC_RULES, ...model.settings.sentenceGrammars!, feature };
  const builder = subsetBuilder(model.grammar, tokens);
  for (const file of files) {
    const reader = new HieroReader(builder, table);
    scanLinesSync(file, (bytes, start, end, line) => reader.read(bytes, start, end, file, line));
  }
  const grammar = builder.finish();
  const languageModels = model.languageModels
    .map((lm) => ({ ...lm, words: mapTargetWords(grammar.targetWords, lm.table) }));
  const programs = buildPrograms(grammar, languageModels);
  return reweigh({ ...model, grammar, languageModels, programs }, model.weights);
}
