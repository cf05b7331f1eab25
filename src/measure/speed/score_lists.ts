import { InputError, type Location } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";

/** The first entry of a sentence in a list of scores. */
export interface ListedScore {
  total: number;
  /** The field of feature values, unparsed. */
  features: string;
  at: Location;
}

function parseNumber(text: string, at: Location): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value)) return value;
  throw new InputError(`expected a number, but found "${text.trim().slice(0, 40)}"`, at);
}

/** Reads `id ||| text ||| features ||| total` as Moses and cdec write it, or one total a line. */
export function parseScoreList(lines: string[], file: string): Map<number, ListedScore> {
  const best = new Map<number, ListedScore>();
  const isNBest = lines.some((line) => line.includes("|||"));
  lines.forEach((text, index) => {
    if (text.trim() === "") return;
    const at = { file, line: index + 1 };
    const fields = isNBest ? text.split("|||") : [String(index), "", "", text];
    if (fields.length < 4 || !/^\s*\d+\s*$/.test(fields[0])) {
      throw new InputError("expected `id ||| text ||| features ||| total`", at);
    }
    const id = Number(fields[0]);
    if (!best.has(id)) best.set(id, { total: parseNumber(fields[3], at), features: fields[2], at });
  });
  return best;
}

/** A score for each line of the input. Only a blank line may lack one. */
export function scoresOfInput(
  list: Map<number, ListedScore>,
  input: string[],
  file: string,
  score: (entry: ListedScore, sentence: number) => number = (entry) => entry.total,
): (number | null)[] {
  return input.map((line, sentence) => {
    if (line.trim() === "") return null;
    const entry = list.get(sentence);
    if (entry) return score(entry, sentence);
    throw new InputError(`has no score for line ${sentence + 1} of the input`, { file });
  });
}

/** The weighted sum of `LM0= -3 TM0= -1 -2` (Moses) or `LanguageModel=-3` (cdec). */
export function weighFeatures(
  { features, at }: ListedScore,
  weights: Map<string, number[]>,
): number {
  let total = 0, name = "", position = 0;
  for (let token of splitTokens(features)) {
    const equals = token.lastIndexOf("=");
    if (equals >= 0) {
      [name, token, position] = [token.slice(0, equals), token.slice(equals + 1), 0];
      if (token === "") continue;
    }
    const weight = weights.get(name)?.[position++];
    if (weight === undefined) {
      throw new InputError(`the model has no weight for value ${position || 1} of "${name}"`, at);
    }
    total += weight * parseNumber(token, at);
  }
  if (name === "") throw new InputError("has no feature values to compute a score from", at);
  return total;
}
