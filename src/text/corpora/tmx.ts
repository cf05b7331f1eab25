// deno-lint-ignore-file no-import-prefix -- a project that imports the library lacks our import map
import { SaxesParser } from "npm:saxes@6.0.0";
import { InputError } from "../input_error.ts";
import { type ReadOptions, scanXml } from "../lines.ts";

/** A translation unit: its segments by language, in the order of the file. */
export interface Unit {
  line: number;
  segments: Map<string, string>;
}

/** These hold the formatting codes of the original document, and no text. */
const CODES = new Set(["bpt", "ept", "it", "ph", "ut"]);

const baseLanguage = (code: string = ""): string => code.toLowerCase().split(/[-_]/)[0];

/**
 * Languages are lower-case codes such as `en-gb`. Returns the one that the header names as the
 * source.
 */
export async function scanTmx(
  file: string,
  visit: (unit: Unit) => void,
  options: ReadOptions,
): Promise<string | undefined> {
  const parser = new SaxesParser({ position: false });
  let line = 0, codes = 0, language = "", sourceLanguage: string | undefined;
  let unit: Unit | undefined, text: string | undefined;
  const add = (more: string): void => {
    if (text !== undefined && codes === 0) text += more;
  };
  parser.on("error", ({ message }) => {
    throw new InputError(`malformed XML: ${message}`, { file, line });
  });
  parser.on("opentag", ({ name, attributes }) => {
    const code = (key: string) => (attributes[key] as string | undefined)?.toLowerCase();
    if (name === "header") sourceLanguage = code("srclang");
    else if (name === "tu") unit = { line, segments: new Map() };
    else if (name === "tuv") language = code("xml:lang") ?? code("lang") ?? "";
    else if (name === "seg") text = "";
    else if (CODES.has(name)) codes++;
  });
  parser.on("text", add);
  parser.on("cdata", add);
  parser.on("closetag", ({ name }) => {
    if (CODES.has(name)) codes--;
    else if (name === "tu" && unit) visit(unit);
    else if (name === "seg") {
      unit?.segments.set(language, text!.replace(/\s*[\r\n]\s*/g, " ").trim());
      text = undefined;
    }
  });
  await scanXml(file, (text, number) => {
    line = number;
    parser.write(`${text}\n`);
  }, options);
  parser.close();
  return sourceLanguage;
}

/** The source's and the target's language, as given, or else as the file shows them. */
export function chooseLanguages(
  codes: string[],
  wanted: (string | undefined)[],
  named: string | undefined,
  file: string,
): [source: string, target: string] {
  const bases = [...new Set(codes.map((code) => baseLanguage(code)))];
  // Two varieties of one language are told apart by their whole codes.
  const present = bases.length === 1 ? codes : bases;
  const [source, target] = bases.length === 1 ? [] : wanted;
  const header = bases.length === 1 ? named : baseLanguage(named);
  const from = source ?? present.find((code) => code === header && code !== target) ??
    present.find((code) => code !== target);
  const others = present.filter((code) => code !== from), to = target ?? others[0];
  const isClear = target !== undefined
    ? source !== undefined || others.length === 1 || from === header
    : others.length === 1;
  if (isClear && present.includes(from!) && others.includes(to)) return [from!, to];
  const cause = `has the languages ${present.join(", ") || "none"}`;
  throw new InputError(`${cause}; name two with --source-language and --target-language`, { file });
}

export function segmentIn({ segments }: Unit, language: string): string | undefined {
  return segments.get(language) ??
    segments.entries().find(([code]) => baseLanguage(code) === language)?.[1];
}
