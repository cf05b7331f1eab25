import { cached, count } from "../../../maps.ts";
import { formatAdjacency } from "../../../model/constraints/adjacency.ts";
import { formatStructure, valueAt } from "../../../model/constraints/feature_structure.ts";
import { Lexicon } from "../../../model/constraints/lexicon.ts";
import { resourceName, type ResourcePart } from "../../../model/constraints/model.ts";
import { formatCaseTable } from "../../../model/constraints/tables.ts";
import { Numbering } from "../../../model/constraints/value_sets.ts";
import { OTHER_WORDS } from "../../../model/lm/word_classes.ts";
import { writeAtomically } from "../../../text/files.ts";
import { writeLines } from "../../../text/line_files.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../text/trees/match_leaves.ts";
import { preterminals, type Tree } from "../../../text/trees/tree.ts";
import { type Coverage, emptyCoverage, reportCoverage } from "../../agreement.ts";
import type { ConstraintTraining, Store } from "../../options.ts";
import { scanTrees } from "../../treebanks.ts";
import { entryOf, learnAdjacency, ROLES_BY_TAG } from "./adjacent_words.ts";
import { openAnalyser } from "./analyser.ts";
import { CaseCounter, caseProbabilities, predominantCases } from "./case_frequencies.ts";
import { SELECTION_TABLE } from "./constraints.ts";
import { inflectedRules, otherForms } from "./inflected_rules.ts";
import type { Analyser } from "./inflection.ts";
import { tagOf, wordOf } from "./phrase_members.ts";
import {
  ADJACENT_RELATIONS,
  AGREEMENT_MODEL,
  RELATIONS,
  type WordReadings,
  wordReadings,
} from "./relations.ts";
import { type SelectorTargetSet, SelectorTargetSets } from "./selector_target_sets.ts";
import { FINITE_VERBS, PREPOSITIONS, takesPart } from "./tags.ts";

/** So many of the commonest words are each a class, unless they have one of the open tags. */
const COMMON_WORDS = 100;
const OPEN_TAGS = ["NN", "NE", "ADJA"];
/** A word that the corpus lacks is copied from the source, and is most often a name. */
const CLASS_OF_UNKNOWN_WORDS = "NE";

/**
 * The classes of a language model over tags and inflections. It prefers what no constraint demands,
 * such as the genitive after a noun, or a verb in the number of a subject that was only glued to it.
 */
function wordClassifier(lookUp: WordReadings): (word: string, tag: string) => string {
  const numbering = new Numbering(), known = new Map<unknown, number>();
  return (word, tag) => {
    if (tag === CLASS_OF_UNKNOWN_WORDS || !takesPart(tag)) return tag;
    const readings = lookUp(word, tag);
    const identify = (): number => numbering.id(readings.map(formatStructure).sort().join());
    return `${tag}.${cached(known, readings, identify)}`;
  };
}

function commonest(counts: Iterable<[string, number]>): string[] {
  return [...counts].sort(([, a], [, b]) => b - a).map(([name]) => name);
}

/** Only a word that the analyser knows constrains anything. */
function addCoverage({ phrases }: Coverage, set: SelectorTargetSet, lookUp: WordReadings): void {
  const isKnown = (node: Tree) => valueAt(lookUp(wordOf(node), tagOf(node))[0], ["INFL"]);
  const tags = set.members.filter(isKnown).map(tagOf);
  const nominal = tags.filter((tag) => !FINITE_VERBS.has(tag));
  if (nominal.length > 0 && nominal.length < tags.length) phrases.subjects++;
  if (nominal.length < 2) return;
  const hasPreposition = nominal.some((tag) => PREPOSITIONS.has(tag));
  phrases[hasPreposition ? "prepositional phrases" : "noun phrases"]++;
}

