/**
 * A small corpus shows few of a word's forms, so a failed check may have no right form to choose.
 * Each rule that writes a single word is therefore copied with that word's other inflections. A
 * sparse feature marks the copies, and tuning sets what they cost.
 */
import { scanText, splitTokens } from "../../../text/lines.ts";
import { INFLECTED, SCORES, SOURCE, TARGET, withFeature } from "../../rule_features.ts";
import { categoryOf, takesPart } from "./tags.ts";

/** The place of p(target | source) among the scores. */
const DIRECT = 2;
const ONE_WORD = /^[^|]+ \|\|\| \S+ \[\S+\] \|\|\|/;

export interface Inflector {
  /** The tag of a word whose rule has a phrase's label. */
  usualTag(word: string): string | undefined;
  otherForms(word: string, tag: string): string[];
}

/** The lines to add to a rule table. Each has the scores of the likeliest rule that gives its form. */
export async function inflectedRules(ruleTable: string, inflector: Inflector): Promise<string[]> {
  const seen = new Set<string>(), best = new Map<string, { line: string; score: number }>();
  await scanText(ruleTable, (line) => {
    if (!ONE_WORD.test(line)) return;
    const fields = line.split("|||"), [word, lhs] = splitTokens(fields[TARGET]);
    const label = categoryOf(lhs.slice(1, -1));
    const tag = takesPart(label) ? label : inflector.usualTag(word);
    const score = Number(splitTokens(fields[SCORES])[DIRECT]);
    seen.add(fields[SOURCE] + fields[TARGET]);
    for (const form of tag ? inflector.otherForms(word, tag) : []) {
      const copy = withFeature(fields.with(TARGET, ` ${form} ${lhs} `), INFLECTED, 1);
      const key = copy[SOURCE] + copy[TARGET];
      if (score > (best.get(key)?.score ?? 0)) best.set(key, { line: copy.join("|||"), score });
    }
  });
  return [...best].filter(([key]) => !seen.has(key)).map(([, { line }]) => line);
}
