/** Maps a joshua.config to our features and settings. */
import { ModelBuilder, UNKNOWN_WORD_SCORE } from "../../features/build_model.ts";
import { languageModel, phrasePenalty, unknownWordPenalty } from "../../features/registry.ts";
import { type CopyRule, GrammarBuilder } from "../../model/grammar/builder.ts";
import type { FeatureValue } from "../../model/grammar/grammar.ts";
import { HieroReader, type HieroTable, readHieroRules } from "../../model/grammar/hiero.ts";
import { flooredLog } from "../../model/grammar/moses.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { readWeightLines } from "../../model/weights.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../search/limits.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { JOSHUA_COST } from "../lattice_scores.ts";
import { addLanguageModel, finishNamedModel, WORD_SCALE } from "../named_model.ts";
import { type IniLine, locate, parseCount, parseSwitch, type ReaderOptions } from "../settings.ts";
import { type Declaration, type JoshuaConfig, parseJoshuaConfig, PHRASE_BASED } from "./config.ts";

const DEFAULT_POP_LIMIT = 100;
const ESCAPES: [string, string][] = [["[", "-lsb-"], ["]", "-rsb-"], ["|", "-pipe-"]];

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
  const model = new ModelBuilder(options),
    { list } = model,
    perRule = new Map<string, FeatureValue[]>();
  for (const declaration of config.functions) addFunction(declaration, model, perRule);
  const named = config.settings.get("weightsfile");
  const fileWeights = named?.text ? await readWeightLines(locate(named.text, named.at)) : [];
  const trueOovsOnly = config.settings.get("trueoovsonly");
  const settings = {
    // To Joshua, 0 is no limit.
    popLimit: (count("poplimit", "pop-limit", 0) ?? DEFAULT_POP_LIMIT) || EXHAUSTIVE_POP_LIMIT,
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

  const builder = new GrammarBuilder(await readCopyRules(config, label, model));
  for (const { path, owner, maxSpan } of grammars) {
    await readHieroRules(path, builder, tableOf(owner, maxSpan), options.warn);
  }
  const labelCount = builder.labels.size;
  if (builder.labels.internWord(goal) === labelCount) {
    const reader = new HieroReader(builder, tableOf("glue", 0));
    for (const rule of standardGlue(goal, label)) reader.readText(rule, { file });
  }
  const weightLines = [...fileWeights, ...config.weights], grammar = builder.finish();
  return finishNamedModel(model, { grammar, settings, weightLines }, options);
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

/** `perRule` has what each rule of an owner counts, since Joshua's phrase penalty is for one alone. */
function addFunction(
  declaration: Declaration,
  model: ModelBuilder,
  perRule: Map<string, FeatureValue[]>,
): void {
  const { kind, options, at } = declaration;
  if (kind === "LanguageModel" || kind === "StateMinimizingLanguageModel") {
    if (options.has("class_map")) throw new InputError("-class_map is not supported", at);
    const name = `lm_${model.added.filter(({ kind }) => kind === languageModel).length}`;
    addLanguageModel(model, [name, options.has("oov_feature") ? `${name}_oov` : undefined], {
      path: locate(required(declaration, "lm_file").text, at),
      clampPositive: options.has("clamp-positive"),
      flatUnknown: kind === "LanguageModel" && options.get("lm_type") === "berkeleylm",
      statedOrder: options.has("lm_order")
        ? parseCount(required(declaration, "lm_order"), "-lm_order")
        : undefined,
    }, at);
  } else if (kind === "WordPenalty") {
    const scale = -Number(options.get("value") ?? -WORD_SCALE);
    if (!Number.isFinite(scale)) throw new InputError("-value must be a number", at);
    model.add({ kind, name: kind, scale, at });
  } else if (kind === "PhrasePenalty") {
    perRule.set(options.get("owner") ?? "pt", [{
      feature: model.list.place(kind),
      value: phrasePenalty.perRule!,
    }]);
  } else if (kind === "OOVPenalty") {
    model.add({ kind: unknownWordPenalty.name, name: kind, tuneable: true, at });
  } else if (kind === JOSHUA_COST) model.list.place(kind);
  else {throw new InputError(
      `the feature function ${kind} is not supported; remove it and tune the weights again`,
      at,
    );}
}

/** `oov-list` holds labels and their probabilities, or names a file of them. */
async function readCopyRules(
  { settings }: JoshuaConfig,
  defaultLabel: string,
  model: ModelBuilder,
): Promise<CopyRule[]> {
  const rule = (label: string, value: number): CopyRule =>
    model.copyRule(withoutBrackets(label), value);
  const line = settings.get("oovlist");
  if (!line?.text) return [rule(defaultLabel, UNKNOWN_WORD_SCORE)];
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
