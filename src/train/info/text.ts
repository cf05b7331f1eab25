/** A model's summary for people. */
import type { OptionValues } from "../../model/history.ts";
import { asFlag } from "../../options.ts";
import { counted } from "../workspace/workspace.ts";
import type { ModelSummary } from "./summary.ts";

const NOT_RECORDED = "not recorded";
/** A model may have thousands of sparse features. */
const SHOWN_FEATURES = 50;

function asFlags(options: OptionValues): string {
  return Object.entries(options).map(([key, value]) => {
    if (typeof value !== "boolean") return `${asFlag(key)} ${value}`;
    return value ? asFlag(key) : asFlag(key).replace("--", "--no-");
  }).join(" ");
}

function describeText(text: ModelSummary["text"]): string {
  const { isRaw, version, splitsCompounds, subwordMerges, rareWords } = text;
  const scope = rareWords.length > 0 ? ` for rare ${rareWords.join(" and ")} words` : "";
  return [
    isRaw ? `raw text (version ${version})` : "tokens",
    subwordMerges > 0 ? `subwords of ${counted(subwordMerges, "merge")}${scope}` : "whole words",
    ...splitsCompounds ? ["split compounds"] : [],
  ].join(", ");
}

function describeData({ corpora, files }: NonNullable<ModelSummary["training"]>): string[] {
  return [
    ...corpora.map(({ files, pairs, weight }) =>
      `${files.join(" and ")}, ${counted(pairs, "pair")}${weight === 1 ? "" : `, weight ${weight}`}`
    ),
    ...Object.entries(files).map(([key, names]) => `${asFlag(key)} ${names.join(" ")}`),
  ];
}

function describeTuning({ training, development }: ModelSummary): string[] {
  if (!development) return [training ? "none" : NOT_RECORDED];
  const { metric, score, sentences, files, options, isCurrent } = development;
  const origin = files.length > 0 ? `of ${files.join(" and ")}` : "held out of the corpus";
  return [
    `${metric} ${score.toFixed(2)} on ${counted(sentences, "sentence")} ${origin}`,
    ...isCurrent ? [] : ["the weights have changed since"],
    asFlags(options),
  ];
}

function describeFeatures(features: ModelSummary["features"]): string[] {
  const shown = features.slice(0, SHOWN_FEATURES), more = features.length - shown.length;
  const width = Math.max(...shown.map(({ name }) => name.length));
  return [
    ...shown.map(({ name, weights }) =>
      `${name.padEnd(width)}  ${weights.map((weight) => Number(weight.toPrecision(4))).join(" ")}`
    ),
    ...more > 0 ? [`and ${more} more, which --format json lists`] : [],
  ];
}

export function describeModel(summary: ModelSummary): string {
  const { languages: { source, target }, training, grammar, languageModels, search } = summary;
  const sections: Record<string, string[]> = {
    Languages: [
      source || target ? `${source ?? "unknown"} to ${target ?? "unknown"}` : NOT_RECORDED,
    ],
    Input: [describeText(summary.text)],
    Data: training ? describeData(training) : [NOT_RECORDED],
    Options: [training ? asFlags(training.options) : NOT_RECORDED],
    "Trained by": training ? [`Chartloom ${training.version}`] : [],
    Development: describeTuning(summary),
    Memory: summary.memory > 0 ? [counted(summary.memory, "pair")] : [],
    Corrections: summary.corrections > 0 ? [counted(summary.corrections, "pair")] : [],
    Grammar: [
      `${counted(grammar.rules, "rule")}${grammar.hasGaps ? ", some with gaps" : ""}`,
      `${counted(grammar.sourceWords, "source word")}, ${
        counted(grammar.targetWords, "target word")
      }`,
    ],
    "N-grams": languageModels.map(({ name, order, words }) =>
      `${name}, order ${order}, ${counted(words, "word")}`
    ),
    Search: [
      `pop limit ${search.popLimit}${
        search.constraints ? `, constraints ${search.constraints}` : ""
      }`,
    ],
    Features: describeFeatures(summary.features),
  };
  const width = Math.max(...Object.keys(sections).map(({ length }) => length));
  return Object.entries(sections).flatMap(([title, lines]) =>
    lines.map((line, at) => `${(at === 0 ? title : "").padEnd(width)}  ${line}`)
  ).join("\n");
}
