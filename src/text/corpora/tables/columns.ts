/** Finds a table's header and its columns of text, from its first rows. */
import { baseLanguage, knownTag, languageCalled, standardTag } from "../language_tags.ts";

export const mostOf = <Item>(items: Item[], holds: (item: Item) => boolean): boolean =>
  2 * items.filter(holds).length > items.length;

/** Numbers, dates and links; addresses; hashes; keys such as `s12` or `menu_open`. */
const DATA = [
  /^(?:\P{L}*|[-+\d.,e\s]*|\d{4}-\d\d-\d\dT\S+)$/u,
  /^(?:\w+:\/\/\S+|\S+@\S+\.\w+)$/,
  /^[\da-f]{16,}$/,
  /^(?=.*(?:\d|_|[a-z]\.[a-z]))[\w.:/#-]+$/,
];

export const holdsData = (cells: string[]): boolean =>
  mostOf(cells, (cell) => DATA.some((pattern) => pattern.test(cell)));

/** The columns that hold neither data nor a few labels, such as a deck's name or a language. */
export function textColumns(rows: string[][], candidates: number[]): number[] {
  const cellsOf = (at: number): string[] => rows.map((row) => row[at]).filter(Boolean);
  const filled = candidates.filter((at) => cellsOf(at).length > 0);
  if (filled.length <= 2) return candidates.length === 2 ? candidates : filled;
  const worded = filled.filter((at) => !holdsData(cellsOf(at)));
  const variety = (at: number): number => new Set(cellsOf(at)).size;
  // A side may repeat its sentences too, each with another translation, but not so often.
  const usual = worded.map(variety).sort((a, b) => b - a)[1];
  const holdsLabels = (at: number): boolean => {
    const areSentences = mostOf(cellsOf(at), (cell) => /\p{Term}$/u.test(cell));
    return variety(at) * (areSentences && variety(at) > 1 ? 8 : 2) <= usual;
  };
  return worded.filter((at) => !holdsLabels(at));
}

export interface Heading {
  language?: string;
  /** 0 for the source, 1 for the target. */
  side?: number;
}

const SIDE_WORDS = [
  /^(?:source|src|original|input|front|msgid)$/i,
  /^(?:target|tgt|trg|translation|translated|output|reference|back|msgstr)$/i,
];
const TEXT_WORDS = /^(?:text|sentence|segment|string|phrase|word|term)s?$/i;

/** Reads `de`, `deu_Latn`, `German` or `English US`. */
function languageIn(words: string[], isSpaced: boolean, languages: string[]): string | undefined {
  const [name, ...variety] = words;
  const isSubtag = (word: string): boolean => /^(?:[A-Za-z]{2}|[A-Z][a-z]{3}|\d{3})$/.test(word);
  if (!variety.every(isSubtag)) return languageCalled(words.join(" "), languages);
  // `de la` and `My Name` are no tags.
  const code = languageCalled(name, languages) ?? (isSpaced && variety.length > 0 ? "" : name);
  return knownTag([code, ...variety].join("-"), languages);
}

/** Reads `de`, `Translation`, `Source (en-GB)` or `text_deu`. Nothing for any other cell. */
function headingOf(cell: string, languages: string[]): Heading | undefined {
  const words = cell.split(/[\s_():[\]]+/).filter(Boolean);
  if (words.length === 0 || words.length > 4) return undefined;
  const side = SIDE_WORDS.findIndex((pattern) => words.some((word) => pattern.test(word)));
  const rest = words.filter((word) =>
    ![...SIDE_WORDS, TEXT_WORDS].some((known) => known.test(word))
  );
  if (rest.length === 0) return { side: Math.max(side, 0) };
  // The brackets of `Chinese (Traditional)` may hold anything.
  const language = languageIn(rest, cell.includes(rest.join(" ")), languages) ??
    (cell.endsWith(")") ? languageCalled(rest[0], languages) : undefined);
  return language ? { language, side: side < 0 ? undefined : side } : undefined;
}

/**
 * The headings of a row's columns of text, if it is a header. Many short words are codes too, as
 * `cat` and `kat` are. So a row needs more to show for it unless it is the first, above sentences.
 */
export function headingsOf(
  cells: string[],
  languages: string[],
  standsOut: boolean,
): (Heading | undefined)[] | undefined {
  const read = (languages: string[]) => cells.map((cell) => headingOf(cell, languages));
  const found = read(languages).flatMap((heading) => heading?.language ?? []);
  const headings = read([...languages, ...found]),
    named = cells.filter((_, at) => headings[at]?.language);
  const isAsked = found.some((tag) => languages.map(baseLanguage).includes(baseLanguage(tag)));
  const kinds = new Set(headings.flatMap((heading) => heading?.language ?? heading?.side ?? []));
  if (kinds.size >= 2) {
    const mayBeWords = named.length > 0 && named.every((cell) => /^\w{3}$/.test(cell));
    return standsOut || isAsked || !mayBeWords ? headings : undefined;
  }
  if (!standsOut || named.length !== 1) return undefined;
  // Small languages have codes and names that no list here knows.
  if (cells.every((cell) => /^[a-z]{2,3}$/.test(cell))) {
    return cells.map((cell) => ({ language: standardTag(cell) }));
  }
  const areLabels = cells.every((cell) => /^[\p{L}\p{M}\w'-]+(?: [\p{L}\p{M}]+)?$/u.test(cell));
  return areLabels && (isAsked || !/^\w{2,3}(?: |$)/.test(named[0])) ? headings : undefined;
}
