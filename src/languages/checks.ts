/**
 * Chooses what `check` applies to trees: the German models, or agreement by Universal Dependencies.
 */
import { valueAt } from "../model/constraints/feature_structure.ts";
import type { Lexicon } from "../model/constraints/lexicon.ts";
import { openConstraintModels, type Resources } from "../model/constraints/model.ts";
import { resourceLines } from "../model/constraints/records.ts";
import { InputError, type Location } from "../text/input_error.ts";
import type { ConlluSentence } from "../text/trees/conllu.ts";
import type { Tree } from "../text/trees/tree.ts";
import type { AgreementReport, Clash } from "./agreement.ts";
import { openAnalyser } from "./german/agreement/analyser.ts";
import { checkAgreement } from "./german/agreement/constraints.ts";
import { AGREEMENT_MODEL, type WordReadings, wordReadings } from "./german/agreement/relations.ts";
import { checkVerbs, describeProblem } from "./german/verbs/check.ts";
import { openVerbLexicon } from "./german/verbs/lexicon.ts";
import { type ConstraintTraining, type ModelName, relationsFile } from "./options.ts";
import { guessLabelStyle } from "./phrase_structure.ts";
import { scanTrees, SENTENCES_TO_GUESS_FROM } from "./treebanks.ts";
import { checkerFromModel, checkerFromText, type WordChecker } from "./universal/checker.ts";
import type { ParsedText } from "./universal/learning.ts";
import { Relations, RELATIONS_RESOURCE } from "./universal/relations.ts";
import { type Word, wordsOf } from "./universal/words.ts";

interface CheckChoices extends Pick<ConstraintTraining, "analyses" | "agreement" | "encoding"> {
  constraints: readonly ModelName[];
  learnFrom?: string;
  /** Of a model. */
  resources: Resources;
}

interface Finding extends Clash {
  model: ModelName;
  message: string;
}

/** A tree with Tiger's labels, and what it was made from, if that was CoNLL-U. */
export interface Parse {
  tree: Tree;
  sentence?: ConlluSentence;
  at: Location;
}

export interface Check {
  units: string;
  /** What to say if it finds nothing to check. */
  needs: string;
  run(parse: Parse): { checked: number; failures: Finding[] };
}

export function agreementLexicon(resources: Resources) {
  return openConstraintModels(resources).find(({ table }) => table === AGREEMENT_MODEL)?.lexicon;
}

function wordsIn({ sentence, at }: Omit<Parse, "tree">): Word[] {
  if (sentence) return wordsOf(sentence);
  throw new InputError("agreement by Universal Dependencies needs CoNLL-U", at);
}

function findingsOf({ checked, failures }: AgreementReport): ReturnType<Check["run"]> {
  const findings = failures.map((clash): Finding => {
    const message = `${clash.features.join(", ")} clash in "${clash.words.join(" ")}"`;
    return { model: "agreement", ...clash, message };
  });
  return { checked, failures: findings };
}

function universal(check: WordChecker = () => ({ checked: 0, failures: [] })): Check[] {
  return [{
    units: "groups of agreeing words",
    needs: "agreement takes a model (-f) or more parsed text with FEATS (--learn-from)",
    run: (parse) => findingsOf(check(wordsIn(parse))),
  }];
}

function sourcesOf({ agreement, analyses, encoding }: CheckChoices) {
  return { relations: relationsFile(agreement), analyses, encoding };
}

/** A model's lexicon holds only the words it was trained on, so `others` covers the rest. */
function modelReadings(lexicon: Lexicon, others: WordReadings): WordReadings {
  return (form, tag) => {
    const found = [form, form.toLowerCase()]
      .map((spelling) => lexicon.readings(spelling).filter((r) => valueAt(r, ["CAT"]) === tag))
      .find((readings) => readings.length > 0);
    return found ?? others(form, tag);
  };
}

const GERMAN_NEEDS =
  "German trees need STTS tags and Tiger labels, such as NP-SB, and other languages a model (-f) or --learn-from";

async function germanAgreement({ resources, analyses, encoding }: CheckChoices): Promise<Check> {
  const lexicon = agreementLexicon(resources);
  const analysed = wordReadings(await openAnalyser(analyses, { encoding }));
  const lookUp = lexicon ? modelReadings(lexicon, analysed) : analysed;
  const run = ({ tree }: Parse) => findingsOf(checkAgreement(tree, lookUp));
  return { units: "selector-target sets", needs: GERMAN_NEEDS, run };
}

async function germanVerbs({ analyses, encoding }: CheckChoices): Promise<Check> {
  const lexicon = await openVerbLexicon(analyses, { encoding });
  const run = ({ tree }: Parse) => {
    const clauses = checkVerbs(tree, lexicon);
    const failures = clauses.flatMap((clause): Finding[] => {
      const message = describeProblem(clause), positions = clause.positions.map((p) => p + 1);
      if (!message) return [];
      return [{ model: "verbs", words: clause.words, positions, features: ["VC"], message }];
    });
    return { checked: clauses.length, failures };
  };
  return { units: "verbal complexes", needs: GERMAN_NEEDS, run };
}

export function germanChecks(choices: CheckChoices): Promise<Check[]> {
  const openers = { agreement: germanAgreement, verbs: germanVerbs };
  return Promise.all(choices.constraints.map((name) => openers[name](choices)));
}

/** Nothing if that depends on the input. */
export async function chosenChecks(choices: CheckChoices): Promise<Check[] | undefined> {
  const { resources, learnFrom: file, encoding } = choices, stored = resources[RELATIONS_RESOURCE];
  if (!choices.constraints.includes("agreement")) return germanChecks(choices);
  if (stored) {
    const own = Relations.parse(resourceLines(stored, RELATIONS_RESOURCE), RELATIONS_RESOURCE);
    return universal(await checkerFromModel(own, agreementLexicon(resources)!, sourcesOf(choices)));
  }
  if (!file) {
    return agreementLexicon(resources) && !choices.agreement ? germanChecks(choices) : undefined;
  }
  const sentences: Word[][] = [];
  await scanTrees(file, (tree, line, origin) => {
    if (tree) sentences.push(wordsIn({ sentence: origin?.sentence, at: { file, line } }));
  }, { encoding, style: "penn" });
  return universal(await checkerFromText((visit) => sentences.forEach(visit), sourcesOf(choices)));
}

/**
 * For an input of CoNLL-U that is all there is to learn from. A short one may be German without
 * showing it.
 */
export async function checksFromInput(parses: Parse[], choices: CheckChoices): Promise<Check[]> {
  const first = parses.slice(0, SENTENCES_TO_GUESS_FROM).flatMap(({ sentence }) => sentence ?? []);
  if (!choices.agreement && guessLabelStyle(first) === "tiger") return germanChecks(choices);
  const sentences = parses.map(wordsIn), parsed: ParsedText = (visit) => sentences.forEach(visit);
  const sources = { ...sourcesOf(choices), mayHaveErrors: true };
  const shows = choices.agreement || await checkerFromText(parsed, { mayHaveErrors: true });
  return shows ? universal(await checkerFromText(parsed, sources)) : germanChecks(choices);
}
