import { type CorpusOptions, openCorpus } from "../../src/text/corpora/corpora.ts";
import { scratch } from "./environment.ts";
import { linesOf } from "./training.ts";

export async function readPairs(path: string, options: CorpusOptions = {}) {
  const warnings: string[] = [];
  const { languages, pairs } = await openCorpus(path, options, (text) => warnings.push(text));
  const kept = (await Array.fromAsync(pairs())).flat().filter(({ source }) => source !== "");
  return {
    languages,
    pairs: kept.map(({ source, target }) => [source, target]),
    lines: kept.map(({ line }) => line),
    log: warnings.join("\n").replaceAll(path, "c"),
  };
}

/** Reads a corpus with this content. Its messages call it `c`. */
export async function readCorpus(content: string | Uint8Array, options: CorpusOptions = {}) {
  using folder = scratch();
  return await readPairs(folder.write("c", content), options);
}

/** A translation unit from segments by language, which are XML. */
export const tu = (segments: Record<string, string>) =>
  `<tu>${
    Object.entries(segments).map(([tag, text]) => `<tuv xml:lang="${tag}"><seg>${text}</seg></tuv>`)
      .join("")
  }</tu>`;

/** The first unit is in line 4. */
export const tmx = (srclang: string, units: string[], declaration = '<?xml version="1.0"?>') =>
  linesOf([
    declaration,
    '<!DOCTYPE tmx SYSTEM "tmx14.dtd">',
    `<tmx version="1.4"><header srclang="${srclang}"/><body>`,
    ...units,
    "</body></tmx>",
  ]);
