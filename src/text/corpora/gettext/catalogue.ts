/** What PO and MO share: the header, and how a message gives pairs. */
import type { CorpusFile } from "../corpus_file.ts";
import type { Contents, Unit } from "../format.ts";
import { knownTag, languageCalled, standardTag } from "../language_tags.ts";
import { pluralForm } from "./plural_forms.ts";

export interface Message {
  line: number;
  /** The `msgid`, and the `msgid_plural` if it has one. */
  originals: string[];
  /** One for each plural form. */
  translations: string[];
  context?: string;
  isFuzzy?: boolean;
  fault?: string;
}

export const isHeader = ({ originals, context, fault }: Message): boolean =>
  originals[0] === "" && context === undefined && !fault;

/** A template has the word CHARSET in its place. */
export function charsetOf(header: string): string | undefined {
  return /^Content-Type:.*charset=(?!CHARSET)([\w.:-]+)/im.exec(header)?.[1];
}

function languageIn(header: string, field: string): string | undefined {
  const value = new RegExp(`^${field}:[ \\t]*(\\S.*)`, "im").exec(header)?.[1].trim();
  if (!value) return undefined;
  const isTag = /^[a-z]{2,3}(?:[-_@.]|$)/i.test(value);
  return knownTag(value) ?? (isTag ? standardTag(value) : languageCalled(value));
}

/** The form that is used for one translates the singular, and every other the plural. */
function pairsOf({ originals: [one, many], translations }: Message, singular: number): string[][] {
  if (many === undefined) return [[one, translations[0]]];
  const plurals = translations.filter((_, form) => form !== singular || translations.length === 1);
  return [
    [one, translations[singular] ?? ""],
    ...[...new Set(plurals)].map((text) => [many, text]),
  ];
}

export function catalogue(
  file: CorpusFile,
  header: string,
  messages: () => AsyncIterable<Message[]> | Message[][],
): Contents {
  const expression = /^Plural-Forms:.*\bplural\s*=([^;\n]*)/im.exec(header)?.[1] ?? "";
  const singular = pluralForm(expression, 1) || 0;
  const unitsOf = (message: Message): Unit[] => {
    const { line, originals, translations, isFuzzy } = message;
    if (isHeader(message)) return [];
    const fault = message.fault ?? file.faultIn([...originals, ...translations].join());
    if (fault) return [{ line, texts: [], fault }];
    const unfinished = isFuzzy ? "marked fuzzy" : undefined;
    return pairsOf(message, singular).map((texts) => ({ line, texts, unfinished }));
  };
  return {
    languages: [languageIn(header, "X-Source-Language"), languageIn(header, "Language")],
    names: ["msgid", "msgstr"],
    usual: [0, 1],
    async *units() {
      for await (const batch of messages()) yield batch.flatMap(unitsOf);
    },
  };
}
