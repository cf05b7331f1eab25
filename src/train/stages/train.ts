import { join, sep } from "node:path";
import { MODEL_FILE, WEIGHTS_FILE } from "../../model/folder.ts";
import { readWeightLines } from "../../model/weights.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { readDevelopmentSet } from "../tune/development_set.ts";
import type { TuningOptions } from "../tune/tune_model.ts";
import { type AlignmentOptions, alignWords } from "./alignment.ts";
import { standardParts } from "./configuration.ts";
import { type CorpusOptions, prepareCorpus } from "./corpus.ts";
import { requireFile } from "./digest.ts";
import { reportConfigurations } from "./gaps.ts";
import { adoptGrammar, extractRules, type GrammarOptions } from "./grammar.ts";
import { buildLanguageModels, type LanguageModelOptions } from "./language_models.ts";
import { compileModel, configureModel, tuneWeights } from "./model.ts";
import { exportToMoses } from "./moses_export.ts";
import { copyFile, linkFile } from "./publish.ts";
import { Workspace } from "./workspace.ts";

export interface TrainOptions
  extends CorpusOptions, AlignmentOptions, LanguageModelOptions, GrammarOptions {
  out: string;
  devSource?: string;
  /** One file for each reference translation. */
  devTarget?: string[];
  /** Weights to start tuning from, or to keep if there is no development set. */
  weights?: string;
  /** The width of the search, in tuning and as the model's default. */
  popLimit: number;
  tuning: TuningOptions;
}

const STAGES_FOLDER = "stages";
const EXPORT_FOLDER = "moses";

/** Trains a model into `options.out`, running only the stages that are not there already. */
export async function train(options: TrainOptions, report: Warn): Promise<void> {
  const { out, devSource, devTarget, encoding, threads, ruleTable } = options;
  await checkInputs(options);
  const development = devSource && devTarget &&
    await readDevelopmentSet(devSource, devTarget, { encoding });
  using workspace = await Workspace.open(join(out, STAGES_FOLDER), report);

  const corpus = await prepareCorpus(workspace, options);
  const aligning = ruleTable ? undefined : alignWords(workspace, corpus, options);
  // A user's alignment is checked before anything else starts.
  if (options.alignment || threads === 1) await aligning;
  const [alignment, languageModels] = await Promise.all([
    aligning,
    buildLanguageModels(workspace, corpus, options),
  ]);
  const isDiscontinuous = options.extraction.grammar === "discontinuous";
  if (alignment && isDiscontinuous) await reportConfigurations(workspace, alignment);
  const grammar = alignment
    ? await extractRules(workspace, corpus, alignment, options)
    : await adoptGrammar(workspace, options);

  const parts = standardParts(grammar, languageModels);
  parts.popLimit = options.popLimit;
  if (corpus.changesText) parts.resources.text = corpus.textProcessing;
  const untuned = await configureModel(workspace, parts, options.weights);
  const tuned = development
    ? await tuneWeights(workspace, untuned, development, { ...options.tuning, threads })
    : undefined;
  const compiled = await compileModel(workspace, untuned, tuned);

  await linkFile(compiled.arrays, join(out, MODEL_FILE));
  await copyFile(compiled.weights, join(out, WEIGHTS_FILE));
  if (!isDiscontinuous) await exportToMoses(parts, compiled.weights, join(out, EXPORT_FOLDER));
  if (!tuned && !options.weights) {
    report("the weights are not tuned; --dev-source and --dev-target give better translations");
  }
  report(`the model is ready: chartloom -f ${out}`);
}

function inputFiles(options: TrainOptions): string[] {
  const { source, target, sourceTrees, targetTrees, alignment, monolingual, lm } = options;
  const { ruleTable, glueGrammar, unknownLhs, devSource, devTarget, weights } = options;
  return [
    [source, target, sourceTrees, targetTrees, alignment, monolingual, lm],
    [ruleTable, glueGrammar, unknownLhs, devSource, devTarget, weights],
  ].flat(2).filter((path) => path !== undefined);
}

/** Finds what can be found wrong without reading the corpus. */
async function checkInputs(options: TrainOptions): Promise<void> {
  const stages = await Deno.realPath(join(options.out, STAGES_FOLDER)).catch(() => undefined);
  for (const file of inputFiles(options)) {
    await requireFile(file);
    if (stages && (await Deno.realPath(file)).startsWith(stages + sep)) {
      throw new InputError("lies among the stages that train rewrites; copy it elsewhere", {
        file,
      });
    }
  }
  if (options.weights) await readWeightLines(options.weights);
}
