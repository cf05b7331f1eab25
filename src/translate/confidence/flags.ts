/** What a reviewer should look at in a translation. */

const FLAG_NAMES = {
  "negation-gained": "negation gained",
  "negation-lost": "negation lost",
  "number-changed": "number changed",
  guessed: "guessed",
  copied: "copied",
} as const;

/** A reason to check a translation. */
export interface Flag {
  /** What happened. */
  kind: keyof typeof FLAG_NAMES;
  /** The words of the sentence that it concerns, if any. */
  source: string[];
  /** The words of the translation that it concerns, if any. */
  target: string[];
}

function wordsText({ source, target }: Flag): string {
  return [...new Set([source, target].map((words) => words.join(" ")).filter(Boolean))].join(" → ");
}

/** Such as `guessed: Hündchen → dog`. */
export function flagText(flag: Flag): string {
  return flagTexts([flag])[0];
}

/** One text for each kind, such as `copied: Igel, Zoë`. */
export function flagTexts(flags: Flag[]): string[] {
  return Array.from(
    Map.groupBy(flags, ({ kind }) => kind),
    ([kind, own]) => `${FLAG_NAMES[kind]}: ${own.map(wordsText).join(", ")}`,
  );
}
