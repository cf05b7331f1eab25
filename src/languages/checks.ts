/**
 * Chooses what `check` applies to trees: the German models, or agreement by Universal Dependencies.
 */
import { openConstraintModels, type Resources } from "../model/constraints/model.ts";
import { resourceLines } from "../model/constraints/records.ts";
import { InputError, type Location } from "../text/input_error.ts";
import type { ConlluSentence } from "../text/trees/conllu.ts";
import type { Tree } from "../text/trees/tree.ts";
import { AGREEMENT_MODEL } from "./german/agreement/relations.ts";
import { CHECKERS, clashFinding, type Finding, type ModelName } from "./german/check.ts";
import { relationsFile } from "./options.ts";
import { guessLabelStyle } from "./phrase_structure.ts";
import { scanTrees, SENTENCES_TO_GUESS_FROM } from "./treebanks.ts";
import { checkerFromModel, checkerFromText, type WordChecker } from "./universal/checker.ts";
import type { ParsedText } from "./universal/learning.ts";
import { Relations, RELATIONS_RESOURCE } from "./universal/relations.ts";
import { type Word, wordsOf } from "./universal/words.ts";

export interface CheckChoices {
  constraints: readonly ModelName[];
  analyses?: string;
  agreement?: string;
  learnFrom?: string;
  encoding?: string;
  /** Of a model. */
  resources: Resources;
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

function universal(check?: WordChecker): Check[] {
  return [{
    units: "groups of agreeing words",
    needs: "agreement takes a model (-f) or more parsed text with FEATS (--learn-from)",
    run(parse) {
      const words = wordsIn(parse),
        { checked, failures } = check?.(words) ?? { checked: 0, failures: [] };
      return { checked, failures: failures.map(clashFinding) };
    },
  }];
}

function sourcesOf({ agreement, analyses, encoding }: CheckChoices) {
  return { relations: relationsFile(agreement), analyses, encoding };
}

export function germanChecks(choices: CheckChoices): Promise<Check[]> {
  const lexicon = agreementLexicon(choices.resources);
  return Promise.all(choices.constraints.map(async (name) => {
    const check = await CHECKERS[name].open({ ...choices, lexicon });
    const needs =
      "German trees need STTS tags and Tiger labels, such as NP-SB, and other languages a model (-f) or --learn-from";
    return { units: CHECKERS[name].units, needs, run: ({ tree }: Parse) => check(tree) };
  }));
}

/** Nothing if that depends on the input. */
export async function chosenChecks(choices: CheckChoices): Promise<Check[] | undefined> {
  const { resources, learnFrom: file, encoding } = choices, stored = resources[RELATIONS_RESOURCE];
  if (!choices.constraints.includes("agreement")) return germanChecks(choices);
  if (stored) {
    const relations = Relations.parse(
      resourceLines(stored, RELATIONS_RESOURCE),
      RELATIONS_RESOURCE,
    );
    return universal(
      await checkerFromModel(relations, agreementLexicon(resources)!, sourcesOf(choices)),
    );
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

/** Whether the first parses of an input show that the German models serve it. */
function showsGerman(parses: Parse[], { agreement }: CheckChoices): boolean {
  const sentences = parses.slice(0, SENTENCES_TO_GUESS_FROM).flatMap(({ sentence }) =>
    sentence ?? []
  );
  return !agreement && guessLabelStyle(sentences) === "tiger";
}

/**
 * For an input of CoNLL-U that is all there is to learn from. A short one may be German without
 * showing it.
 */
export async function checksFromInput(parses: Parse[], choices: CheckChoices): Promise<Check[]> {
  if (showsGerman(parses, choices)) return germanChecks(choices);
  const sentences = parses.map(wordsIn), parsed: ParsedText = (visit) => sentences.forEach(visit);
  const sources = { ...sourcesOf(choices), mayHaveErrors: true };
  const shows = choices.agreement || await checkerFromText(parsed, { mayHaveErrors: true });
  return shows ? universal(await checkerFromText(parsed, sources)) : germanChecks(choices);
}
