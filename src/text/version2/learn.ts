/** Learns how a language is written from its side of the corpus. */
import { cached, count } from "../../maps.ts";
import type { Tick } from "../../progress.ts";
import { countCompoundParts } from "../compounds.ts";
import type { Conventions } from "../conventions.ts";
import {
  isAllUpper,
  looksLike,
  sentenceStarts,
  startsLower,
  startsUpper,
  Truecaser,
} from "./casing.ts";
import { foldPunctuation, spellingsIn } from "./punctuation.ts";
import { Scanner, segment } from "./scanner.ts";
import type { SideSettings, Spellings, Splitting } from "./settings.ts";
import { Side } from "./side.ts";
import { type SourceWord, UNSPACED_LETTER, ZERO_WIDTH_SPACE } from "./words.ts";

/** A rarer word with hyphens is split at them, so that its parts are known. */
const LEAST_HYPHENATED = 3;
/**
 * A compound that is this frequent has rules of its own, and often a meaning that its parts lack.
 */
const WHOLE_FROM = 10;
/** This many lines, spread over the text, tell how it is spaced. */
const SAMPLE_LINES = 2000;

type Counts = Map<string, number>;

/** The most frequent first. */
const ranked = (counts: Counts): [string, number][] => [...counts].sort((a, b) => b[1] - a[1]);

/**
 * The apostrophe goes with the side that has fewer different words, or failing that shorter ones.
 */
function elides(lines: readonly string[]): boolean {
  const sides = [new Set<string>(), new Set<string>()];
  for (const line of lines.filter((line) => /['’]/.test(line))) {
    for (const match of line.toLowerCase().matchAll(/(?<!\p{L})(\p{L}{1,40})['’](\p{L}+)/gu)) {
      sides.forEach((side, i) => side.add(match[i + 1]));
    }
  }
  const [before, after] = sides.map((side) => [...side].join(" ").length);
  return before < after;
}

function frequentHyphenated(lines: readonly string[]): string[] {
  const counts: Counts = new Map();
  for (const line of lines.filter((line) => line.includes("-"))) {
    const words = line.toLowerCase().match(/[\p{L}\p{N}\p{M}-]+/gu) ?? [];
    for (const word of words) if (/.-./.test(word)) count(counts, word);
  }
  return ranked(counts).filter(([, count]) => count >= LEAST_HYPHENATED).map(([word]) => word);
}

/** Nothing if the text is mostly in scripts with spaces, or was segmented with spaces. */
function wordGap(lines: readonly string[]): string | undefined {
  const step = Math.ceil(lines.length / SAMPLE_LINES);
  const sample = lines.filter((_, at) => at % step === 0).join("\n");
  const runs = sample.match(new RegExp(`[${UNSPACED_LETTER}]{1,2000}`, "gv")) ?? [];
  const matches = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const unspacedWords = runs.flatMap(segment).length, joined = unspacedWords - runs.length;
  if (unspacedWords <= matches(new RegExp(`[[\\p{L}\\p{M}]--${UNSPACED_LETTER}]+`, "gv"))) {
    return undefined;
  }
  const parted = (gap: string): number =>
    matches(new RegExp(`${UNSPACED_LETTER}${gap}(?=${UNSPACED_LETTER})`, "gv"));
  const [invisible, spaced] = [parted(ZERO_WIDTH_SPACE), parted(" ")];
  if (spaced > Math.max(joined, invisible)) return undefined;
  return invisible > joined ? ZERO_WIDTH_SPACE : "";
}

class CaseCounts {
  readonly #inside: Counts = new Map();
  readonly #opening = new Set<string>();
  /** How many words begin in lower case, and how many with a capital. */
  readonly #shapes = { opening: [0, 0], inside: [0, 0] };
  /** The lines that look like one. */
  readonly #headlines: SourceWord[][] = [];

  add(words: SourceWord[]): void {
    const starts = new Set(sentenceStarts(words)), style = looksLike(words);
    if (style === "headline") this.#headlines.push(words);
    words.forEach(({ kind, text }, at) => {
      if (kind !== "word" || text.toLowerCase() === text.toUpperCase()) return;
      const isUpper = startsUpper(text), place = starts.has(at) ? "opening" : "inside";
      if ((style === "plain" || place === "opening") && (isUpper || startsLower(text))) {
        this.#shapes[place][Number(isUpper)]++;
      }
      if (style === "capitals") this.#opening.add(text.toLowerCase());
      else if (isUpper && (place === "opening" || (style === "headline" && !isAllUpper(text)))) {
        this.#opening.add(text);
      } else count(this.#inside, text);
    });
  }

  settings(language: string): Pick<SideSettings, "forms" | "openers" | "capitals"> {
    const forms = ranked(this.#inside).map(([form]) => form);
    const known = new Set(forms.map((form) => form.toLowerCase()));
    const openers = [...this.#opening].filter((form) =>
      known.size < known.add(form.toLowerCase()).size
    );
    const share = ([own, other]: number[]): number => own / (own + other || 1);
    const truecaser = new Truecaser({ forms, openers, language });
    const headlines = this.#headlines.filter((words) => truecaser.styleOf(words) === "headline");
    // Where no sentence shows it, as in a script without case, a borrowed word takes a capital.
    const opening = 1 - share(this.#shapes.opening);
    const inside = share(this.#shapes.inside.toReversed());
    return { forms, openers, capitals: { opening, inside, headlines: headlines.length } };
  }
}

function shares(counts: Map<string, Counts>): Spellings {
  return Object.fromEntries([...counts].map(([key, spellings]) => {
    const total = spellings.values().reduce((sum, count) => sum + count, 0);
    return [key, ranked(spellings).map(([spelling, count]) => [spelling, count / total])];
  }));
}

export function learnSide(
  lines: readonly string[],
  language: string,
  conventions: Conventions,
  splitsCompounds: boolean = false,
  tick?: Tick,
): SideSettings {
  const splitting: Splitting = {
    ...conventions,
    elides: elides(lines),
    hyphenated: frequentHyphenated(lines),
    wordGap: wordGap(lines),
  };
  const scanner = new Scanner(splitting),
    cases = new CaseCounts(),
    spellings = new Map<string, Counts>();
  for (const [at, line] of lines.entries()) {
    tick?.(at);
    const { words } = scanner.scan([line]);
    foldPunctuation(words);
    cases.add(words);
    for (const [key, spelling] of spellingsIn(words)) {
      count(cached(spellings, key, () => new Map()), spelling);
    }
  }
  const settings = {
    ...splitting,
    language,
    ...cases.settings(language),
    spellings: shares(spellings),
  };
  if (!splitsCompounds) return settings;
  const unsplit = new Side(settings);
  return {
    ...settings,
    wholeFrom: WHOLE_FROM,
    compoundParts: countCompoundParts(lines.values().map((line) => unsplit.encode([line]).tokens)),
  };
}
