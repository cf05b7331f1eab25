import { basename, join } from "node:path";
import { MOSES_NAMES } from "../../compat/moses/features.ts";
import { languageModel, ruleTable } from "../../features/registry.ts";
import { readWeightLines } from "../../model/weights.ts";
import { writeAtomically } from "../../text/files.ts";
import { linkFile } from "../workspace/files.ts";
import { type FeaturePart, filesOf, isInMoses, type ModelParts } from "./parts.ts";

function featureLine({ kind, name, options, weights }: FeaturePart): string {
  const theirs = Object.keys(MOSES_NAMES).find((each) => MOSES_NAMES[each] === kind) ?? kind;
  return [
    `${theirs} name=${name}`,
    options?.path && `path=${basename(options.path)}`,
    kind === languageModel.name && "factor=0",
    kind === ruleTable.name && `num-features=${weights.length} input-factor=0 output-factor=0`,
  ].filter(Boolean).join(" ");
}

/** Writes a folder that Moses can run in: moses.ini with the final weights, and what it names. */
export async function exportToMoses(
  parts: ModelParts,
  weightsFile: string,
  folder: string,
): Promise<void> {
  const { unknownLhs } = parts, features = parts.features.filter(isInMoses);
  const tables = features.filter(({ kind }) => kind === ruleTable.name),
    lines = await readWeightLines(weightsFile);
  const lacking = lines.filter(({ name }) =>
    !features.some((each) =>
      name === each.name || tables.includes(each) && name.startsWith(`${each.name}_`)
    )
  );
  const sections = Object.entries({
    "input-factors": [0],
    inputtype: tables.some(({ options }) => options!.sourceLabels === "all") ? [3] : [],
    "search-algorithm": [3],
    "non-terminals": ["X"],
    "unknown-lhs": unknownLhs ? [basename(unknownLhs)] : [],
    mapping: tables.map((_, index) => `${index} T ${index}`),
    "max-chart-span": tables.map(({ options }) => options!.maxSpan),
    feature: features.map(featureLine),
    weight: lines.filter((line) => !lacking.includes(line)).map(({ name, values }) =>
      `${name}= ${values.join(" ")}`
    ),
  }).filter(([, lines]) => lines.length > 0).map(([name, lines]) =>
    `[${name}]\n${lines.join("\n")}\n`
  );
  await Deno.mkdir(folder, { recursive: true });
  for (const path of filesOf({ ...parts, features, resources: {} })) {
    await linkFile(path, join(folder, basename(path)));
  }
  const notice = lacking.length > 0
    ? `# Lacks the features that Moses does not have: ${
      lacking.map(({ name }) => name).join(", ")
    }\n`
    : "";
  await writeAtomically(join(folder, "moses.ini"), notice + sections.join("\n"));
}
