/** Builds a model from a moses.ini, with Moses's scoring conventions. */
import { toShared } from "../../arrays.ts";
import type { Dictionary } from "../../features/guess/dictionary.ts";
import type { Networks } from "../../features/neural/network.ts";
import { readArchive } from "../../model/archive.ts";
import { grammarRules } from "../../model/constraints/model.ts";
import { precompileConstraints } from "../../model/constraints/precompiled.ts";
import { FeatureList } from "../../model/features.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import { type CopyRule, GrammarBuilder } from "../../model/grammar/builder.ts";
import type { FeatureValue } from "../../model/grammar/grammar.ts";
import { flooredLog, type MosesTableFormat, readMosesRules } from "../../model/grammar/moses.ts";
import { readLanguageModel } from "../../model/lm/read.ts";
import { readWordClasses, withClasses } from "../../model/lm/word_classes.ts";
import {
  type LanguageModel,
  type Settings,
  type UnweightedModel,
  weightCount,
} from "../../model/model.ts";
import { buildPrograms, mapTargetWords } from "../../model/programs.ts";
import {
  applyWeightLines,
  parseWeightLine,
  parseWeightList,
  readWeightLines,
  requireEveryWeight,
  type WeightLine,
} from "../../model/weights.ts";
import { hasSourceLabels } from "../../search/parse/source_labels.ts";
import { fileError } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import {
  type IniLine,
  locate,
  parseChoice,
  parseCount,
  parseSwitch,
  type ReaderOptions,
} from "../settings.ts";
import { readConstraintSettings } from "./constraints.ts";
import {
  chartFeatures,
  countOption,
  type PlacedFeature,
  placeFeatures,
  switchOption,
} from "./features.ts";
import { type FeatureLine, parseSections, type Sections } from "./ini.ts";
import { XML_MODES } from "./markup.ts";

const DEFAULT_POP_LIMIT = 1000, DEFAULT_MAX_SPAN = 20, DEFAULT_TABLE_LIMIT = 20;
const UNKNOWN_WORD_SCORE = -100;

export async function readMosesModel(
  file: string,
  lines: string[],
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const sections = parseSections(lines, file, options);
  const { features, unused } = chartFeatures(sections, options);
  const list = new FeatureList();
  const placed = placeFeatures(features, list);
  const ofKind = (...kinds: string[]): PlacedFeature[] =>
    placed.filter(({ kind }) => kinds.includes(kind));
  const tables = ofKind("PhraseDictionaryMemory", "RuleTable"), lms = ofKind("KENLM");
  if (tables.length === 0) throw new InputError("[feature] names no rule table", { file });
  checkMapping(sections.get("mapping") ?? [], tables.length);
  const denseCount = weightCount(list.features);

  // Weights and paths are checked before the slow part.
  const weightLines = await readWeights(sections, unused);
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
  const guessing = await readTrained<Dictionary>(ofKind("Guess"), "nameWeights");
  const neural = await readTrained<Networks>(ofKind("Neural"), "networks");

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
      sourceLabels: sourceLabelsOf(sections),
      sparseFeature: (name) => list.place(`${table.name}_${name}`),
    }, options.meter);
  }
  const grammar = builder.finish();
  if (grammar.gaps && hasSourceLabels(grammar)) {
    throw new InputError("rules with gaps and rules with source labels cannot be in one model", {
      file,
    });
  }

  const languageModels: LanguageModel[] = [];
  for (const lm of lms) {
    const classes = lm.options.get("classes");
    let table = await readLanguageModel(pathOf(lm), {
      warn: options.warn,
      meter: options.meter,
      clampPositive: switchOption(lm, "clamp-positive"),
    });
    if (classes) table = withClasses(table, await readWordClasses(locate(classes, lm.at)));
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
    programs: buildPrograms(grammar, languageModels, options.meter),
    settings: constraints ? { ...settings, constraints } : settings,
    resources: { ...resources, ...precompileConstraints(resources, grammarRules(grammar)) },
    guessing,
    neural,
    weights,
  };
}

/** What `train` wrote for a feature of our own. `field` tells that the file is of this kind. */
async function readTrained<Data>(
  [feature, second]: PlacedFeature[],
  field: keyof Data,
): Promise<Data & { feature: number } | undefined> {
  if (!feature) return undefined;
  if (second) throw new InputError(`a model can have only one ${second.kind}`, second.at);
  const data = (await readArchive(pathOf(feature), FORMAT_VERSION)).data as Data;
  if (data[field]) return { ...data, feature: feature.offset };
  throw new InputError(`this is not the file that train wrote for ${feature.kind}`, feature.at);
}

function pathOf({ kind, options, at }: FeatureLine): string {
  const path = options.get("path");
  if (!path) throw new InputError(`${kind} needs a path=`, at);
  return locate(path, at);
}

/** Later lines replace earlier ones. As in Moses, [weight] outranks the file of sparse weights. */
async function readWeights(sections: Sections, unused: string[]): Promise<WeightLine[]> {
  const inFiles = async (name: string): Promise<WeightLine[]> =>
    (await Promise.all(
      (sections.get(name) ?? []).map(({ text, at }) => readWeightLines(locate(text, at))),
    )).flat();
  const own = (sections.get("weight") ?? []).filter(({ text }) =>
    !unused.includes(text.split(/[=\s]/)[0])
  );
  const overwrite = sections.get("weight-overwrite") ?? [];
  return [
    ...await inFiles("weight-file"),
    ...own.map(({ text, at }) => parseWeightLine(text, at)),
    ...await inFiles("weights"),
    // mert-moses.pl writes a line for each word.
    ...parseWeightList(
      overwrite.map(({ text }) => text).join(" ").replace(/^['"]|['"]$/g, ""),
      overwrite[0]?.at,
    ),
  ];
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

function readSettings(sections: Sections): Settings {
  const [popLimit] = sections.get("pop-limit") ?? [];
  // A switch is on if its section is there, unless a line says otherwise.
  const isOn = (name: string): boolean =>
    sections.get(name)?.every((line) => parseSwitch(line, name)) ?? false;
  const unknownWords = isOn("drop-unknown") ? "drop" : isOn("mark-unknown") ? "mark" : undefined;
  const xmlInput = parseChoice(sections.get("xml-input"), XML_MODES);
  return {
    popLimit: popLimit ? parseCount(popLimit, "the pop limit", 1) : DEFAULT_POP_LIMIT,
    copyEveryWord: isOn("always-create-direct-transopt"),
    ...unknownWords && { unknownWords },
    ...xmlInput && { xmlInput },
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

/**
 * Moses's string-to-tree search (6) knows no source labels, and only a tree (3) labels a whole
 * rule.
 */
function sourceLabelsOf(sections: Sections): MosesTableFormat["sourceLabels"] {
  if (sections.get("search-algorithm")?.[0]?.text === "6") return undefined;
  return sections.get("inputtype")?.[0]?.text === "3" ? "all" : "children";
}
