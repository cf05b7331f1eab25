/** Builds a model from a joshua.config, with Joshua's scoring conventions. */
import { FeatureList } from "../../model/features.ts";
import { type CopyRule, GrammarBuilder } from "../../model/grammar/builder.ts";
import type { FeatureValue } from "../../model/grammar/grammar.ts";
import { HieroReader, type HieroTable, readHieroRules } from "../../model/grammar/hiero.ts";
import { flooredLog } from "../../model/grammar/moses.ts";
import type { UnweightedModel, WordCount } from "../../model/model.ts";
import { readWeightLines } from "../../model/weights.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { assembleNamedModel, type PlannedLanguageModel, WORD_PENALTY } from "../named_model.ts";
import { type IniLine, locate, parseCount, parseSwitch, type ReaderOptions } from "../settings.ts";
import { type Declaration, type JoshuaConfig, parseJoshuaConfig, PHRASE_BASED } from "./config.ts";

const DEFAULT_POP_LIMIT = 100, OOV_PENALTY = -100;
const ESCAPES: [string, string][] = [["[", "-lsb-"], ["]", "-rsb-"], ["|", "-pipe-"]];

interface FeatureFunctions {
  languageModels: PlannedLanguageModel[];
  wordCounts: WordCount[];
  oovPenalty?: number;
  /** What each rule of an owner counts, for the owners that have such a feature. */
  perRule: Map<string, FeatureValue[]>;
}

export async function readJoshuaModel(
  file: string,
  lines: string[],
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const config = parseJoshuaConfig(lines, file, options.warn);
  const count = (key: string, what: string, least: number): number | undefined => {
    const line = config.settings.get(key);
    return line && parseCount(line, what, least);
  };
  const list = new FeatureList();
  const { oovPenalty, perRule, ...functions } = placeFunctions(config.functions, list);
  const named = config.settings.get("weightsfile");
  const fileWeights = named?.text ? await readWeightLines(locate(named.text, named.at)) : [];
  const trueOovsOnly = config.settings.get("trueoovsonly");
  const settings = {
    popLimit: count("poplimit", "pop-limit", 1) ?? DEFAULT_POP_LIMIT,
    copyEveryWord: !trueOovsOnly || !parseSwitch(trueOovsOnly, "true_oovs_only"),
    escapes: ESCAPES,
  };
  const limit = count("numtranslationoptions", "num_translation_options", 0) ?? 0;
  const tableOf = (owner: string, maxSpan: number): HieroTable => ({
    style: "joshua",
    columnPrefix: `tm_${owner}_`,
    feature: (name) => list.place(name),
    constants: perRule.get(owner),
    maxSpan,
    limit,
  });
  const grammars = config.grammars.map(planGrammar);
  const label = labelSetting(config, "defaultnonterminal", "X");
  const goal = labelSetting(config, "goalsymbol", "GOAL");

  const builder = new GrammarBuilder(await readCopyRules(config, label, oovPenalty));
  for (const { path, owner, maxSpan } of grammars) {
    await readHieroRules(path, builder, tableOf(owner, maxSpan), options.warn);
  }
  const labelCount = builder.labels.size;
  if (builder.labels.internWord(goal) === labelCount) {
    const reader = new HieroReader(builder, tableOf("glue", 0));
    for (const rule of standardGlue(goal, label)) reader.readText(rule, { file });
  }
  const weightLines = [...fileWeights, ...config.weights], grammar = builder.finish();
  return assembleNamedModel({ ...functions, list, grammar, settings, weightLines }, options);
}

function standardGlue(goal: string, label: string): string[] {
  return [["<s>", 0], [`[${goal},1] [${label},2]`, -1], [`[${goal},1] </s>`, 0]]
    .map(([side, cost]) => `[${goal}] ||| ${side} ||| ${side} ||| ${cost}`);
}

function withoutBrackets(label: string): string {
  return label.replace(/^\[(.+)\]$/, "$1");
}

function labelSetting({ settings }: JoshuaConfig, key: string, fallback: string): string {
  const line = settings.get(key);
  if (!line || /^\S+$/.test(line.text)) return withoutBrackets(line?.text ?? fallback);
  throw new InputError(`expected a label such as ${fallback}`, line.at);
}

