/** The lines of [feature], as our features. One that Moses lacks goes by its name in the registry. */
import type { FeatureSpec } from "../../features/feature.ts";
import { BUILT_IN } from "../../features/modules.ts";
import { languageModel, ruleTable, unknownWordPenalty } from "../../features/registry.ts";
import { asFlag, FILE, type OptionSpec, SWITCH } from "../../options.ts";
import { describeLocation, InputError } from "../../text/input_error.ts";
import { type IniLine, locate, parseCount, parseSwitch, type ReaderOptions } from "../settings.ts";
import {
  type FeatureLine,
  parseFeatureLines,
  PHRASE_BASED,
  type Sections,
  unsupported,
} from "./ini.ts";

/** Our kinds of feature by Moses's names, where those differ. */
export const MOSES_NAMES: Record<string, string> = {
  KENLM: languageModel.name,
  PhraseDictionaryMemory: ruleTable.name,
};

/** Moses takes these on every feature. The last three change nothing for us. */
const COMMON_OPTIONS =
  "name num-features tuneable tuneable-components verbosity filterable require-sorting-after-source-context"
    .split(" ");
const IGNORED_OPTIONS: Record<string, string[]> = {
  [languageModel.name]: ["factor", "order", "lazyken", "load"],
  [ruleTable.name]: ["input-factor", "output-factor", "cache-size"],
};

function parseOption({ kind }: OptionSpec, line: IniLine, key: string): unknown {
  if (kind === FILE) return locate(line.text, line.at);
  if (kind === SWITCH) return parseSwitch(line, key);
  const value = kind.take(kind.read(line.text) as never);
  if (value !== undefined) return value;
  throw new InputError(`${key} must be ${kind.demand}, not "${line.text}"`, line.at);
}

function fixedComponents({ options, at }: FeatureLine, size: number): number[] {
  const switches = options.get("tuneable-components")?.split(",");
  if (switches && switches.length !== size) {
    throw new InputError(`tuneable-components needs ${size} values of 0 or 1, with commas`, at);
  }
  return (switches ?? []).flatMap((text, i) => parseSwitch({ text, at }, "a component") ? [] : i);
}

function toSpec(line: FeatureLine): FeatureSpec {
  const { name, at } = line, written = new Map(line.options);
  const kind = BUILT_IN.get(
    Object.hasOwn(MOSES_NAMES, line.kind) ? MOSES_NAMES[line.kind] : line.kind,
  );
  if (!kind) throw unsupported(`the feature ${line.kind}`, line.kind, at);
  const options: Record<string, unknown> = {};
  for (const [ours, spec] of Object.entries(kind.options ?? {})) {
    const key = asFlag(ours).slice(2), text = written.get(key);
    if (!text && spec.isRequired) throw new InputError(`${line.kind} needs a ${key}=`, at);
    if (text !== undefined) options[ours] = parseOption(spec, { text, at }, key);
    written.delete(key);
  }
  for (const key of written.keys()) {
    if (COMMON_OPTIONS.includes(key) || IGNORED_OPTIONS[kind.name]?.includes(key)) continue;
    throw new InputError(`the option ${key} of ${line.kind} is not supported`, at);
  }
  const size = kind.size?.(options) ?? kind.weights.length, fixed = fixedComponents(line, size);
  const count = written.get("num-features"), tuneable = written.get("tuneable");
  if (count !== undefined && parseCount({ text: count, at }, "num-features", 1) !== size) {
    throw new InputError(`${line.kind} has ${size} values, but num-features is ${count}`, at);
  }
  return {
    kind: kind.name,
    name,
    options,
    at,
    tuneable: tuneable === undefined ? undefined : parseSwitch({ text: tuneable, at }, "tuneable"),
    ...fixed.length > 0 && { fixed },
    // It is the only one whose weight Moses does not ask for.
    weights: kind === unknownWordPenalty ? kind.weights : undefined,
  };
}

/** Moses's converter of old files gives every model a Distortion, which a chart has no use for. */
export function chartFeatures(
  sections: Sections,
  { warn }: ReaderOptions,
): { features: FeatureSpec[]; unused: string[] } {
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
    features: all.filter((line) => !unused.includes(line)).map(toSpec),
    unused: unused.map(({ name }) => name),
  };
}
