/** The development set as trees, and the stage that tunes the verb features on it. */
import { openVerbLexicon, readParallelTrees, referenceType } from "../../languages/train.ts";
import { WEIGHTS_FILE } from "../../model/folder.ts";
import { applyWeightLines, formatWeights, readWeightLines } from "../../model/weights.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { formatPenn } from "../../text/trees/penn.ts";
import type { Tree } from "../../text/trees/tree.ts";
import type { UntunedModel } from "../model/stage.ts";
import { digestText } from "../workspace/digest.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import type { DevelopmentSet } from "./development_set.ts";
import { tuneVerbFeatures, withVerbWeights } from "./verb_weights.ts";

export interface VerbTuningOptions {
  devCorpus?: string;
  devSource?: string;
  devSourceTrees?: string;
  devTargetTrees?: string;
  analyses?: string;
  encoding?: string;
  threads: number;
}

/** A failed parse is null. */
export interface DevelopmentTrees {
  sources: (Tree | null)[];
  references?: (Tree | null)[];
}

export async function readDevelopmentTrees(
  { sources: lines, references }: DevelopmentSet,
  { devCorpus, devSource, devSourceTrees, devTargetTrees, encoding }: VerbTuningOptions,
): Promise<DevelopmentTrees | undefined> {
  if (!devSourceTrees) return undefined;
  const partner = { name: devCorpus ?? devSource!, lines };
  const sources = await readParallelTrees(devSourceTrees, partner, { style: "penn", encoding });
  if (!sources.some(Boolean)) {
    throw new InputError("has only failed parses", { file: devSourceTrees });
  }
  if (!devTargetTrees) return { sources };
  return {
    sources,
    references: await readParallelTrees(devTargetTrees, { ...partner, lines: references[0] }, {
      style: "tiger",
      encoding,
    }),
  };
}

/** The set as `--input-format penn` takes it. A sentence without a tree stays plain text. */
export function withParsedSources(
  set: DevelopmentSet,
  { sources }: DevelopmentTrees,
): DevelopmentSet {
  return { ...set, sources: sources.map((tree, i) => tree ? formatPenn(tree) : set.sources[i]) };
}

/** Returns the path of the weights, which are those of `tunedWeights` but for the verb features. */
export async function tuneVerbStage(
  workspace: Workspace,
  untuned: UntunedModel,
  tunedWeights: string,
  set: DevelopmentSet,
  { sources, references }: Required<DevelopmentTrees>,
  { devSourceTrees, devTargetTrees, analyses, encoding, threads }: VerbTuningOptions,
): Promise<string> {
  const { file } = await workspace.run({
    name: "verb-tuning",
    inputs: [...untuned.files, tunedWeights, devSourceTrees, devTargetTrees, analyses],
    options: [untuned.options, encoding, digestText(JSON.stringify(set))],
    async run({ file, progress, notice, signal }) {
      const lexicon = await openVerbLexicon(analyses, { encoding });
      const examples = withParsedSources(set, { sources }).sources.map((tree, i) => ({
        tree,
        type: referenceType(sources[i], references[i], lexicon),
        references: set.references.map((lines) => lines[i]),
      }));
      const sentences = examples.filter(({ type }) => type).length;
      if (sentences === 0) {
        notice("no pair of trees is simple and declarative, so the verb features get weight 0");
      }
      const model = await untuned.load();
      const start = applyWeightLines(
        model.features,
        await readWeightLines(tunedWeights),
        model.weights,
      );
      const { weights, f1 } = await tuneVerbFeatures(model, start, examples, {
        threads,
        signal,
        report: progress,
      });
      await writeAtomically(
        file(WEIGHTS_FILE),
        formatWeights({ ...model, weights: withVerbWeights(model, start, weights) }),
      );
      return { f1, sentences };
    },
    summarize: ({ f1, sentences }) => `F1 ${f1.toFixed(1)} on ${counted(sentences, "sentence")}`,
  });
  return file(WEIGHTS_FILE);
}
