import type { Negators } from "../../features/builtin/negation.ts";
import { negation } from "../../features/registry.ts";
import { negatorsOf } from "../../languages/train.ts";
import { writeArchive } from "../../model/archive.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import { readNumberedSide } from "../align/aligned_text.ts";
import type { Corpus } from "../corpus/stage.ts";
import { type FeaturePart, featurePart } from "../model/parts.ts";
import type { TrainingPlan } from "../options.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { learnNegators } from "./learn.ts";

const FILE = "negators.bin";
/** A smaller corpus seldom has enough negations to learn from. */
const FEWEST_PAIRS = 500;

/** Returns the feature against rules that add or drop a negation, if the corpus can teach it. */
export async function buildNegation(
  workspace: Workspace,
  { source, target, languages, pairs, respells }: Corpus,
  plan: TrainingPlan,
): Promise<FeaturePart[]> {
  if (plan.negation === false || !plan.negators && (respells || pairs < FEWEST_PAIRS)) return [];
  const known = [plan.sourceLanguage, plan.targetLanguage]
    .map((tag, side) => plan.negators ?? negatorsOf(tag ?? languages[side]));
  const { file, result } = await workspace.run({
    name: "negation",
    inputs: [source, target],
    options: known,
    async run({ file, resources }) {
      const negators = learnNegators([
        await readNumberedSide(source, "source", resources),
        await readNumberedSide(target, "target", resources),
      ], known);
      if (negators) await writeArchive(file(FILE), FORMAT_VERSION, { negators } satisfies Negators);
      return negators?.map(({ length }) => length) ?? null;
    },
    summarize: (counts) =>
      counts
        ? `${counted(counts[0], "source word")} and ${counted(counts[1], "target word")} negate`
        : known.flat().length > 0
        ? "the corpus has too few negations to learn from"
        : "no negator of either language is known; name the languages, or give --negators",
  });
  return result ? [featurePart(negation, "Negation0", { path: file(FILE) })] : [];
}
