/** Builds a model from a moses.ini, with Moses's scoring conventions. */
import { toShared } from "../../arrays.ts";
import { grammarRules } from "../../constraints/grammar_rules.ts";
import { precompileConstraints } from "../../constraints/precompiled.ts";
import { type CopyRule, GrammarBuilder } from "../../grammar/builder.ts";
import type { FeatureValue } from "../../grammar/grammar.ts";
import { flooredLog, readMosesRules } from "../../grammar/moses.ts";
import { readLanguageModel } from "../../lm/read.ts";
import { FeatureList } from "../../model/features.ts";
import { type LanguageModel, type UnweightedModel, weightCount } from "../../model/model.ts";
import { buildPrograms, mapTargetWords } from "../../model/programs.ts";
import { applyWeightLines, parseWeightLine, requireEveryWeight } from "../../model/weights.ts";
import { fileError } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { locate } from "../paths.ts";
import { type IniLine, parseCount, parseSwitch, type ReaderOptions } from "../settings.ts";
import { CONSTRAINT_FEATURES, readConstraintSettings } from "./constraints.ts";
import { type FeatureLine, parseFeatureLines, parseSections, unsupported } from "./ini.ts";

const DEFAULT_POP_LIMIT = 1000, DEFAULT_MAX_SPAN = 20, DEFAULT_TABLE_LIMIT = 20;
const UNKNOWN_WORD_SCORE = -100;
const TABLE_OPTIONS = ["path", "num-features", "table-limit", "input-factor", "output-factor"];

/** BLEU is too coarse for the verb features; training sets them by a measure of their own. */
const UNTUNED = ["UnknownWordPenalty", "VerbComplex", "MissingVerb"];

/** The features that we support, and their options besides `name` and `tuneable`. */
const FEATURE_OPTIONS = new Map([
  ["KENLM", ["path", "factor", "order", "oov-feature", "lazyken", "load", "clamp-positive"]],
  ["PhraseDictionaryMemory", TABLE_OPTIONS],
  ["RuleTable", TABLE_OPTIONS],
  ["WordPenalty", []],
  ["PhrasePenalty", []],
  ["UnknownWordPenalty", []],
  ...CONSTRAINT_FEATURES.keys().map((kind): [string, string[]] => [kind, ["model"]]),
]);

type Sections = Map<string, IniLine[]>;

interface PlacedFeature extends FeatureLine {
  offset: number;
  size: number;
}

export async function readMosesModel(
  file: string,
  lines: string[],
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const sections = parseSections(lines, file, options.warn);
  const list = new FeatureList();
  const placed = placeFeatures(sections.get("feature") ?? [], list);
  const ofKind = (...kinds: string[]): PlacedFeature[] =>
    placed.filter(({ kind }) => kinds.includes(kind));
  const tables = ofKind("PhraseDictionaryMemory", "RuleTable"), lms = ofKind("KENLM");
  if (tables.length === 0) throw new InputError("[feature] names no rule table", { file });
  checkMapping(sections.get("mapping") ?? [], tables.length);
  const denseCount = weightCount(list.features);

  // Weights and paths are checked before the slow part.
  const weightLines = (sections.get("weight") ?? []).map((l) => parseWeightLine(l.text, l.at));
  for (const { name } of weightLines) {
    if (tables.some((table) => name.startsWith(`${table.name}_`))) list.place(name);
  }
  const given = applyWeightLines(list.features, weightLines);
  for (const { offset } of ofKind("UnknownWordPenalty")) {
    if (Number.isNaN(given[offset])) given[offset] = 1;
  }
  requireEveryWeight(list.features, given.subarray(0, denseCount), file);
  [...tables, ...lms].forEach(pathOf);
  const settings = readSettings(sections);
  const resources = await readResources(sections.get("resources") ?? []);
  const constraints = readConstraintSettings(sections, placed, resources);

  const perRule = ofKind("PhrasePenalty").map(({ offset }) => ({ feature: offset, value: 1 }));
  const copyRules = await readCopyRules(sections, ofKind("UnknownWordPenalty"), perRule);
  const builder = new GrammarBuilder(copyRules);
  const spans = (sections.get("max-chart-span") ?? []).map((l) => parseCount(l, "max-chart-span"));
  for (const [i, table] of tables.entries()) {
    builder.beginTable({
      maxSpan: spans[i] ?? DEFAULT_MAX_SPAN,
      limit: countOption(table, "table-limit") ?? DEFAULT_TABLE_LIMIT,
      denseOffset: table.offset,
      denseCount: table.size,
      constants: perRule,
    });
    await readMosesRules(pathOf(table), builder, {
      scoreCount: table.size,
      sparseFeature: (name) => list.place(`${table.name}_${name}`),
    });
  }
  const grammar = builder.finish();

  const languageModels: LanguageModel[] = [];
  for (const lm of lms) {
    const table = await readLanguageModel(pathOf(lm), {
      warn: options.warn,
      clampPositive: switchOption(lm, "clamp-positive"),
    });
    languageModels.push({
      table,
      words: mapTargetWords(grammar.targetWords, table),
      feature: lm.offset,
      scale: Math.LN10,
      unknownFeature: lm.size > 1 ? lm.offset + 1 : -1,
    });
  }
  const weights = new Float64Array(weightCount(list.features));
  weights.set(given);
  return {
    features: list.features,
    grammar,
    languageModels,
    wordCounts: ofKind("WordPenalty").map((f) => ({
      feature: f.offset,
      perWord: -1,
      perMarker: -1,
    })),
    programs: buildPrograms(grammar, languageModels),
    settings: constraints ? { ...settings, constraints } : settings,
    resources: { ...resources, ...precompileConstraints(resources, grammarRules(grammar)) },
    weights,
  };
}

