/** What TMX, XLIFF and TBX share: a stream of units, and the languages of their texts. */
import { cached } from "../../maps.ts";
import { InputError, type Warn } from "../input_error.ts";
import type { CorpusFile } from "./corpus_file.ts";
import type { Contents, Unit } from "./format.ts";
import { baseLanguage, languageCalled, standardTag } from "./language_tags.ts";
import type { ScanUnits, TaggedUnit, UnitReader } from "./xml_elements.ts";

/** The name of the outermost element, if the text begins as XML. */
export function rootOf(top: string): string | undefined {
  const prolog = /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^[>]*(?:\[[^]*?\]\s*)?>)/iy;
  let at = 0;
  while (prolog.test(top)) at = prolog.lastIndex;
  return /^\s*<(?:[\w.-]+:)?([\w.-]+)[\s/>]/.exec(top.slice(at))?.[1];
}

/** The path is computed, so that Deno fetches no XML parser for a program that reads no XML. */
async function loadScanner(): Promise<ScanUnits> {
  return (await import(import.meta.resolve("./xml_scanner.ts"))).scanUnits;
}

/** Where a file names no language, a format may put one of these. */
export const UNNAMED_SOURCE = "?source", UNNAMED_TARGET = "?target";

/** A header may say `en` where the units say `en-US`, or the reverse. */
function placeOf(tag: string | undefined, languages: string[]): number | undefined {
  if (!tag) return undefined;
  const base = baseLanguage(tag), kin = languages.findIndex((own) => baseLanguage(own) === base);
  return [languages.indexOf(tag), languages.indexOf(base), kin].find((at) => at >= 0);
}

/** About faults between the units, which cost no pair. */
const MOST_WARNINGS = 10;

/** Reads the file once for its languages, and then for each call of `units`. */
export async function openXml<Text>(
  file: CorpusFile,
  unitNames: string[],
  read: UnitReader<Text>,
  warn: Warn,
): Promise<Contents<Text>> {
  const scanUnits = await loadScanner();
  file.declare(/^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(file.top)?.[1]);
  const tags = new Map<string, string>(), present = new Set<string>();
  const tagOf = (spelt: string): string =>
    cached(tags, spelt, () => (spelt.length > 3 && languageCalled(spelt)) || standardTag(spelt));
  let source: string | undefined, firstFault: TaggedUnit<Text> | undefined, warnings = 0;
  const warnOfFirst: Warn = (message) => void (warnings++ < MOST_WARNINGS && warn(message));
  for await (const units of scanUnits(file, unitNames, read, warnOfFirst)) {
    for (const unit of units) {
      if (unit.fault) firstFault ??= unit;
      source ||= unit.sourceLanguage && tagOf(unit.sourceLanguage);
      for (const [language] of unit.texts) present.add(tagOf(language));
    }
  }
  if (present.size === 0) {
    const at = { file: file.name, line: firstFault?.line };
    throw new InputError(firstFault?.fault ?? "has no translation units", at);
  }
  const languages = [...present];
  const target = languages.indexOf(UNNAMED_TARGET);
  return {
    languages: languages.map((tag) => tag.startsWith("?") ? undefined : tag),
    names: languages.map((tag) => tag.startsWith("?") ? `<${tag.slice(1)}>` : tag),
    usual: [placeOf(source, languages), target < 0 ? undefined : target],
    async *units() {
      for await (const units of scanUnits(file, unitNames, read, () => {})) {
        yield units.map((unit) => {
          const texts: Unit<Text>["texts"] = [];
          for (const [language, text] of unit.texts) {
            texts[languages.indexOf(tagOf(language))] ||= text;
          }
          return { ...unit, texts };
        });
      }
    },
  };
}