function required({ kind, options, at }: Declaration, key: string): IniLine {
  const text = options.get(key);
  if (text) return { text, at };
  throw new InputError(`${kind} needs -${key}`, at);
}

function planGrammar(grammar: Declaration): { path: string; owner: string; maxSpan: number } {
  const { kind, at } = grammar;
  if (kind === "moses" || kind === "phrase") throw new InputError(PHRASE_BASED, at);
  if (!["thrax", "hiero", "samt"].includes(kind)) {
    throw new InputError(
      `the grammar format ${kind} is not supported; thrax, hiero and samt are`,
      at,
    );
  }
  const path = locate(required(grammar, "path").text, at), span = required(grammar, "maxspan");
  if (Deno.statSync(path).isDirectory) {
    throw new InputError(`${path} is a packed grammar; name the text grammar it was made from`, at);
  }
  const maxSpan = span.text === "-1" ? 0 : parseCount(span, "-maxspan, unless it is -1,", 1);
  return { path, owner: required(grammar, "owner").text, maxSpan };
}

function placeFunctions(declarations: Declaration[], list: FeatureList): FeatureFunctions {
  const functions: FeatureFunctions = { languageModels: [], wordCounts: [], perRule: new Map() };
  for (const declaration of declarations) {
    const { kind, options, at } = declaration;
    if (kind === "LanguageModel" || kind === "StateMinimizingLanguageModel") {
      const name = `lm_${functions.languageModels.length}`;
      functions.languageModels.push(planLanguageModel(declaration, name, list));
    } else if (kind === "WordPenalty") {
      const value = Number(options.get("value") ?? WORD_PENALTY);
      if (!Number.isFinite(value)) throw new InputError("-value must be a number", at);
      functions.wordCounts.push({ feature: list.place(kind), perWord: value, perMarker: value });
    } else if (kind === "PhrasePenalty") {
      functions.perRule.set(options.get("owner") ?? "pt", [{
        feature: list.place(kind),
        value: 1,
      }]);
    } else if (kind === "OOVPenalty") functions.oovPenalty = list.place(kind);
    // SourcePath scores the arcs of a lattice, so it is 0 for a sentence.
    else if (kind === "SourcePath") list.place(kind);
    else {
      throw new InputError(
        `the feature function ${kind} is not supported; remove it and tune the weights again`,
        at,
      );
    }
  }
  return functions;
}

function planLanguageModel(lm: Declaration, name: string, list: FeatureList): PlannedLanguageModel {
  const { options, at } = lm;
  if (options.has("class_map")) throw new InputError("-class_map is not supported", at);
  return {
    path: locate(required(lm, "lm_file").text, at),
    feature: list.place(name),
    unknownFeature: options.has("oov_feature") ? list.place(`${name}_oov`) : -1,
    clampPositive: options.has("clamp-positive"),
    order: options.has("lm_order") ? parseCount(required(lm, "lm_order"), "-lm_order") : undefined,
    at,
  };
}

/** `oov-list` holds labels and their probabilities, or names a file of them. */
async function readCopyRules(
  { settings }: JoshuaConfig,
  defaultLabel: string,
  feature: number | undefined,
): Promise<CopyRule[]> {
  const rule = (label: string, value: number): CopyRule => ({
    label: withoutBrackets(label),
    features: feature === undefined ? [] : [{ feature, value }],
  });
  const line = settings.get("oovlist");
  if (!line?.text) return [rule(defaultLabel, OOV_PENALTY)];
  let words = splitTokens(line.text);
  if (words.length === 1) {
    words = (await readLines(locate(line.text, line.at))).flatMap(splitTokens);
  }
  return Array.from({ length: Math.max(words.length + 1 >> 1, 1) }, (_, i) => {
    const probability = Number(words[2 * i + 1]);
    if (probability >= 0 && probability < Infinity) {
      return rule(words[2 * i], flooredLog(probability));
    }
    throw new InputError("oov-list must hold pairs of a label and its probability", line.at);
  });
}
