/** The stages that tune: for the metric and then, given trees of both sides, the verb features. */
import type { LabelStyle } from "../../languages/mod.ts";
import { openVerbLexicon, readParallelTrees, referenceType } from "../../languages/train.ts";
import { WEIGHTS_FILE } from "../../model/folder.ts";
import { formatWeights } from "../../model/weights.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { formatPenn } from "../../text/trees/penn.ts";
import type { Tree } from "../../text/trees/tree.ts";
import { type Tuned, type UntunedModel, weightsOf } from "../model/stage.ts";
import type { TrainingPlan } from "../options.ts";
import { digestJson } from "../workspace/files.ts";
import { LIST_SHARE } from "../workspace/memory.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { type DevelopmentSet, readDevelopmentSet } from "./development_set.ts";
import { tuneModel } from "./tune_model.ts";
import { tuneVerbFeatures } from "./verb_weights.ts";

/** The development set with its trees, if it has any. A failed parse is null. */
interface Development {
  text: DevelopmentSet;
  sourceTrees?: (Tree | null)[];
  referenceTrees?: (Tree | null)[];
}

export async function readDevelopment(
  plan: TrainingPlan,
  warn: Warn,
): Promise<Development | undefined> {
  const { devCorpus, devSource, devSourceTrees, devTargetTrees, encoding } = plan;
  const text = await readDevelopmentSet(plan, warn);
  if (!text || !devSourceTrees) return text && { text };
  const read = (file: string, lines: string[], style: LabelStyle) =>
    readParallelTrees(file, { name: `${devCorpus ?? devSource}`, lines }, { style, encoding });
  const sourceTrees = await read(devSourceTrees, text.sources, "penn");
  if (!sourceTrees.some(Boolean)) {
    throw new InputError("has only failed parses", { file: devSourceTrees });
  }
  if (!devTargetTrees) return { text, sourceTrees };
  const referenceTrees = await read(devTargetTrees, text.references[0], "tiger");
  return { text, sourceTrees, referenceTrees };
}

/** The sources as `--input-format penn` takes them. A sentence without a tree stays plain text. */
function parsedSources({ text: { sources }, sourceTrees }: Development): string[] {
  return sourceTrees?.map((tree, i) => tree ? formatPenn(tree) : sources[i]) ?? sources;
}

export async function tuneWeights(
  workspace: Workspace,
  untuned: UntunedModel,
  development: Development,
  plan: TrainingPlan,
): Promise<Tuned> {
  const set = { ...development.text, sources: parsedSources(development) };
  const inputFormat = development.sourceTrees && "penn" as const;
  const { file, result } = await workspace.run({
    name: "tuning",
    inputs: untuned.files,
    options: [untuned.options, digestJson(set), { ...plan.tuning, inputFormat }],
    async run({ file, progress, signal, resources: { meter, memory, threads } }) {
      const model = await untuned.load(meter);
      const { weights, score, metric } = await tuneModel(model, set, {
        ...plan.tuning,
        startsWell: !plan.weights,
        search: { threads, ...inputFormat && { inputFormat } },
        signal,
        report: progress,
        meter,
        listBytes: LIST_SHARE * memory,
      });
      await writeAtomically(file(WEIGHTS_FILE), formatWeights({ ...model, weights }));
      return { metric: metric.name, score };
    },
    summarize: ({ metric, score }) => `${metric} ${score.toFixed(2)} on the development set`,
  });
  const weights = file(WEIGHTS_FILE);
  const tuned = { ...result, weights, set, inputFormat, sentences: set.sources.length, plan };
  if (development.referenceTrees) {
    return { ...tuned, weights: await tuneVerbs(workspace, untuned, weights, development, plan) };
  }
  if (plan.induction?.models.includes("verbs")) {
    workspace.report(
      "the verb features are not tuned; that takes --dev-source-trees and --dev-target-trees",
    );
  }
  return tuned;
}

/** Returns the path of the weights, which are those of `tunedWeights` but for the verb features. */
async function tuneVerbs(
  workspace: Workspace,
  untuned: UntunedModel,
  tunedWeights: string,
  development: Development,
  { devSourceTrees, devTargetTrees, analyses, encoding, threads }: TrainingPlan,
): Promise<string> {
  const { text, sourceTrees, referenceTrees } = development;
  const { file } = await workspace.run({
    name: "verb-tuning",
    inputs: [...untuned.files, tunedWeights, devSourceTrees, devTargetTrees, analyses],
    options: [untuned.options, encoding, digestJson(text)],
    async run({ file, progress, notice, signal }) {
      const lexicon = await openVerbLexicon(analyses, { encoding });
      const examples = parsedSources(development).map((tree, i) => ({
        tree,
        type: referenceType(sourceTrees![i], referenceTrees![i], lexicon),
        references: text.references.map((lines) => lines[i]),
      }));
      const sentences = examples.filter(({ type }) => type).length;
      if (sentences === 0) {
        notice("no pair of trees is simple and declarative, so the verb features get weight 0");
      }
      const model = await untuned.load(), start = await weightsOf(model, tunedWeights);
      const options = { threads, signal, report: progress };
      const { weights, f1 } = await tuneVerbFeatures(model, start, examples, options);
      await writeAtomically(file(WEIGHTS_FILE), formatWeights({ ...model, weights }));
      return { f1, sentences };
    },
    summarize: ({ f1, sentences }) => `F1 ${f1.toFixed(1)} on ${counted(sentences, "sentence")}`,
  });
  return file(WEIGHTS_FILE);
}
