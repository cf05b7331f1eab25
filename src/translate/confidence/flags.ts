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

/** Such as `guessed: Hündchen → dog`. */
export function flagText({ kind, source, target }: Flag): string {
  const sides = new Set([source, target].map((words) => words.join(" ")).filter(Boolean));
  return `${FLAG_NAMES[kind]}: ${[...sides].join(" → ")}`;
}
