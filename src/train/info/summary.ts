/** All that can be known of a model without translating. It is what `info --format json` prints. */
import { partsOf } from "../../features/memory/model.ts";
import { FIRST_PARSED_TABLE, ruleCount } from "../../model/grammar/grammar.ts";
import { historyOf, type TrainingRecord, type TuningRecord } from "../../model/history.ts";
import { SENTENCE_END } from "../../model/lm/table.ts";
import { pairCount } from "../../model/memory/pairs.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { parseSettings } from "../../text/processing.ts";
import { vocabularySize } from "../../text/vocabulary.ts";

/** What the model does not tell is null. */
export interface ModelSummary {
  languages: { source: string | null; target: string | null };
  text: {
    isRaw: boolean;
    /** Of the text processing. */
    version: number | null;
    splitsCompounds: boolean;
    subwordMerges: number;
    /** The sides whose rare words alone are divided. */
    rareWords: string[];
  };
  training: Omit<TrainingRecord, "languages"> | null;
  /** `isCurrent` says that the weights are still those that had the score. */
  development: Omit<TuningRecord, "weights"> & { isCurrent: boolean } | null;
  /** The pairs of its translation memory. */
  memory: number;
  /** How many pairs it has learnt since. */
  corrections: number;
  grammar: { rules: number; sourceWords: number; targetWords: number; hasGaps: boolean };
  languageModels: { name: string; order: number; words: number }[];
  search: { popLimit: number; constraints: string | null };
  features: { name: string; kind: string | null; weights: number[] }[];
}

function summarizeSubwords(resource: Uint8Array = new Uint8Array()) {
  const lines = new TextDecoder().decode(resource.slice()).split("\n");
  return {
    subwordMerges: lines.filter((line) => line.includes(" ")).length,
    rareWords: lines.filter((line) => line.startsWith("rare\t")).map((line) => line.split("\t")[1]),
  };
}

export function summarize(model: UnweightedModel): ModelSummary {
  const { features, grammar, resources, settings, weights } = model;
  const { training: record, tuning } = historyOf(model);
  const text = resources.text && parseSettings(resources.text);
  // A model of an earlier release has no record, but its text processing may know.
  const languageOf = (side: "source" | "target"): string | null => {
    const code = record?.languages[side] ?? (text?.version !== 1 && text?.[side].language);
    return code && code !== "und" ? code : null;
  };
  const developmentOf = ({ weights: tuned, ...rest }: TuningRecord) => ({
    ...rest,
    isCurrent: tuned.join() === weights.join(),
  });
  const trainingOf = ({ languages: _, ...rest }: TrainingRecord) => rest;
  return {
    languages: { source: languageOf("source"), target: languageOf("target") },
    text: {
      isRaw: Boolean(text) && !(text.version === 1 && text.source.reserved),
      version: text?.version ?? null,
      splitsCompounds: Boolean(text?.source.compoundParts),
      ...summarizeSubwords(resources.subwords),
    },
    training: record ? trainingOf(record) : null,
    development: tuning ? developmentOf(tuning) : null,
    memory: partsOf(model).reduce((sum, part) => sum + pairCount(part), 0),
    corrections: model.corrections?.length ?? 0,
    grammar: {
      rules: ruleCount(grammar) -
        (grammar.tables[FIRST_PARSED_TABLE]?.firstRule ?? ruleCount(grammar)),
      sourceWords: vocabularySize(grammar.sourceWords),
      targetWords: vocabularySize(grammar.targetWords),
      hasGaps: grammar.gaps !== undefined,
    },
    languageModels: model.languageModels.map(({ feature, table }) => ({
      name: features.find(({ offset }) => offset === feature)!.name,
      order: table.order,
      words: vocabularySize(table.words) - (SENTENCE_END + 1),
    })),
    search: { popLimit: settings.popLimit, constraints: settings.constraints?.mode ?? null },
    features: features.map(({ name, kind = null, offset, size }) => ({
      name,
      kind,
      weights: [...weights.subarray(offset, offset + size)],
    })),
  };
}