async function surveyTrees(file: string, sentences: string[], analyser: Analyser) {
  const lookUp = wordReadings(analyser), counter = new CaseCounter(lookUp);
  const tagCounts = new Map<string, Map<string, number>>(), coverage = emptyCoverage();
  let sentence = 0;
  await scanTrees(file, (tree) => {
    // The lexicon must spell a word as the rules do. Extraction reports the trees that do not fit.
    const tokens = splitTokens(sentences[sentence++] ?? "");
    coverage.words += tokens.length;
    if (!tree || leafMismatch(tree, tokens)) return;
    respellLeaves(tree, tokens);
    for (const node of preterminals(tree)) {
      count(cached(tagCounts, wordOf(node), () => new Map()), tagOf(node));
    }
    for (const set of new SelectorTargetSets(tree).sets) {
      counter.add(set);
      addCoverage(coverage, set, lookUp);
    }
  }, { style: "tiger" });
  return { tagCounts, coverage, cases: counter.table() };
}

/** Learns the lexicons and the case frequencies from tokenised German text and its trees. */
export async function trainAgreement(training: ConstraintTraining, store: Store) {
  const { target, targetTrees, encoding, out, relations = RELATIONS, caseThreshold = 0.95 } =
    training;
  const analyser = await openAnalyser(training.analyses, { encoding });
  const sentences = await readLines(target);
  const { tagCounts, coverage, cases } = await surveyTrees(targetTrees, sentences, analyser);
  const lookUp = wordReadings(analyser, relations), lexicon = new Lexicon();
  const enter = (word: string, tag: string): void =>
    lookUp(word, tag).forEach((reading) => lexicon.add(word, reading));
  const tagsWithRole = new Map<string, string>(), wordCounts = new Map<string, number>();
  for (const [word, counts] of tagCounts) {
    for (const [tag, times] of counts) {
      count(wordCounts, word, times);
      if (takesPart(tag)) enter(word, tag);
    }
    const tag = commonest(counts).find((tag) => ROLES_BY_TAG.has(tag));
    if (tag) tagsWithRole.set(word, tag);
  }
  const adjacency = learnAdjacency(sentences.values().map(splitTokens), tagsWithRole, analyser);
  const classOf = wordClassifier(lookUp), classes = new Map<string, string>();
  commonest(wordCounts).forEach((word, rank) => {
    const [tag] = commonest(tagCounts.get(word)!);
    const isOwnClass = rank < COMMON_WORDS && !OPEN_TAGS.includes(tag);
    classes.set(word, isOwnClass ? `${tag}:${word}` : classOf(word, tag));
  });

  /** The forms that it gives go into the lexicons and the classes. */
  const enterOthers = (word: string, tag: string): string[] => {
    const forms = otherForms(word, tag, analyser);
    for (const form of forms) {
      enter(form, tag);
      cached(classes, form, () => classOf(form, tag));
      const entry = !tagCounts.has(form) && entryOf(form, tag, analyser);
      if (entry) adjacency.words.set(form, entry);
    }
    return forms;
  };
  reportCoverage(coverage, true, training.report);
  await writeAtomically(`${out}/agreement.cases`, formatCaseTable(cases));

  const storePart = (part: ResourcePart, text: string): Promise<void> =>
    store(`agreement.${part}`, text, resourceName(AGREEMENT_MODEL, part));
  const afterExtraction = async (ruleTable: string) => {
    const known = new Map<string, string[]>();
    const formsOf = (word: string, tag: string): string[] =>
      cached(known, `${tag} ${word}`, () => enterOthers(word, tag));
    const rules = await inflectedRules(ruleTable, tagsWithRole, formsOf);
    await Deno.writeTextFile(ruleTable, rules.map((line) => `${line}\n`).join(""), {
      append: true,
    });
    // The inflected rules have added their words to these.
    await storePart("lexicon", lexicon.format());
    await storePart("selection", SELECTION_TABLE);
    if (ADJACENT_RELATIONS.every((relation) => relations.includes(relation))) {
      await storePart("adjacency", formatAdjacency(adjacency));
    }
    const wordClasses = "agreement.classes";
    const rows = [[OTHER_WORDS, CLASS_OF_UNKNOWN_WORDS], ...classes];
    await writeLines(`${out}/${wordClasses}`, rows.map((row) => row.join(" ")));
    return { inflectedRules: rules.length, wordClasses };
  };
  const demanded = caseThreshold === "probabilities"
    ? caseProbabilities(cases)
    : predominantCases(cases, caseThreshold);
  return { options: { relations, cases: demanded }, afterExtraction };
}
