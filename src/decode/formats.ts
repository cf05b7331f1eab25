/** Translations as Moses n-best lines and as JSON lines. */
import type { Feature, Model } from "../model/model.ts";
import { formatWeights } from "../model/weights.ts";
import type { Alternative, Format, Translation } from "./translation.ts";

/** Six significant digits, as Moses prints, but never fewer than three decimals. */
function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size < 1e-3 && size > 0) return String(Number(value.toPrecision(6)));
  if (Number.isInteger(value)) return String(value);
  // The same as above, many times faster.
  let scale = 1000;
  while (size * scale < 1e5) scale *= 10;
  return String(Math.sign(value) * Math.round(size * scale) / scale);
}

function valuesOf({ offset, size }: Feature, values: number[]): number[] {
  return values.slice(offset, offset + size);
}

/** A line that was refused gets one empty entry, so that the ids stay in step. */
export function nBestLines(id: number, { nBest }: Translation, features: Feature[]): string {
  const tuneable = features.filter((feature) => feature.tuneable);
  const zeros = (): number[] => features.flatMap(({ size }) => new Array<number>(size).fill(0));
  const entries = nBest.length > 0 ? nBest : [{ text: "", score: 0, features: zeros() }];
  const names = tuneable.map(({ name }) => ` ${name}=`);
  let lines = "";
  for (const { text, score, features: values } of entries) {
    lines += `${id} ||| ${text.includes("|||") ? escapeSeparator(text) : text}  ||| `;
    tuneable.forEach(({ offset, size }, feature) => {
      lines += names[feature];
      for (let i = offset; i < offset + size; i++) lines += ` ${formatNumber(values[i])}`;
    });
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

function describe(alternative: Alternative, features: Feature[]): object {
  return { ...alternative, features: namedFeatures(features, alternative.features) };
}

/** The best alternative's fields stand at the top; `withList` adds all of them as `nBest`. */
function jsonLine(
  id: number,
  { text, source, nBest, warnings, error }: Translation,
  features: Feature[],
  withList: boolean,
): string {
  return JSON.stringify({
    id,
    text,
    source,
    ...nBest[0] && describe(nBest[0], features),
    nBest: withList ? nBest.map((alternative) => describe(alternative, features)) : undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
    error,
  }) + "\n";
}

function alignmentLine({ nBest }: Translation): string {
  return `${(nBest[0]?.alignment ?? []).map((link) => link.join("-")).join(" ")}\n`;
}

const PRINTERS: Record<Format, typeof nBestLines> = {
  "n-best": nBestLines,
  "jsonl": (...line) => jsonLine(...line, false),
  "jsonl-n-best": (...line) => jsonLine(...line, true),
  "alignment": (_, translation) => alignmentLine(translation),
};

const encoder = new TextEncoder();

/** The translation of the line with this id, printed in each format. Without formats, as it is. */
export function withPrinted(
  translation: Translation,
  id: number,
  features: Feature[],
  formats: Format[],
): Translation {
  if (formats.length === 0) return translation;
  const printed: Translation["printed"] = {};
  for (const format of formats) {
    printed[format] = encoder.encode(PRINTERS[format](id, translation, features));
  }
  return { ...translation, nBest: [], printed };
}

/** As Moses's -show-weights prints them, which its tuning script reads. */
export function weightLines({ features, weights }: Model): string {
  return features.map((feature) =>
    feature.tuneable
      ? formatWeights({ features: [feature], weights })
      : `${feature.name} UNTUNEABLE\n`
  ).join("");
}
