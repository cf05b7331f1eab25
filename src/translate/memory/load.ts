/** Reads the files of `--translation-memory`. */
import { overridden } from "../../features/listing.ts";
import { partsOf, withParts } from "../../features/memory/model.ts";
import { pairCount, type Pairs, PairsBuilder } from "../../model/memory/pairs.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { languagesOf } from "../../model/history.ts";
import type { WeightLine } from "../../model/weights.ts";
import { type CorpusOptions, openCorpus } from "../../text/corpora/corpora.ts";
import type { Warn } from "../../text/input_error.ts";

async function readPairs(file: string, options: CorpusOptions, warn: Warn): Promise<Pairs> {
  const builder = new PairsBuilder(), corpus = await openCorpus(file, options, warn);
  for await (const pairs of corpus.pairs()) {
    for (const pair of pairs) if (pair.source !== "") builder.add(pair);
  }
  const part = builder.finish();
  if (pairCount(part) === 0) warn(`${file}: has no translated pairs`);
  return part;
}

/** The files follow the model's own memory, so they win over it. */
export async function withMemories(
  model: UnweightedModel,
  files: readonly string[],
  overrides: WeightLine[],
  { encoding, warn = () => {} }: { encoding?: string; warn?: Warn },
): Promise<UnweightedModel> {
  const options = { encoding, expected: languagesOf(model), keepsSpaces: true };
  const parts = [...partsOf(model)];
  for (const file of files) parts.push(await readPairs(file, options, warn));
  // A new feature starts in the scale of the weights that will be used.
  const known = overrides.filter(({ name }) => model.features.some((each) => each.name === name));
  return withParts(overridden(model, known), parts);
}
