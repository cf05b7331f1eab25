import { InvalidArgumentError } from "commander";

export function warn(message: string): void {
  console.error("%s", `chartloom: ${message}`);
}

/** An option parser for whole numbers within a range. */
export function wholeNumber(least: number, most: number = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}
