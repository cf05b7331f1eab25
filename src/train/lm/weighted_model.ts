/** The language model of corpora that have different weights. */
import { scanText, splitTokens } from "../../text/lines.ts";
import { makeFolder } from "../../translate/bulk/work_folder.ts";
import { type WeightedRange, weightOf } from "../corpus/weights.ts";
import { LineWriter } from "../scratch/line_file.ts";
import type { StageContext } from "../workspace/workspace.ts";
import { estimateLanguageModel, type LanguageModelJob } from "./language_model.ts";
import { mixLanguageModels } from "./mixture.ts";

/**
 * Mixes a model for each weight, by that weight times its words. Repeating sentences would not do:
 * Kneser-Ney counts the distinct words before an n-gram, and those would stay the same.
 */
export async function estimateWeightedModel(
  job: LanguageModelJob,
  weights: WeightedRange[],
  { resources, notice }: StageContext,
): Promise<number[]> {
  const parts: { arpa: string; mass: number }[] = [];
  for (const weight of new Set(weights.map(({ weight }) => weight))) {
    const folder = `${resources.folder}/${parts.length}`;
    const part = { ...job, text: `${folder}/lines`, arpa: `${folder}/arpa` };
    await makeFolder(folder);
    using lines = new LineWriter(part.text);
    let words = 0;
    await scanText(job.text, (text, line) => {
      if (weightOf(weights, line - 1) !== weight) return;
      lines.push(text);
      words += splitTokens(text).length + 1;
    }, { keepsAccents: true });
    lines.finish();
    await estimateLanguageModel(part, { ...resources, folder }, notice);
    parts.push({ arpa: part.arpa, mass: weight * words });
  }
  const total = parts.reduce((sum, { mass }) => sum + mass, 0);
  const shares = parts.map(({ arpa, mass }) => ({ arpa, share: mass / total }));
  return await mixLanguageModels(shares, job.order, job.arpa);
}
