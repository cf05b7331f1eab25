/** Brings the data of earlier model formats up to the present one. */
import { pack } from "../packed.ts";
import { compileMasks } from "./constraints/masks.ts";
import { type GrammarDraft, packGrammar } from "./grammar/draft.ts";
import type { FeatureValue } from "./grammar/grammar.ts";
import { TARGET_END } from "./grammar/symbols.ts";
import { compact } from "./lm/draft.ts";
import type { Feature, Programs, StoredModel } from "./model.ts";

/** Its features have no kinds. Their data lies beside them, and points to their weights. */
interface Format2 extends StoredModel {
  wordCounts: { feature: number; perWord: number; perMarker: number }[];
  guessing?: { feature: number };
  neural?: { feature: number };
  settings: StoredModel["settings"] & {
    sentenceGrammars?: { shape: { byRank: number[]; perSourceWord: FeatureValue[] } };
  };
}

/** It stores the rules and the n-grams as their drafts. */
interface Format1 extends Omit<Format2, "grammar" | "programs"> {
  grammar: GrammarDraft;
  programs: Omit<Programs, "starts"> & { starts: Int32Array };
}

export function migrate(data: unknown, version: number): StoredModel {
  const model = version === 1 ? fromFormat1(data as Format1) : data as Format2;
  return model.wordCounts ? fromFormat2(model) : model;
}

function fromFormat2({ wordCounts, guessing, neural, ...model }: Format2): StoredModel {
  const byOffset = new Map(model.features.map((feature) => [feature.offset, feature]));
  const set = (offset: number | undefined, kind: string, more?: Partial<Feature>) =>
    offset !== undefined && Object.assign(byOffset.get(offset)!, { kind, ...more });
  for (const { feature } of model.languageModels) set(feature, "LanguageModel");
  for (const { feature, perWord, perMarker } of wordCounts) {
    const scale = (byOffset.get(feature)!.scale ?? 0) - perWord;
    set(feature, "WordPenalty", { scale, data: { countsMarkers: perMarker !== 0 } });
  }
  set(guessing?.feature, "Guess", { data: guessing });
  set(neural?.feature, "Neural", { data: neural });
  for (const places of model.settings.constraints?.models ?? []) {
    set(places.failures, "ConstraintFailures");
    set(places.logProbability, "ConstraintProbability");
    set(places.verbComplex, "VerbComplex");
    set(places.missingVerb, "MissingVerb");
  }
  const shape = model.settings.sentenceGrammars?.shape, firstTable = model.grammar.tables.length;
  shape?.byRank.forEach((at, arity) => set(at, "ArityPenalty", { firstTable, data: { arity } }));
  for (const { feature, value } of shape?.perSourceWord ?? []) {
    set(feature, "SourceWordPenalty", { firstTable, scale: -value });
  }
  return {
    ...model,
    masks: compileMasks(model.grammar, model.resources, model.settings.constraints),
  };
}

function fromFormat1(model: Format1): Format2 {
  const compacted = model.languageModels.map(({ table }) => compact(table));
  renumberStates(model.programs.code, compacted.map(({ moved }) => moved));
  return {
    ...model,
    grammar: packGrammar(model.grammar),
    languageModels: model.languageModels.map((lm, at) => ({ ...lm, table: compacted[at].table })),
    programs: { ...model.programs, starts: pack(model.programs.starts) },
  };
}

function renumberStates(code: Int32Array, movedByModel: Int32Array[]): void {
  for (let at = 0, lm = 0; at < code.length; at++) {
    if (code[at] === TARGET_END) lm = (lm + 1) % movedByModel.length;
    if (code[at] < 0) continue;
    const moved = movedByModel[lm];
    code[at] = 2 * moved[code[at] >> 1] + (code[at] & 1);
    code[at + 1] = moved[code[++at]];
  }
}
