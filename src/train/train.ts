import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { importFeatures } from "../features/modules.ts";
import { readRelations, RELATIONS_RESOURCE, relationsFile } from "../languages/train.ts";
import { CORRECTIONS_FILE } from "../model/corrections.ts";
import { MODEL_FILE, WEIGHTS_FILE } from "../model/folder.ts";
import type { TrainingRecord } from "../model/history.ts";
import { readWeightLines } from "../model/weights.ts";
import { InputError } from "../text/input_error.ts";
import { alignWords } from "./align/stage.ts";
import { checkData } from "./checks/stage.ts";
import { holdOut } from "./corpus/hold_out.ts";
import { type Corpus, prepareCorpus } from "./corpus/stage.ts";
import { buildDictionary } from "./dictionary/stage.ts";
import { addConstraintParts, dependenciesOf } from "./grammar/constraints.ts";
import { reportConfigurations } from "./grammar/discontinuous/configurations.ts";
import { type HieroOptions, withDefaults } from "./grammar/options.ts";
import { adoptGrammar, extractRules } from "./grammar/stage.ts";
import { addInflectionModel, buildLanguageModels, INFLECTION_MODEL } from "./lm/stage.ts";
import { keepMemory } from "./memory/stage.ts";
import { trainingRecord } from "./model/history.ts";
import { exportToMoses } from "./model/moses_export.ts";
import { type ModelParts, standardParts } from "./model/parts.ts";
import { compileModel, untunedModel } from "./model/stage.ts";
import { buildNegation } from "./negation/stage.ts";
import { buildNetwork } from "./neural/stage.ts";
import type { TrainingPlan } from "./options.ts";
import { chooseSubwords } from "./tune/choose_subwords.ts";
import type { DevelopmentSet } from "./tune/development_set.ts";
import { readDevelopment, tuneWeights } from "./tune/stage.ts";
import { checkDisk } from "./workspace/disk.ts";
import { copyFile, linkFile, requireFile } from "./workspace/files.ts";
import { memoryWatch, roomForRules } from "./workspace/memory.ts";
import { type Report, Workspace } from "./workspace/workspace.ts";

const STAGES_FOLDER = "stages";
const EXPORT_FOLDER = "moses";
const HELD_SHARE = 0.1, FEWEST_HELD = 10, MOST_HELD = 1000;

const isDiscontinuous = ({ extraction }: TrainingPlan): boolean =>
  extraction.grammar === "discontinuous";

/** Trains a model into `options.out`, running only the stages that are not there already. */
export async function train(
  options: TrainingPlan,
  report: Report,
  signal?: AbortSignal,
): Promise<void> {
  const { out, weights } = options, isPruned = !options.ruleTable && options.minCount === undefined;
  await checkInputs(options);
  const given = await importFeatures(options.feature);
  let development = await readDevelopment(options, report);
  using workspace = await Workspace.open(join(out, STAGES_FOLDER), options, report, signal);
  workspace.afterStage = memoryWatch(options.memory, report);
  if (options.diskCheck !== false) await checkDisk(workspace, options, isPruned);
  if (options.holdOut) {
    const { heldOut, ...held } = await holdOut(workspace, options, options.holdOut);
    [development, options] = [held, { ...options, heldOut }];
  }

  const { parts, training } = await buildParts(workspace, options, development?.text);
  const untuned = await untunedModel(workspace, parts, weights, { given, isQuantised: isPruned });
  const tuned = development && await tuneWeights(workspace, untuned, development, options);
  const compiled = await compileModel(workspace, untuned, training, tuned);

  await linkFile(compiled.arrays, join(out, MODEL_FILE));
  await copyFile(compiled.weights, join(out, WEIGHTS_FILE));
  if (existsSync(join(out, CORRECTIONS_FILE))) {
    report(`${join(out, CORRECTIONS_FILE)} stays, and its corrections apply to the new model`);
  }
  const relations = parts.resources[RELATIONS_RESOURCE], shown = join(out, RELATIONS_RESOURCE);
  if (relations && !relationsFile(options.agreement)) {
    await publishRelations(relations, shown, report);
  }
  if (!isDiscontinuous(options)) {
    await exportToMoses(parts, compiled.weights, join(out, EXPORT_FOLDER));
    if (options.neural) {
      report(`${join(out, EXPORT_FOLDER)} lacks the neural features, which Moses cannot use`);
    }
  }
  if (!tuned && !weights) {
    report(
      "the weights are not tuned; --dev-source and --dev-target, or --hold-out, give better translations",
    );
  }
}

/** A file that is there already stays, since the user may have edited it. */
async function publishRelations(learnt: string, shown: string, report: Report): Promise<void> {
  const [fresh, old] = await Promise.all(
    [learnt, shown].map((file) => Deno.readTextFile(file).catch(() => undefined)),
  );
  if (old === undefined) await copyFile(learnt, shown);
  const file = old === undefined || old === fresh ? shown : learnt;
  report(`the relations that agree are in ${file}; --agreement takes an edited copy`);
}

