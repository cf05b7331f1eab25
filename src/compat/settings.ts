/** What the readers of all three decoders' configurations share. */
import { dirname, isAbsolute, join } from "node:path";
import type { BuildOptions } from "../features/build_model.ts";
import type { WeightLine } from "../model/weights.ts";
import { InputError, type Location } from "../text/input_error.ts";

export interface ReaderOptions extends BuildOptions {
  /** Weights that will replace those of the configuration. */
  overrides: WeightLine[];
  /** Sections that replace those of a moses.ini, each as its name and its values. */
  sections?: string[];
  /** Whether the caller obeys the sections that are flags of `translate`. */
  takesFlags?: boolean;
}

export interface IniLine {
  text: string;
  at: Location;
}

export function parseCount({ text, at }: IniLine, what: string, least: number = 0): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new InputError(`${what} must be a whole number of ${least} or more, not "${text}"`, at);
}

/** Undefined if the text is neither. */
export function isOn(text: string): boolean | undefined {
  return /^(1|true|yes|y)$/i.test(text) || (/^(0|false|no|n)$/i.test(text) ? false : undefined);
}

export function parseSwitch({ text, at }: IniLine, what: string): boolean {
  const value = isOn(text);
  if (value !== undefined) return value;
  throw new InputError(`${what} must be true or false, not "${text}"`, at);
}

export function parseChoice<Name extends string>(
  lines: IniLine[] = [],
  names: readonly Name[],
): Name | undefined {
  if (lines.length === 0) return undefined;
  const name = names.find((name) => name === lines[0].text);
  if (name && lines.length === 1) return name;
  throw new InputError(`expected one line with one of ${names.join(", ")}`, lines.at(-1)!.at);
}

/** For a model that is no moses.ini. It has no file of weights to replace, which is no fault. */
export function refuseSections(
  file: string,
  { sections = [] }: Pick<ReaderOptions, "sections">,
): void {
  const section = sections.find((text) => text !== "weight-file");
  if (section) {
    throw new InputError(`is no moses.ini, so -${section} does not apply to it`, { file });
  }
}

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
