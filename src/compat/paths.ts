import { dirname, isAbsolute, join } from "node:path";
import { InputError, type Location } from "../text/input_error.ts";

function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

/**
 * Finds a file that a configuration names at `at`: beside that configuration, then in the current
 * folder. Moses's training leaves `.gz` off the paths that it writes, so that ending is tried too.
 */
export function locate(path: string, at: Location): string {
  const places = isAbsolute(path) ? [path] : [join(dirname(at.file), path), path];
  const found = places.flatMap((place) => [place, `${place}.gz`]).find(exists);
  if (found) return found;
  const where = isAbsolute(path) ? "" : " beside this file or in the current folder";
  throw new InputError(`cannot find ${path}${where}`, at);
}
