/** Translations as Moses n-best lines and as JSON lines. */
import { listedFeatures, sparseNameTest } from "../../features/listing.ts";
import { type CompiledModel, type Feature, type Model, weightCount } from "../../model/model.ts";
import { cdecForest } from "../graphs/cdec_forest.ts";
import type { SearchGraph } from "../graphs/graph.ts";
import { hypergraphText, joinGraphs, searchGraphLines } from "../graphs/print.ts";
import type { Alternative, Format, Translation } from "../translation.ts";
import { formatNumber } from "./numbers.ts";

function valuesOf({ offset, size }: Feature, values: number[]): number[] {
  return values.slice(offset, offset + size);
}

/** A line that was refused gets one empty entry, so that the ids stay in step. */
export function nBestLines(id: number, { nBest }: Translation, model: CompiledModel): string {
  const zeros = (): number[] => new Array<number>(weightCount(model.features)).fill(0);
  const entries = nBest.length > 0 ? nBest : [{ text: "", score: 0, features: zeros() }];
  let lines = "";
  for (const { text, score, features: values } of entries) {
    lines += `${id} ||| ${escapeSeparator(text)}  ||| `;
    for (const { name, offset, size, tuneable, fixed } of listedFeatures(model, values)) {
      if (!tuneable || fixed?.length === size) continue;
      lines += ` ${name}=`;
      for (let i = 0; i < size; i++) {
        if (!fixed?.includes(i)) lines += ` ${formatNumber(values[offset + i])}`;
      }
    }
    lines += ` ||| ${formatNumber(score)}\n`;
  }
  return lines;
}

/** A copied input token must not add a field to the line. */
function escapeSeparator(text: string): string {
  return text.replace(/\|{3,}/g, (bars) => "&#124;".repeat(bars.length));
}

export function namedFeatures(features: Feature[], values: number[]): Record<string, number[]> {
  return Object.fromEntries(features.map((feature) => [feature.name, valuesOf(feature, values)]));
}

/** The values of the features that are listed, by name. */
export function listedValues(model: CompiledModel, values: number[]): Record<string, number[]> {
  return namedFeatures(listedFeatures(model, values), values);
}

function describe(alternative: Alternative, model: CompiledModel): object {
  return { ...alternative, graphs: undefined, features: listedValues(model, alternative.features) };
}

/** The best alternative's fields stand at the top; `withList` adds all of them as `nBest`. */
function jsonLine(
  id: number,
  { text, confidence, flags, source, nBest, warnings, reach, match, error }: Translation,
  model: CompiledModel,
  withList: boolean,
): string {
  return JSON.stringify({
    id,
    text,
    confidence,
    flags: flags?.length ? flags : undefined,
    source,
    ...nBest[0] && describe(nBest[0], model),
    match,
    nBest: withList ? nBest.map((alternative) => describe(alternative, model)) : undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
    reach,
    error,
  }) + "\n";
}

function alignmentLine({ nBest }: Translation): string {
  return `${(nBest[0]?.alignment ?? []).map((link) => link.join("-")).join(" ")}\n`;
}

type Printer<Input> = (id: number, input: Input, model: CompiledModel) => string | Uint8Array;

/** A line that was not searched has no graph. */
const ofGraph = (print: Printer<SearchGraph>): Printer<Translation> => (id, { nBest }, model) =>
  nBest[0]?.graphs?.length ? print(id, joinGraphs(nBest[0].graphs), model) : "";

const PRINTERS: Record<Format, Printer<Translation>> = {
  "n-best": nBestLines,
  "jsonl": (...line) => jsonLine(...line, false),
  "jsonl-n-best": (...line) => jsonLine(...line, true),
  "alignment": (_, translation) => alignmentLine(translation),
  "search-graph": ofGraph(searchGraphLines),
  "hypergraph": ofGraph((_, graph, model) => hypergraphText(graph, model)),
  "forest": ofGraph((_, graph, model) => cdecForest(graph, model)),
};

const encoder = new TextEncoder();

/** The translation of the line with this id, printed in each format. Without formats, as it is. */
export function withPrinted(
  translation: Translation,
  id: number,
  model: CompiledModel,
  formats: Format[],
): Translation {
  if (formats.length === 0) return translation;
  const printed: Translation["printed"] = {};
  for (const format of formats) {
    const content = PRINTERS[format](id, translation, model);
    printed[format] = typeof content === "string" ? encoder.encode(content) : content;
  }
  return { ...translation, nBest: [], printed };
}

/** As Moses's -show-weights prints them, which its tuning script reads. */
export function weightLines(model: Model): string {
  const isSparse = sparseNameTest(model);
  return model.features.filter(({ name }) => !isSparse(name)).map(
    ({ name, offset, size, tuneable, fixed }) => {
      const weights = Array.from(
        model.weights.subarray(offset, offset + size),
        (weight, i) => fixed?.includes(i) ? "UNTUNEABLECOMPONENT" : weight,
      );
      return tuneable ? `${name}= ${weights.join(" ")}\n` : `${name} UNTUNEABLE\n`;
    },
  ).join("");
}
