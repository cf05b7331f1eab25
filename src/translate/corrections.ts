/** Which models can learn. */
import { join } from "node:path";
import { CorrectionFile } from "../model/corrections.ts";
import { MODEL_FILE } from "../model/folder.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { exampleModel } from "./load_model.ts";

const REMEDY = "make a folder of it with `chartloom compile`, and let that learn";

export async function requireModelFolder(path: string): Promise<void> {
  const stat = (file: string) => Deno.stat(file).catch((e) => Promise.reject(fileError(e, file)));
  if (!(await stat(path)).isDirectory) {
    throw new InputError(`only a model folder has corrections; ${REMEDY}`, { file: path });
  }
  await stat(join(path, MODEL_FILE));
}

/** The corrections of the model that `loadModel` finds at this path, for changing them. */
export async function openCorrections(path: string = exampleModel()): Promise<CorrectionFile> {
  await requireModelFolder(path);
  // A program may be allowed to read its own model alone.
  if (await Deno.realPath(path) === await Deno.realPath(exampleModel()).catch(() => {})) {
    throw new InputError(`the example model is part of Chartloom, and stays as it is; ${REMEDY}`);
  }
  return CorrectionFile.open(path);
}
