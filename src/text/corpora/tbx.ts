/**
 * Term bases in TBX. The edition of 2019 renamed the elements of 2008, and lets a data category be
 * an element of its own, as `<min:administrativeStatus>`, where that had a `type`.
 */
import type { CorpusFormat } from "./format.ts";
import { segmentText } from "./inline_codes.ts";
import type { Element, TaggedUnit } from "./xml_elements.ts";
import { openXml, rootOf } from "./xml_units.ts";

/** One way to say a concept in a language. */
export interface Synonym {
  text: string;
  /** What the file says of it or of its concept, such as `deprecated` or `feminine`. */
  notes: string[];
}

const CONCEPTS = ["termEntry", "conceptEntry"], LANGUAGES = ["langSet", "langSec"];
const TERMS = ["tig", "ntig", "termSec"];
const TELLING = /^(?:administrativeStatus|normativeAuthorization|usageStatus|grammaticalGender)$/i;
/** TBX has no such category. These are Crowdin's and Weblate's. */
const TRANSLATABLE = /^(?:translatable|translationNote)$/i;

/** It does not look inside those that it finds, nor inside the sections that are `skipped`. */
function find(parent: Element, isWanted: (element: Element) => boolean, skipped: string[] = []) {
  return parent.children.flatMap((child): Element[] => {
    if (typeof child === "string" || skipped.includes(child.name)) return [];
    return isWanted(child) ? [child] : find(child, isWanted, skipped);
  });
}

const named = (names: string[]) => ({ name }: Element): boolean => names.includes(name);
const categoryOf = ({ name, attributes }: Element): string => attributes.type ?? name;
const languageOf = ({ attributes }: Element) => attributes["xml:lang"] ?? attributes.lang;

function notesOf(section: Element): string[] {
  const isNote = (each: Element): boolean =>
    TELLING.test(categoryOf(each)) || TRANSLATABLE.test(categoryOf(each));
  return find(section, isNote, [...LANGUAGES, ...TERMS, "termCompList"]).map((note) => {
    const value = segmentText(note).trim();
    if (TELLING.test(categoryOf(note))) return value.replace(/Term(?:-admn-sts)?$/, "");
    return /^(?:no|false)$/i.test(value) ? "do not translate" : "";
  });
}

function readConcept(concept: Element, [root]: Element[]): TaggedUnit<Synonym[]>[] {
  const shared = notesOf(concept);
  const texts = find(concept, named(LANGUAGES)).flatMap((section): [string, Synonym[]][] => {
    const language = languageOf(section);
    const synonyms = find(section, named(TERMS)).flatMap((group) =>
      find(group, named(["term"])).map((term) => ({
        text: segmentText(term),
        notes: [...shared, ...notesOf(section), ...notesOf(group)],
      }))
    );
    return language && synonyms.length > 0 ? [[language, synonyms]] : [];
  });
  return [{ line: concept.line, texts, sourceLanguage: root && languageOf(root) }];
}

export const TBX: CorpusFormat<Synonym[]> = {
  name: "a TBX file",
  recognizes: (top) => ["martif", "tbx"].includes(rootOf(top)?.toLowerCase() ?? ""),
  open: (file, _, warn) => openXml(file, CONCEPTS, readConcept, warn),
};
