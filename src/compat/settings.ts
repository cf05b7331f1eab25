/** What the readers of all three decoders' configurations share. */
import type { WeightLine } from "../model/weights.ts";
import { InputError, type Location, type Warn } from "../text/input_error.ts";

export interface ReaderOptions {
  /** Weights that will replace those of the configuration. */
  overrides: WeightLine[];
  /** Receives notices about the model's files. */
  warn?: Warn;
}

export interface IniLine {
  text: string;
  at: Location;
}

export function parseCount({ text, at }: IniLine, what: string, least: number = 0): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new InputError(`${what} must be a whole number of ${least} or more, not "${text}"`, at);
}

export function parseSwitch({ text, at }: IniLine, what: string): boolean {
  if (/^(1|true|yes|y)$/i.test(text)) return true;
  if (/^(0|false|no|n)$/i.test(text)) return false;
  throw new InputError(`${what} must be true or false, not "${text}"`, at);
}
