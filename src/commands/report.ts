export function warn(message: string): void {
  console.error("%s", `chartloom: ${message}`);
}

/** A line of training's progress. */
export function warnOfStage(message: string, stage?: string): void {
  warn(stage ? `${stage}: ${message}` : message);
}
