import { isUtf8 } from "node:buffer";
import { fileURLToPath } from "node:url";
import { fileError } from "../text/files.ts";
import type { Warn } from "../text/input_error.ts";
import { readLines } from "../text/lines.ts";
import { wordOf } from "../text/vocabulary.ts";
import { openModelFolder } from "./folder.ts";
import type { Model } from "./model.ts";
import { applyWeightLines, parseWeightList, readWeightLines, reweigh } from "./weights.ts";

export interface LoadOptions {
  /** A file whose weights replace those of the same name in the model. */
  weightsFile?: string;
  /** Weights that replace those in turn, as `LM0= 0.5 WordPenalty0= -1`. */
  weightOverwrite?: string;
  /** Receives notices about the model's files. */
  warn?: Warn;
  /** The encoding of a configuration file that is neither UTF-8 nor UTF-16. */
  encoding?: string;
}

/** What a configuration reader returns: the weights are read, but not yet applied. */
export type UnweightedModel = Omit<Model, "ranking">;

function exampleModel(): string {
  return fileURLToPath(new URL("../../examples/model", import.meta.url));
}

const JOSHUA_KEY = /^\s*tm\s*=/i;
const CDEC_KEY = /^\s*(formalism|grammar|add_pass_through_rules|scfg_\w+)\s*=/;

/** Reads a moses.ini, cdec.ini or joshua.config, telling them apart by content. */
async function readConfiguration(file: string, options: LoadOptions): Promise<UnweightedModel> {
  const lines = await readLines(file)
    .catch((error) => options.encoding ? readLines(file, options) : Promise.reject(error));
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line));
  // Imported on demand, so that a compiled model starts without the readers.
  if (has(JOSHUA_KEY)) return (await import("./joshua.ts")).readJoshuaModel(file, lines, options);
  if (has(CDEC_KEY)) return (await import("./cdec.ts")).readCdecModel(file, lines, options);
  return (await import("./moses.ts")).readMosesModel(file, lines, options);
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

/** Loads a configuration file or a model folder. */
export async function loadModel(
  path: string = exampleModel(),
  options: LoadOptions = {},
): Promise<Model> {
  const overrides = options.weightsFile ? await readWeightLines(options.weightsFile) : [];
  overrides.push(...parseWeightList(options.weightOverwrite ?? "", { file: "--weight-overwrite" }));
  const info = await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  const model = await (info.isDirectory ? openModelFolder(path) : readConfiguration(path, options));
  if (!info.isDirectory) warnOfLegacyWords(model, path, options.warn);
  return reweigh(model, applyWeightLines(model.features, overrides, model.weights));
}
