/** Weights as text: one feature a line, as `LM0= 0.5` or `LanguageModel 0.5`. */
import { InputError, type Location } from "../text/input_error.ts";
import { readLines, splitTokens } from "../text/lines.ts";
import type { Feature, Model } from "./model.ts";

export interface WeightLine {
  name: string;
  values: number[];
  /** Absent for weights that a program gave. */
  at?: Location;
}

export function parseWeightLine(text: string, at: Location): WeightLine {
  const [head, ...numbers] = splitTokens(text.replace(/^(\s*[^\s=]+)\s*=(?=[-+.\d\s]|$)/, "$1 "));
  const name = head.replace(/=$/, "");
  if (numbers.length === 0) throw new InputError(`${name} has no weight after it`, at);
  const values = numbers.map((number) => {
    // mert-moses.pl writes x for a weight that is to stay.
    if (number === "x") return NaN;
    if (Number.isFinite(Number(number))) return Number(number);
    throw new InputError(`the weight "${number}" of ${name} is not a number`, at);
  });
  return { name, values, at };
}

/** Several features on one line, as in Moses's -weight-overwrite. */
export function parseWeightList(text: string, at: Location): WeightLine[] {
  return text.split(/\s(?=[^\s=]+=)/).filter((part) => part.trim()).map((p) =>
    parseWeightLine(p, at)
  );
}

export async function readWeightLines(file: string): Promise<WeightLine[]> {
  return (await readLines(file)).flatMap((text, i) =>
    /^\s*(#|$|\[weight\]\s*$)/.test(text) ? [] : [parseWeightLine(text, { file, line: i + 1 })]
  );
}

/** `base` with the lines' weights in place of its own. */
export function applyWeightLines(
  features: Feature[],
  lines: WeightLine[],
  base: Float64Array,
): Float64Array {
  const weights = base.slice();
  const byName = new Map(features.map((feature) => [feature.name, feature]));
  for (const { name, values, at } of lines) {
    const feature = byName.get(name);
    if (!feature) throw new InputError(`the model has no feature named ${name}`, at);
    if (values.length !== feature.size) {
      throw new InputError(`${name} takes ${feature.size} weights, not ${values.length}`, at);
    }
    values.forEach((value, i) => {
      if (!Number.isNaN(value)) weights[feature.offset + i] = value;
    });
  }
  return weights;
}

export function requireEveryWeight(
  features: Feature[],
  weights: Float64Array,
  file?: string,
): void {
  const missing = features.find(({ offset, size }) =>
    weights.subarray(offset, offset + size).includes(NaN)
  );
  if (missing) {
    throw new InputError(`there is no weight for ${missing.name}`, file ? { file } : undefined);
  }
}

export function formatWeights({ features, weights }: Pick<Model, "features" | "weights">): string {
  return features
    .map(({ name, offset, size }) => `${name}= ${weights.slice(offset, offset + size).join(" ")}\n`)
    .join("");
}
