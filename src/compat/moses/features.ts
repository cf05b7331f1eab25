/** The lines of [feature]: which we support, and their places in the weight vector. */
import { GuessValue } from "../../features/guess/guesser.ts";
import { NeuralValue } from "../../features/neural/network.ts";
import type { FeatureList } from "../../model/features.ts";
import { describeLocation, InputError } from "../../text/input_error.ts";
import { parseCount, parseSwitch, type ReaderOptions } from "../settings.ts";
import { CONSTRAINT_FEATURES } from "./constraints.ts";
import {
  type FeatureLine,
  parseFeatureLines,
  PHRASE_BASED,
  type Sections,
  unsupported,
} from "./ini.ts";

const TABLE_OPTIONS = ["path", "table-limit", "input-factor", "output-factor", "cache-size"];
/** Moses takes these on every feature. The last three change nothing for us. */
const COMMON_OPTIONS = [
  "name",
  "num-features",
  "tuneable",
  "tuneable-components",
  "verbosity",
  "filterable",
  "require-sorting-after-source-context",
];

/** BLEU is too coarse for the verb features; training sets them by a measure of their own. */
const UNTUNED = ["UnknownWordPenalty", "VerbComplex", "MissingVerb"];

/** The features that we support, and their own options. */
const FEATURE_OPTIONS = new Map([
  ["KENLM", [
    "path",
    "factor",
    "order",
    "oov-feature",
    "lazyken",
    "load",
    "clamp-positive",
    "classes",
  ]],
  ["PhraseDictionaryMemory", TABLE_OPTIONS],
  ["RuleTable", TABLE_OPTIONS],
  ["WordPenalty", []],
  ["PhrasePenalty", []],
  ["UnknownWordPenalty", []],
  ["Guess", ["path"]],
  ["Neural", ["path"]],
  ...CONSTRAINT_FEATURES.keys().map((kind): [string, string[]] => [kind, ["model"]]),
]);

const SIZES: Record<string, number> = { Guess: GuessValue.Size, Neural: NeuralValue.Size };

export interface PlacedFeature extends FeatureLine {
  offset: number;
  size: number;
}

export function countOption(
  { options, at }: FeatureLine,
  key: string,
  least = 0,
): number | undefined {
  const text = options.get(key);
  return text === undefined ? undefined : parseCount({ text, at }, key, least);
}

export function switchOption({ options, at }: FeatureLine, key: string): boolean | undefined {
  const text = options.get(key);
  return text === undefined ? undefined : parseSwitch({ text, at }, key);
}

function sizeOf(feature: FeatureLine): number {
  const size = countOption(feature, "num-features", 1);
  if (FEATURE_OPTIONS.get(feature.kind) !== TABLE_OPTIONS) {
    const own = feature.kind === "KENLM" && switchOption(feature, "oov-feature")
      ? 2
      : SIZES[feature.kind] ?? 1;
    if (size === undefined || size === own) return own;
    throw new InputError(
      `${feature.kind} has ${own} values, but num-features is ${size}`,
      feature.at,
    );
  }
  if (size !== undefined && size <= 10_000) return size;
  throw new InputError(`${feature.kind} needs num-features= from 1 to 10000`, feature.at);
}

function fixedComponents({ options, at }: FeatureLine, size: number): number[] {
  const switches = options.get("tuneable-components")?.split(",");
  if (switches && switches.length !== size) {
    throw new InputError(`tuneable-components needs ${size} values of 0 or 1, with commas`, at);
  }
  return (switches ?? []).flatMap((text, i) => parseSwitch({ text, at }, "a component") ? [] : i);
}

/** Moses's converter of old files gives every model a Distortion, which a chart has no use for. */
export function chartFeatures(
  sections: Sections,
  { warn }: ReaderOptions,
): { features: FeatureLine[]; unused: string[] } {
  const all = parseFeatureLines(sections.get("feature") ?? []);
  const unused = all.filter(({ kind }) => kind === "Distortion");
  // Without this section, Moses takes a model to be phrase-based.
  if (!sections.get("search-algorithm")?.length && unused.length > 0) {
    throw new InputError(`the feature Distortion is not supported: ${PHRASE_BASED}`, unused[0].at);
  }
  for (const { at } of unused) {
    warn?.(`${describeLocation(at)}: Distortion is ignored in a chart model`);
  }
  return {
    features: all.filter((line) => !unused.includes(line)),
    unused: unused.map(({ name }) => name),
  };
}

/** Language models come first, which is the order of Moses's n-best lists. */
export function placeFeatures(features: FeatureLine[], list: FeatureList): PlacedFeature[] {
  for (const { kind, options, at } of features) {
    const known = FEATURE_OPTIONS.get(kind);
    if (!known) throw unsupported(`the feature ${kind}`, kind, at);
    for (const key of options.keys()) {
      if (COMMON_OPTIONS.includes(key) || known.includes(key)) continue;
      throw new InputError(`the option ${key} of ${kind} is not supported`, at);
    }
  }
  return features
    .toSorted((a, b) => Number(b.kind === "KENLM") - Number(a.kind === "KENLM"))
    .map((feature) => {
      const size = sizeOf(feature);
      const tuneable = switchOption(feature, "tuneable") ?? !UNTUNED.includes(feature.kind);
      const offset = list.place(feature.name, size, tuneable),
        fixed = fixedComponents(feature, size);
      if (fixed.length > 0) list.features.at(-1)!.fixed = fixed;
      return { ...feature, size, offset };
    });
}
