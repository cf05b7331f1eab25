import type { Command } from "commander";
import { withLinkedMemory } from "../features/memory/linker.ts";
import { saveModel } from "../model/folder.ts";
import { FOLDER } from "../options.ts";
import { loadFlaggedModel, MODEL_OPTIONS } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";

export const command: Command = defineCommand(
  "compile",
  "store a model as a folder that loads at once",
  {
    out: { kind: FOLDER, help: "where to write model.bin and weights.txt", isRequired: true },
    ...MODEL_OPTIONS,
  },
  async (flags) => await saveModel(withLinkedMemory(await loadFlaggedModel(flags)), flags.out),
);
