/** Learns a language's format from the numbers in its text. */
import { cached, count, ranked } from "../../maps.ts";
import { GROUPED, NUMERALS, valueOf } from "./numbers.ts";
import type { NumberFormat } from "./settings.ts";
import type { Word } from "./words.ts";

/** A format needs this many times the evidence of the other. */
const SETTLED = 2;
/** Sections and versions have a stop in any language, so such a number says little. */
const WEIGHT_OF_STOP = 0.1;

export class NumberCounts {
  /** By numeral, its count after each word. */
  readonly #numerals = new Map<string, Map<string, number>>();

  add(words: readonly Word[]): void {
    words.forEach(({ kind, text }, at) => {
      for (const numeral of kind === "number" && text.match(NUMERALS) || []) {
        const before = words[at - 1]?.kind === "word" ? words[at - 1].text.toLowerCase() : "";
        count(cached(this.#numerals, numeral, () => new Map()), before);
      }
    });
  }

  /** Nothing if neither the text nor the language's code tells it. */
  format(language: string): NumberFormat | undefined {
    const usual = usualFormat(language), decimal = this.#decimal() ?? usual?.decimal;
    if (!decimal) return;
    const groups = new Map<string, number>(), labels = new Map<string, number>();
    for (const [numeral, befores] of this.#numerals) {
      const value = valueOf(numeral, { decimal });
      if (value?.isGrouped) count(groups, /\P{Nd}/u.exec(numeral)![0]);
      for (const [word, times] of befores) count(labels, word, value ? -times : times);
    }
    // A space is the one mark between thousands that no reader takes for a decimal one.
    const group = ranked(groups)[0]?.[0] ??
      (usual?.decimal === decimal ? usual.group : decimal === "." ? "," : "\u00a0");
    return {
      decimal,
      group,
      labels: [...labels].filter(([word, excess]) => word && excess > 0).map(([word]) => word),
    };
  }

  #decimal(): string | undefined {
    const numerals = [...this.#numerals.keys()];
    const [[stops, afterStop], [commas, afterComma]] = [".", ","].map((mark) => {
      const having = numerals.filter((each) => each.includes(mark));
      const others = having.filter((each) => !GROUPED.test(each));
      const fractions = others.filter((each) => valueOf(each, { decimal: mark }));
      return [having.length - others.length, fractions.length];
    });
    // Where one mark is often decimal, three digits after it are no sign of thousands.
    const forComma = afterComma + Math.max(stops - afterStop, 0);
    const forStop = WEIGHT_OF_STOP * afterStop + Math.max(commas - afterComma, 0);
    if (forComma > SETTLED * forStop) return ",";
    if (forStop + (1 - WEIGHT_OF_STOP) * afterStop > SETTLED * forComma) return ".";
  }
}

function usualFormat(language: string): Omit<NumberFormat, "labels"> | undefined {
  if (Intl.NumberFormat.supportedLocalesOf(language).length === 0) return;
  const parts = new Intl.NumberFormat(language, { numberingSystem: "latn" }).formatToParts(12345.6);
  const [decimal, group] = ["decimal", "group"].map((wanted) =>
    parts.find(({ type }) => type === wanted)!.value
  );
  return { decimal, group };
}
