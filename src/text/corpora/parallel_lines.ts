import { InputError } from "../input_error.ts";

/** The text that another must match line for line. */
export interface Partner {
  name: string;
  lines: number;
}

export function requireLength<Lines extends { length: number }>(
  lines: Lines,
  file: string,
  partner: Partner,
): Lines {
  if (lines.length === partner.lines) return lines;
  const cause = `has ${lines.length} lines, but ${partner.name} has ${partner.lines}`;
  throw new InputError(cause, { file });
}
