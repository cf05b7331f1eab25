/** Where in a user's input a problem lies. Lines count from 1. */
export interface Location {
  file: string;
  line?: number;
}

/** A problem that the user can fix. The command line prints its message alone and exits with 1. */
export class InputError extends Error {
  override name = "InputError";

  constructor(cause: string, at?: Location) {
    super(at ? `${describeLocation(at)}: ${cause}` : cause);
  }
}

export function describeLocation({ file, line }: Location): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Receives a warning or a notice, without a trailing newline. */
export type Warn = (message: string) => void;

/** The message of anything that was thrown. */
export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
