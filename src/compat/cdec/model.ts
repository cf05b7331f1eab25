/** Maps a cdec.ini to our features and settings. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ModelBuilder } from "../../features/build_model.ts";
import { GrammarBuilder, MAX_RULE_LENGTH } from "../../model/grammar/builder.ts";
import { CDEC_RULES, type HieroTable, readHieroRules } from "../../model/grammar/hiero.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { readWeightLines, type WeightLine } from "../../model/weights.ts";
import { InputError, type Location } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { addLanguageModel, finishNamedModel, WORD_SCALE } from "../named_model.ts";
import { type IniLine, locate, parseCount, type ReaderOptions } from "../settings.ts";
import { addGlue, standardGlue } from "./glue.ts";
import { CdecSettings } from "./ini.ts";

const DEFAULT_POP_LIMIT = 200, DEFAULT_MAX_SPAN = 10, DEFAULT_MAX_ARITY = 9;

export async function readCdecModel(
  file: string,
  lines: string[],
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const ini = new CdecSettings(lines, file, options.warn);
  const count = (key: string): number | undefined => {
    const line = ini.one(key);
    return line && parseCount(line, key, 1);
  };
  const model = new ModelBuilder(options), { list } = model;
  for (const line of ini.all("feature_function")) addFunction(line, model);
  const weightLines = await readWeights(ini, options);
  const paths = ini.all("grammar").map(({ text, at }) => locate(text, at));
  const goal = ini.label("goal", "S"), label = ini.label("scfg_default_nt", "X");
  const glue = await readGlue(ini, goal, label, options);
  const popLimit = count("cubepruning_pop_limit") ?? DEFAULT_POP_LIMIT;
  const maxSpan = count("scfg_max_span_limit") ?? DEFAULT_MAX_SPAN;

  const copyEveryWord = ini.isOn("add_pass_through_rules", options.warn);
  const features = [{ feature: list.place("PassThrough"), value: 1 }];
  const builder = new GrammarBuilder(copyEveryWord ? [{ label, features }] : []);
  const table: HieroTable = { ...CDEC_RULES, maxSpan, feature: (name) => list.place(name) };
  for (const path of paths) await readHieroRules(path, builder, table, options.warn);
  addGlue(builder, glue, { text: goal, at: { file } }, table);
  return finishNamedModel(model, {
    grammar: builder.finish(),
    settings: { popLimit, copyEveryWord, sentenceGrammars: { maxSpan } },
    weightLines,
    expectsMoreFeatures: paths.length === 0,
  }, options);
}

async function readWeights(ini: CdecSettings, options: ReaderOptions): Promise<WeightLine[]> {
  const named = ini.one("weights");
  if (named) return await readWeightLines(locate(named.text, named.at));
  if (options.overrides.length > 0) return [];
  const beside = join(dirname(ini.file), "weights");
  const isBeside = existsSync(beside),
    outcome = isBeside ? `${beside} is used` : "all weights are 0";
  options.warn?.(`${ini.file}: there is no weights= line, so ${outcome}`);
  return isBeside ? await readWeightLines(beside) : [];
}

async function readGlue(
  ini: CdecSettings,
  goal: string,
  label: string,
  { warn }: ReaderOptions,
): Promise<IniLine[]> {
  const isOff = ini.isOn("scfg_no_hiero_glue_grammar", warn);
  const standard = isOff ? [] : standardGlue(goal, label, { file: ini.file });
  const named = ini.one("scfg_extra_glue_grammar");
  if (!named) return standard;
  const file = locate(named.text, named.at);
  const extra = (await readLines(file)).map((text, i) => ({ text, at: { file, line: i + 1 } }));
  return [...extra.filter(({ text }) => text.trim() !== ""), ...standard];
}

function addFunction({ text, at }: IniLine, model: ModelBuilder): void {
  const [kind, ...words] = splitTokens(text);
  if (kind === "KLanguageModel") addKenLm(words, at, model);
  else if (kind === "WordPenalty" || kind === "SourceWordPenalty") {
    model.add({ kind, name: kind, scale: WORD_SCALE, options: { countsMarkers: false }, at });
  } else if (kind === "ArityPenalty") {
    const most = words[0] ? parseCount({ text: words[0], at }, "the arity") : DEFAULT_MAX_ARITY;
    for (let arity = 0; arity <= Math.min(most, MAX_RULE_LENGTH); arity++) {
      model.add({ kind, name: `Arity_${arity}`, options: { arity }, at });
    }
  } else {
    throw new InputError(
      `the feature function ${kind} is not supported; remove it and tune the weights again`,
      at,
    );
  }
}

function addKenLm(words: string[], at: Location, model: ModelBuilder): void {
  let name = "LanguageModel", clampPositive = false;
  const pathWords: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === "-n" && i + 1 < words.length) name = words[++i];
    else if (words[i] === "clamp-positive=true") clampPositive = true;
    else if (words[i].startsWith("-")) {
      throw new InputError(`the option ${words[i]} of KLanguageModel is not supported`, at);
    } else pathWords.push(words[i]);
  }
  if (pathWords.length === 0) throw new InputError("KLanguageModel needs a file", at);
  if (model.list.has(name)) throw new InputError(`two features are named ${name}; use -n NAME`, at);
  addLanguageModel(model, [name, `${name}_OOV`], {
    path: locate(pathWords.join(" "), at),
    clampPositive,
  }, at);
}
