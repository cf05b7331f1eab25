/** For a feature whose data is a file that `train` wrote. */
import { readArchive } from "../model/archive.ts";
import { FORMAT_VERSION } from "../model/folder.ts";
import type { Feature } from "../model/model.ts";
import { FILE } from "../options.ts";
import { InputError } from "../text/input_error.ts";
import type { Building } from "./feature.ts";

export const TRAINED_FILE = {
  path: { kind: FILE, help: "the file that train wrote", isRequired: true },
} as const;

/** `field` tells that the file is of this kind. */
export async function readTrained<Data>(
  { feature, options, at }: Building<{ path: string }>,
  all: Feature[],
  field: keyof Data,
): Promise<Data> {
  if (all.find(({ kind }) => kind === feature.kind) !== feature) {
    throw new InputError(`a model can have only one ${feature.kind}`, at);
  }
  const data = (await readArchive(options.path, FORMAT_VERSION)).data as Data;
  if (data[field]) return data;
  throw new InputError(`this is not the file that train wrote for ${feature.kind}`, at);
}
