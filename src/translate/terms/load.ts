import { passingOn } from "../../model/constraints/masks.ts";
import { makeGlossary } from "../../model/glossary.ts";
import { JOIN_TABLE } from "../../model/grammar/grammar.ts";
import { languagesOf } from "../../model/history.ts";
import type { CompiledModel } from "../../model/model.ts";
import { readGlossary } from "../../text/corpora/glossaries.ts";
import { baseLanguage } from "../../text/corpora/language_tags.ts";
import type { Warn } from "../../text/input_error.ts";

/** The same model, bound to the terms of a file. */
export async function withGlossary<M extends CompiledModel>(
  model: M,
  file: string,
  { encoding, warn = () => {} }: { encoding?: string; warn?: Warn },
): Promise<M> {
  const expected = languagesOf(model), { masks, grammar } = model;
  const pairs = await readGlossary(file, { encoding, expected }, warn);
  return {
    ...model,
    glossary: makeGlossary(pairs, expected.map((tag) => baseLanguage(tag ?? ""))),
    masks: masks && passingOn(masks, grammar.tables[JOIN_TABLE].firstRule),
  };
}
