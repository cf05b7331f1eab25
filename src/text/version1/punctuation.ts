const REPLACEMENTS: [RegExp, string][] = [
  [/[\u00ad\u200b\u2060\ufeff]/g, ""],
  [/[\p{Cc}\s]+/gu, " "],
  [/[‘’‚‛‹›`´]/g, "'"],
  [/[„“”‟«»]|''/g, '"'],
  [/ ?— ?| – /g, " - "],
  [/[‐‑‒–−]/g, "-"],
  [/…/g, "..."],
];

/** Gives each quotation mark, dash, space and accented letter one spelling. */
export function normalizePunctuation(text: string): string {
  for (const [pattern, replacement] of REPLACEMENTS) text = text.replace(pattern, replacement);
  return text.normalize("NFC").trim();
}
