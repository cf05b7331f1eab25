import { isUtf8 } from "node:buffer";
import type { UnweightedModel } from "../model/model.ts";
import type { Warn } from "../text/input_error.ts";
import { readLines, type ReadOptions } from "../text/lines.ts";
import { wordOf } from "../text/vocabulary.ts";
import { readCdecModel } from "./cdec/model.ts";
import { readJoshuaModel } from "./joshua/model.ts";
import { readMosesModel } from "./moses/model.ts";
import { type ReaderOptions, refuseSections } from "./settings.ts";

const JOSHUA_KEY = /^\s*(tm|(tm|glue|lm)[-_]?file)\s*=/i;
const CDEC_KEY = /^\s*(formalism|grammar|add_pass_through_rules|scfg_\w+)\s*=/;

/** Reads a moses.ini, cdec.ini or joshua.config, telling them apart by content. */
export async function readConfiguration(
  file: string,
  options: ReaderOptions & ReadOptions,
): Promise<UnweightedModel> {
  const lines = await readLines(file)
    .catch((error) => options.encoding ? readLines(file, options) : Promise.reject(error));
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line));
  const read = has(JOSHUA_KEY) ? readJoshuaModel : has(CDEC_KEY) ? readCdecModel : readMosesModel;
  if (read !== readMosesModel) refuseSections(file, options);
  const model = await read(file, lines, options);
  warnOfLegacyWords(model, file, options.warn);
  return model;
}

/** Input and output are UTF-8, so such words would never match, or be printed garbled. */
function warnOfLegacyWords(model: UnweightedModel, file: string, warn?: Warn): void {
  for (const words of [model.grammar.sourceWords, model.grammar.targetWords]) {
    const { bytes, starts } = words;
    if (isUtf8(bytes)) continue;
    const id = starts.findIndex((start, i) => !isUtf8(bytes.subarray(start, starts[i + 1])));
    return warn?.(
      `${file}: the rules have words that are not UTF-8, such as "${wordOf(words, id)}"; ` +
        "convert the model's files with iconv",
    );
  }
}
