/** The languages of a server's models: which model a request means, and which language a text is in. */
import { baseLanguage, knownTag, mayBeIn, standardTag } from "../../text/corpora/language_tags.ts";
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";
import { findWord, NOT_FOUND, type Vocabulary } from "../../text/vocabulary.ts";
import { HttpError } from "./request.ts";
import type { ServedModel } from "./served_model.ts";

/** LibreTranslate's own codes. */
const ALIASES = new Map([["pb", "pt-BR"], ["zt", "zh-Hant"]]);

const WORDS = new RegExp(`${UNSPACED_LETTER}|[[\\p{L}\\p{M}]--${UNSPACED_LETTER}]+`, "gv");
/** So many characters tell a language. */
const SAMPLE_LENGTH = 1000;
/** A text is left untranslated only if the target language knows this many percent more of it. */
const MARGIN = 25;

export interface Detected {
  /** The percentage of the text's words that a model knows in that language. */
  confidence: number;
  language: string;
}

export function languageName(code: string): string {
  const tag = knownTag(code);
  return tag ? new Intl.DisplayNames("en", { type: "language" }).of(tag)! : code;
}

/** Whether text in the language `own` will do for a client that asks for `code`. */
function serves(own: string, code: string): boolean {
  if (own === code) return true;
  return mayBeIn(standardTag(own), standardTag(ALIASES.get(code.toLowerCase()) ?? code));
}

function knownShare(words: string[], known: Vocabulary): number {
  const isKnown = (word: string): boolean => findWord(known, word) !== NOT_FOUND;
  return words.filter((word) => isKnown(word) || isKnown(word.toLowerCase())).length / words.length;
}

export class Languages {
  constructor(readonly models: ServedModel[]) {}

  /** Weblate knows `pt` and `pt_BR` but not `pt-BR`, so a variety is listed without its region too. */
  list(): { code: string; name: string; targets: string[] }[] {
    const own = this.models.flatMap(({ source, target }) => [source, target]);
    const plain = own.map((code) => code.split(/[-_]/)[0]);
    const codes = [...new Set([...own, ...plain])];
    return codes.map((code) => ({
      code,
      name: languageName(code),
      targets: codes.filter((target) => this.find(code, target)).sort(),
    }));
  }

  /** The model of just these varieties, or else of these languages. */
  find(source: string, target: string): ServedModel | undefined {
    const exact = this.models.find((model) => model.source === source && model.target === target);
    if (exact) return exact;
    const fitting = this.models.filter((model) =>
      serves(model.source, source) && serves(model.target, target)
    );
    const fit = (model: ServedModel): number =>
      2 * Number(standardTag(model.target) === standardTag(target)) +
      Number(standardTag(model.source) === standardTag(source));
    return fitting.sort((a, b) => fit(b) - fit(a))[0];
  }

  /** Nothing if the text is in the target language already. */
  modelFor(source: string, target: string): ServedModel | undefined {
    const model = this.find(source, target);
    if (model || baseLanguage(source) === baseLanguage(target)) return model;
    throw this.#lacking(`from ${source} to ${target}`);
  }

  /** Every language of the models, the likeliest first. */
  detect(texts: string[]): Detected[] {
    const words = texts.join(" ").slice(0, SAMPLE_LENGTH).match(WORDS) ?? [];
    const sides = [
      ...this.models.map(({ source, pool }) => [source, pool.model.grammar.sourceWords] as const),
      ...this.models.map(({ target, pool }) => [target, pool.model.grammar.targetWords] as const),
    ];
    return Array.from(Map.groupBy(sides, ([language]) => language), ([language, group]) => {
      const share = Math.max(...group.map(([, known]) => knownShare(words, known) || 0));
      return { confidence: Math.round(100 * share), language };
    }).sort((a, b) => b.confidence - a.confidence);
  }

  /** Those that a model translates into `target`. */
  sourcesOf(target: string): string[] {
    const models = this.models.filter((model) => serves(model.target, target));
    if (models.length === 0) throw this.#lacking(`into ${target}`);
    return [...new Set(models.map(({ source }) => source))];
  }

  /** The likeliest language that can be translated into `target`, or `target` itself. */
  detectSource(texts: string[], target: string): Detected {
    const sources = this.sourcesOf(target), found = this.detect(texts);
    const source = found.find(({ language }) => sources.includes(language))!;
    const same = found.find(({ language }) => serves(language, target))!;
    return same.confidence > source.confidence + MARGIN ? same : source;
  }

  #lacking(direction: string): HttpError {
    const pairs = this.models.map(({ source, target }) => `${source} to ${target}`).join(", ");
    return new HttpError(
      400,
      `translating ${direction} is not supported; this server has ${pairs}`,
    );
  }
}