function countOption({ options, at }: FeatureLine, key: string, least = 0): number | undefined {
  const text = options.get(key);
  return text === undefined ? undefined : parseCount({ text, at }, key, least);
}

function switchOption({ options, at }: FeatureLine, key: string): boolean | undefined {
  const text = options.get(key);
  return text === undefined ? undefined : parseSwitch({ text, at }, key);
}

function pathOf({ kind, options, at }: FeatureLine): string {
  const path = options.get("path");
  if (!path) throw new InputError(`${kind} needs a path=`, at);
  return locate(path, at);
}

function sizeOf(feature: FeatureLine): number {
  if (feature.kind === "KENLM") return switchOption(feature, "oov-feature") ? 2 : 1;
  if (FEATURE_OPTIONS.get(feature.kind) !== TABLE_OPTIONS) return 1;
  const size = countOption(feature, "num-features", 1);
  if (size !== undefined && size <= 10_000) return size;
  throw new InputError(`${feature.kind} needs num-features= from 1 to 10000`, feature.at);
}

/** Language models come first, which is the order of Moses's n-best lists. */
function placeFeatures(lines: IniLine[], list: FeatureList): PlacedFeature[] {
  const features = parseFeatureLines(lines);
  for (const { kind, options, at } of features) {
    const known = FEATURE_OPTIONS.get(kind);
    if (!known) throw unsupported(`the feature ${kind}`, kind, at);
    for (const key of options.keys()) {
      if (key === "name" || key === "tuneable" || known.includes(key)) continue;
      throw new InputError(`the option ${key} of ${kind} is not supported`, at);
    }
  }
  return features
    .toSorted((a, b) => Number(b.kind === "KENLM") - Number(a.kind === "KENLM"))
    .map((feature) => {
      const size = sizeOf(feature);
      const tuneable = switchOption(feature, "tuneable") ?? !UNTUNED.includes(feature.kind);
      return { ...feature, size, offset: list.place(feature.name, size, tuneable) };
    });
}

function checkMapping(lines: IniLine[], tableCount: number): void {
  lines.forEach(({ text, at }, i) => {
    const steps = splitTokens(text).join(" ");
    if (lines.length === tableCount && [`${i} T ${i}`, `T ${i}`].includes(steps)) return;
    throw new InputError(
      `[mapping] must give each of the ${tableCount} rule tables a path of its own, as "${i} T ${i}"`,
      at,
    );
  });
}

function readSettings(sections: Sections): UnweightedModel["settings"] {
  const [popLimit] = sections.get("cube-pruning-pop-limit") ?? [];
  const copy = sections.get("always-create-direct-transopt");
  return {
    popLimit: popLimit ? parseCount(popLimit, "the pop limit", 1) : DEFAULT_POP_LIMIT,
    copyEveryWord: copy?.every((l) => parseSwitch(l, "always-create-direct-transopt")) ?? false,
  };
}

async function readCopyRules(
  sections: Sections,
  penalties: PlacedFeature[],
  perRule: FeatureValue[],
): Promise<CopyRule[]> {
  const rule = (label: string, value: number): CopyRule => ({
    label,
    features: [...perRule, ...penalties.map(({ offset }) => ({ feature: offset, value }))],
  });
  const [named] = sections.get("unknown-lhs") ?? [];
  const file = named && locate(named.text, named.at);
  const rules = (file ? await readLines(file) : []).flatMap((text, i) => {
    const [label, probability, ...rest] = splitTokens(text);
    if (label === undefined) return [];
    if (rest.length > 0 || !(Number(probability) >= 0 && Number(probability) < Infinity)) {
      throw new InputError("expected a label and its probability", { file, line: i + 1 });
    }
    return [rule(label, flooredLog(Number(probability)))];
  });
  const label = sections.get("non-terminals")?.[0]?.text ?? "X";
  return rules.length > 0 ? rules : [rule(label, UNKNOWN_WORD_SCORE)];
}

async function readResources(lines: IniLine[]): Promise<Record<string, Uint8Array>> {
  const resources: [string, Uint8Array][] = [];
  for (const { text, at } of lines) {
    const [, name, path] = /^(\S+)\s+(.+)$/.exec(text) ?? [];
    if (!path) throw new InputError("expected a name and a path", at);
    const file = locate(path, at);
    const bytes = await Deno.readFile(file).catch((error) =>
      Promise.reject(fileError(error, file))
    );
    resources.push([name, toShared(bytes)]);
  }
  return Object.fromEntries(resources);
}
