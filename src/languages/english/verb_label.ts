import type { TaggedWord } from "../../model/constraints/language.ts";

const AUXILIARIES = new Set(
  `am is are was were be been being 's 're 'm has have had having 've 'd do does did
   get gets got`.split(/\s+/),
);

/**
 * The labels of a source verbal complex, from the most telling to the most frequent:
 * `is_closed_VBZ_VBN`, then `is_*_VBZ_VBN`, then `VBZ_VBN`. The middle one keeps the auxiliaries
 * and modals, since tags alone cannot tell "has closed" from "is closed".
 */
export function verbLabels(verbs: TaggedWord[]): string[] {
  const words = verbs.map(({ word }) =>
    word.toLowerCase().replace(/&apos;|’/g, "'").replace(/[￭␣]/g, "")
  );
  const tags = verbs.map(({ tag }) => tag);
  const auxiliaries = words.map((word, i) =>
    tags[i] === "MD" || AUXILIARIES.has(word) ? word : "*"
  );
  const labels = [[...words, ...tags], [...auxiliaries, ...tags], tags];
  return [...new Set(labels.map((parts) => parts.join("_").replace(/\s/g, "_")))];
}
