/** The options of every command that decodes. */
import { FEATURE } from "../features/modules.ts";
import type { Model } from "../model/model.ts";
import { parseWeightList } from "../model/weights.ts";
import { FILE, inGroup, pick, several, SWITCH, type Taken, text } from "../options.ts";
import { loadModel } from "../translate/load_model.ts";
import { SEARCH_OPTIONS } from "../translate/options.ts";
import type { PoolOptions } from "../translate/stream/pool.ts";
import { warn } from "./report.ts";

export const CONFIG = {
  kind: { ...FILE, shape: "<path>" },
  help: "a moses.ini, cdec.ini, joshua.config or model folder",
  group: "Model",
} as const;

export const MODEL_OPTIONS = inGroup("Model", {
  config: { ...CONFIG, usually: "the example model" },
  weights: { kind: FILE, help: "weights that replace the model's own, by name" },
  weightOverwrite: {
    kind: text("weights"),
    help: 'the same in one argument, as "LM0= 0.1 Glue= -1"',
  },
  feature: FEATURE,
  translationMemory: { kind: several(FILE), help: "approved pairs, in any format of corpora" },
  section: {
    kind: several(text("section")),
    help: 'replace sections of a moses.ini, as "max-chart-span 20 1000"',
  },
});

export const DECODING_OPTIONS = {
  ...MODEL_OPTIONS,
  glossary: {
    kind: FILE,
    help: "terms and their translations, in TSV, CSV or TBX",
    group: "Model",
  },
  ...SEARCH_OPTIONS,
  ...inGroup("Unknown words", {
    dropUnknown: { kind: SWITCH, help: "leave them out", excludes: ["markUnknown"] },
    markUnknown: { kind: SWITCH, help: "write UNK before each" },
  }),
};

export type DecodingFlags = Taken<typeof DECODING_OPTIONS>;

export function loadFlaggedModel(
  {
    config,
    weights: weightsFile,
    weightOverwrite = "",
    feature: features,
    section: sections,
    translationMemory,
    glossary,
    encoding,
  }:
    & Taken<typeof MODEL_OPTIONS>
    & {
      glossary?: string;
      encoding?: string;
    },
  takesFlags: boolean = false,
): Promise<Model> {
  const weights = parseWeightList(weightOverwrite, { file: "--weight-overwrite" });
  return loadModel(config, {
    weightsFile,
    weights,
    features,
    sections,
    translationMemory,
    glossary,
    takesFlags,
    encoding,
    warn,
  });
}

export function poolOptions(flags: DecodingFlags): PoolOptions {
  const unknownWords = flags.dropUnknown ? "drop" : flags.markUnknown ? "mark" : undefined;
  return { ...pick(flags, SEARCH_OPTIONS), unknownWords, warn };
}