/**
 * Words keep their order, so rules need no holes. Units are small, so rules are longer and the
 * language model keeps every n-gram. A unit without a rule is better copied than cut to one of its
 * links. The user's own choices hold.
 */
function forRespelling(plan: TrainingPlan): TrainingPlan {
  const { extraction, lmPrune = [0] } = plan, scoring = { ...extraction.scoring, wordRules: false };
  const usual: Partial<HieroOptions> = { maxNonTerminals: 0, maxSourceSymbols: 8 };
  const hiero = extraction.grammar === "hiero"
    ? withDefaults(usual, extraction.hiero)
    : extraction.hiero;
  return { ...plan, lmPrune, extraction: { ...extraction, hiero, scoring } };
}

/** Weights that are kept as they are, and were tuned without it, would not suit it. */
async function wantsInflectionModel(
  { inflectionModel = true, weights }: TrainingPlan,
  development?: DevelopmentSet,
): Promise<boolean> {
  if (!inflectionModel || !weights || development) return inflectionModel;
  return (await readWeightLines(weights)).some(({ name }) => name === INFLECTION_MODEL);
}

/** Said before the slow stages, since holding pairs out repeats them all. */
function offerHoldOut(pairs: number, report: Report): void {
  const count = Math.min(Number((pairs * HELD_SHARE).toPrecision(1)), MOST_HELD);
  if (count < FEWEST_HELD) return;
  report(`there is no development set; --hold-out ${count} would take one out of the corpus`);
}

/** The stages up to the model's text files. */
export async function buildParts(
  workspace: Workspace,
  options: TrainingPlan,
  development?: DevelopmentSet,
): Promise<{ parts: ModelParts; training: TrainingRecord }> {
  let corpus = await prepareCorpus(workspace, options);
  // Options that do not go with these trees show before the slow stages.
  dependenciesOf(corpus, options);
  await checkData(workspace, corpus, options, development);
  if (!development && !options.weights) offerHoldOut(corpus.pairs, workspace.report);
  if (development) {
    [corpus, options] = await chooseSubwords(workspace, corpus, options, development, partsFrom);
  }
  return partsFrom(workspace, corpus, options, development);
}

/** Those that follow the corpus's. */
async function partsFrom(
  workspace: Workspace,
  corpus: Corpus,
  options: TrainingPlan,
  development?: DevelopmentSet,
): Promise<{ parts: ModelParts; training: TrainingRecord }> {
  const { memory, ruleTable } = options;
  if (corpus.respells) options = forRespelling(options);
  const training = trainingRecord(corpus, options);
  const held = options.heldOut ? development!.references[0] : [];
  const { languageModels, monolingual } = await buildLanguageModels(
    workspace,
    corpus,
    options,
    held,
  );
  const alignment = ruleTable ? undefined : await alignWords(workspace, corpus, options);
  if (alignment && isDiscontinuous(options)) await reportConfigurations(workspace, alignment);
  const maxRules = await roomForRules(memory, languageModels);
  const grammar = alignment
    ? await extractRules(workspace, corpus, alignment, options, maxRules)
    : await adoptGrammar(workspace, options);

  const parts = standardParts(grammar, languageModels, options.popLimit);
  addConstraintParts(parts, options);
  if (grammar.wordClasses && await wantsInflectionModel(options, development)) {
    await addInflectionModel(workspace, parts, corpus.target, grammar.wordClasses);
  }
  if (corpus.changesText) parts.resources.text = corpus.textProcessing;
  if (corpus.subwords) parts.resources.subwords = corpus.subwords;
  if (options.keepMemory) {
    parts.features.push(await keepMemory(workspace, corpus, alignment, options));
  }
  if (!alignment) return { parts, training };
  const aligned = { source: corpus.source, target: corpus.target, alignment };
  if (corpus.isOfWords) parts.features.push(await buildDictionary(workspace, aligned));
  parts.features.push(...await buildNegation(workspace, corpus, options));
  if (options.neural) {
    parts.features.push(
      await buildNetwork(workspace, corpus, { ...aligned, monolingual }, development!, options),
    );
  }
  return { parts, training };
}

function inputFiles(options: TrainingPlan): string[] {
  const { source, target, sourceTrees, targetTrees, alignment, monolingual, lm } = options;
  const { ruleTable, glueGrammar, unknownLhs, devSource, devTarget, weights } = options;
  const { corpus, devCorpus, analyses, agreement, devSourceTrees, devTargetTrees } = options;
  return [
    [source, target, sourceTrees, targetTrees, alignment, monolingual, lm],
    [ruleTable, glueGrammar, unknownLhs, devSource, devTarget, weights],
    [corpus, devCorpus, analyses, relationsFile(agreement), devSourceTrees, devTargetTrees],
  ].flat(2).filter((path) => path !== undefined);
}

/** Finds what can be found wrong without reading the corpus. */
async function checkInputs(options: TrainingPlan): Promise<void> {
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
  const relations = relationsFile(options.agreement);
  if (relations) await readRelations(relations, { encoding: options.encoding });
}
