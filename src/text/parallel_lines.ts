import { InputError } from "./input_error.ts";

/** The text that another must match line for line. */
export interface Partner {
  name: string;
  lines: number;
}

export function requireLength<Line>(lines: Line[], file: string, partner: Partner): Line[] {
  if (lines.length === partner.lines) return lines;
  const cause = `has ${lines.length} lines, but ${partner.name} has ${partner.lines}`;
  throw new InputError(cause, { file });
}
