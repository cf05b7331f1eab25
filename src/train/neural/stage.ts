import { View } from "../../features/neural/views.ts";
import { neural } from "../../features/registry.ts";
import { writeArchive } from "../../model/archive.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import type { DeviceChoice } from "../../translate/options.ts";
import { lookAtMachine, mayTryGpu } from "../../translate/stream/devices.ts";
import { type AlignedFiles, readAlignedText, readNumberedSide } from "../align/aligned_text.ts";
import { encodersOf } from "../corpus/encode_text.ts";
import type { Corpus } from "../corpus/stage.ts";
import { type FeaturePart, featurePart } from "../model/parts.ts";
import type { TrainingPlan } from "../options.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { digestJson } from "../workspace/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { CpuEngine } from "./cpu_engine.ts";
import { type Dataset, LONGEST_SENTENCE, planJumps, planPairs, planProse } from "./dataset.ts";
import { GpuEngine, GpuLoss } from "./gpu_engine.ts";
import type { Engine } from "./operations.ts";
import { type TokenPair, trainNetwork } from "./trainer.ts";

const FILE = "network.bin";
/** Of memory, for each word of the pairs that it learns from. They take a small part of that. */
const MEMORY_A_WORD = 64;
/** Of both sides. */
const WORDS_A_ROUND = 4_000_000;
/** Prose may be so plentiful that it never stops gaining. */
const MOST_ROUNDS = 30, PROSE_ROUNDS = 5;

/** Under `auto`, a GPU that cannot do the work leaves it to the CPU. */
async function openGpu(
  device: DeviceChoice,
  size: number,
  warn: Warn,
): Promise<Engine | undefined> {
  if (device === "cpu" || (device === "auto" && !mayTryGpu(lookAtMachine()))) return undefined;
  return await GpuEngine.open({ size, needsHardware: device === "auto" }).catch((error) => {
    if (device === "gpu" || !(error instanceof InputError)) throw error;
    warn(error.message);
    return undefined;
  });
}

/** Returns the feature that rescores. */
export async function buildNetwork(
  workspace: Workspace,
  corpus: Corpus,
  files: AlignedFiles & { monolingual: string },
  { sources, references: [targets] }: DevelopmentSet,
  { device = "auto", tuning: { seed = 1 } }: TrainingPlan,
): Promise<FeaturePart> {
  const encoders = await encodersOf(corpus);
  const development: TokenPair[] = sources
    .map((line, i) => [encoders.source(line), encoders.target(targets[i])]);
  const mostWords = Math.min(
    PROSE_ROUNDS * corpus.words,
    Math.floor(workspace.machine.memory / MEMORY_A_WORD),
  );
  const { file } = await workspace.run({
    name: "network",
    inputs: Object.values(files),
    options: [digestJson(development), seed, mostWords],
    async run({ file, progress, notice, resources }) {
      const { meter, threads } = resources;
      const pairs = planPairs(await readAlignedText(files, resources), mostWords, meter);
      if (pairs.sentences.words === 0) {
        throw new InputError(`the network needs pairs of at most ${LONGEST_SENTENCE} words`);
      }
      if (mostWords < corpus.words) {
        notice("the network learns from a sample, to keep within --memory");
      }
      const prose = await readNumberedSide(files.monolingual, "monolingual", resources);
      const datasets: Dataset[] = [pairs, pairs, planJumps(pairs), planProse(prose, mostWords)];
      const trained = [];
      for (const [view, dataset] of datasets.entries()) {
        const train = () =>
          trainNetwork(view, dataset, {
            development,
            wordsARound: Math.min(WORDS_A_ROUND, pairs.sentences.words),
            mostRounds: view === View.Prose ? PROSE_ROUNDS : MOST_ROUNDS,
            seed,
            open: async ({ size, scratchSize }) =>
              await openGpu(device, size, progress) ?? new CpuEngine(size, scratchSize, threads),
            meter,
            report: progress,
          });
        trained.push(
          await train().catch((error) => {
            if (!(error instanceof GpuLoss)) throw error;
            notice(`the GPU was lost (${error.message}); the network is trained again on the CPU`);
            device = "cpu";
            return train();
          }),
        );
      }
      await writeArchive(file(FILE), FORMAT_VERSION, {
        networks: trained.map(({ network }) => network),
      });
      return trained[View.Joint].perplexity;
    },
    summarize: (perplexity) => `perplexity ${perplexity.toFixed(2)} on the development set`,
  });
  return featurePart(neural, "Neural0", { path: file(FILE) });
}
