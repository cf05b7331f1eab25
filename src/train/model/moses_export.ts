import { basename, join } from "node:path";
import { mapValues } from "../../maps.ts";
import { readWeightLines } from "../../model/weights.ts";
import { writeAtomically } from "../../text/files.ts";
import { linkFile } from "../workspace/publish.ts";
import { filesOf, formatConfiguration, type ModelParts } from "./parts.ts";

/** Writes a folder that Moses can run in: moses.ini with the final weights, and what it names. */
export async function exportToMoses(
  parts: ModelParts,
  weightsFile: string,
  folder: string,
): Promise<void> {
  const weights = new Map((await readWeightLines(weightsFile)).map((l) => [l.name, l.values]));
  const features = parts.features.filter(({ ownFeature }) => !ownFeature)
    .map((feature) => ({
      ...feature,
      weights: weights.get(feature.name)!,
      sparse: feature.sparse && mapValues(feature.sparse, (_, name) => weights.get(name)![0]),
    }));
  const portable = { features, unknownLhs: parts.unknownLhs, resources: {} };
  await Deno.mkdir(folder, { recursive: true });
  for (const path of filesOf(portable)) await linkFile(path, join(folder, basename(path)));
  const lacking = parts.features.filter(({ ownFeature }) => ownFeature).map(({ name }) => name);
  const notice = lacking.length > 0
    ? `# Lacks the features that Moses does not have: ${lacking.join(", ")}\n`
    : "";
  await writeAtomically(join(folder, "moses.ini"), notice + formatConfiguration(portable));
}
