/** Where in a user's input a problem lies. Lines count from 1. */
export interface Location {
  file: string;
  line?: number;
}

/** A problem that the user can fix. The command line prints its message alone and exits with 1. */
export class InputError extends Error {
  override name = "InputError";
  /** The file at fault, where one is. */
  readonly file?: string;
  /** Its line, from 1, where one is at fault. */
  readonly line?: number;

  /** The message is `reason` after the file and the line. */
  constructor(readonly reason: string, at?: Location) {
    super(at ? `${describeLocation(at)}: ${reason}` : reason);
    this.file = at?.file;
    this.line = at?.line;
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
