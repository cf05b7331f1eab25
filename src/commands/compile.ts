import { Command } from "commander";
import { saveModel } from "../model/folder.ts";
import { loadFlaggedModel, type ModelFlags, withModelOptions } from "./decoding_options.ts";

export const command: Command = withModelOptions(new Command("compile"))
  .description("store a model as a folder that loads at once")
  .requiredOption("--out <folder>", "where to write model.bin and weights.txt")
  .action(async (flags: ModelFlags & { out: string }) => {
    await saveModel(await loadFlaggedModel(flags), flags.out);
  });
