import { guess } from "../../features/registry.ts";
import { writeArchive } from "../../model/archive.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import { type AlignedFiles, readAlignedText } from "../align/aligned_text.ts";
import { type FeaturePart, featurePart } from "../model/parts.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { learnDictionary } from "./learn.ts";

const FILE = "dictionary.bin";

/** Returns the feature that guesses at words without rules. */
export async function buildDictionary(
  workspace: Workspace,
  files: AlignedFiles,
): Promise<FeaturePart> {
  const { file } = await workspace.run({
    name: "dictionary",
    inputs: Object.values(files),
    async run({ file, resources }) {
      const dictionary = learnDictionary(await readAlignedText(files, resources), resources.meter);
      await writeArchive(file(FILE), FORMAT_VERSION, dictionary);
      return dictionary.logCounts.length;
    },
    summarize: (words) => counted(words, "word"),
  });
  return featurePart(guess, "Guess0", { path: file(FILE) });
}
