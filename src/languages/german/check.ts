/** Finds failures of agreement and of verbal complexes in German trees. */
import { valueAt } from "../../model/constraints/feature_structure.ts";
import type { Lexicon } from "../../model/constraints/lexicon.ts";
import type { Tree } from "../../text/trees/tree.ts";
import { openAnalyser } from "./agreement/analyser.ts";
import { type AgreementFailure, checkAgreement } from "./agreement/check.ts";
import { type WordReadings, wordReadings } from "./agreement/relations.ts";
import { checkVerbs, describeProblem } from "./verbs/check.ts";
import { openVerbLexicon } from "./verbs/open_lexicon.ts";

export interface CheckOptions {
  /** A model's agreement lexicon, which comes before the analyses. */
  lexicon?: Lexicon;
  analyses?: string;
  encoding?: string;
}

export interface Finding {
  model: ModelName;
  words: string[];
  /** Counted from 1. */
  positions: number[];
  features: string[];
  message: string;
}

type Checker = (tree: Tree) => { checked: number; failures: Finding[] };
export type ModelName = "agreement" | "verbs";

/** A model's lexicon holds only the words it was trained on, so `others` covers the rest. */
function modelReadings(lexicon: Lexicon, others: WordReadings): WordReadings {
  return (form, tag) => {
    const found = [form, form.toLowerCase()]
      .map((spelling) => lexicon.readings(spelling).filter((r) => valueAt(r, ["CAT"]) === tag))
      .find((readings) => readings.length > 0);
    return found ?? others(form, tag);
  };
}

export function clashFinding(failure: AgreementFailure): Finding {
  const message = `${failure.features.join(", ")} clash in "${failure.words.join(" ")}"`;
  return { model: "agreement", ...failure, message };
}

async function agreementChecker({ lexicon, analyses, encoding }: CheckOptions): Promise<Checker> {
  const analysed = wordReadings(await openAnalyser(analyses, { encoding }));
  const lookUp = lexicon ? modelReadings(lexicon, analysed) : analysed;
  return (tree) => {
    const { checked, failures } = checkAgreement(tree, lookUp);
    return { checked, failures: failures.map(clashFinding) };
  };
}

async function verbChecker({ analyses, encoding }: CheckOptions): Promise<Checker> {
  const lexicon = await openVerbLexicon(analyses, { encoding });
  return (tree) => {
    const clauses = checkVerbs(tree, lexicon);
    const failures = clauses.flatMap((clause): Finding[] => {
      const message = describeProblem(clause), positions = clause.positions.map((p) => p + 1);
      return message
        ? [{ model: "verbs", words: clause.words, positions, features: ["VC"], message }]
        : [];
    });
    return { checked: clauses.length, failures };
  };
}

export const CHECKERS = {
  agreement: { open: agreementChecker, units: "selector-target sets" },
  verbs: { open: verbChecker, units: "verbal complexes" },
};
