import { cached, count } from "../../../maps.ts";
import type { AdjacencyLexicon } from "../../../model/constraints/adjacency.ts";
import { valueAt } from "../../../model/constraints/feature_structure.ts";
import { Lexicon } from "../../../model/constraints/lexicon.ts";
import type { CaseTable } from "../../../model/constraints/tables.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../text/trees/match_leaves.ts";
import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import { type Coverage, emptyCoverage } from "../../coverage.ts";
import { scanTrees } from "../../treebanks.ts";
import { entryOf, hasRole, learnAdjacency } from "./adjacent_words.ts";
import { CaseCounter } from "./case_frequencies.ts";
import type { Inflector } from "./inflected_rules.ts";
import type { Analyser } from "./inflection.ts";
import { tagOf, wordOf } from "./phrase_members.ts";
import { type Relation, wordReadings } from "./relations.ts";
import { type SelectorTargetSet, SelectorTargetSets } from "./selector_target_sets.ts";
import { FINITE_VERBS, MODIFIERS, PREPOSITIONS, takesPart } from "./tags.ts";
import { WordClasses } from "./word_classes.ts";

const DECLINING = ["", "e", "em", "en", "er", "es"];
const NOUN_ENDINGS = ["", "n", "s", "es", "en"];
/** Forms that share no stem. */
const IRREGULAR = ["der die das des dem den", "im ins", "am ans", "zum zur"]
  .map((forms) => forms.split(" "));

function withEndings(form: string, endings: string[]): string[] {
  return endings.filter((ending) => form.endsWith(ending))
    .map((ending) => form.slice(0, form.length - ending.length))
    .flatMap((stem) => endings.map((ending) => stem + ending));
}

function candidates(form: string, tag: string): string[] {
  if (tag === "NN") return withEndings(form, NOUN_ENDINGS);
  // English marks the number of a verb except in the past, which German ends in -te and -ten.
  if (FINITE_VERBS.has(tag)) return /ten?$/.test(form) ? withEndings(form, ["te", "ten"]) : [];
  if (tag === "ADJA") return withEndings(form, DECLINING.slice(1));
  if (!MODIFIERS.has(tag)) return [];
  return IRREGULAR.find((forms) => forms.includes(form)) ?? withEndings(form, DECLINING);
}

/**
 * The other inflections that the analyser knows of a word, for when the corpus lacks the one that
 * agrees. A noun keeps its number, which is part of its meaning.
 */
function otherForms(form: string, tag: string, analyser: Analyser): string[] {
  const own = analyser(form, tag);
  const isSameWord = (other: string): boolean =>
    analyser(other, tag).some(({ number, gender }) =>
      own.some((reading) =>
        tag !== "NN" || reading.number === number && (number === "pl" || reading.gender === gender)
      )
    );
  return [...new Set(candidates(form, tag))].filter((other) => other !== form && isSameWord(other));
}

export interface AgreementModel {
  /** Holds each word of the corpus under the tags that it has there. */
  lexicon: Lexicon;
  cases: CaseTable;
  adjacency: AdjacencyLexicon;
  classes: WordClasses;
  coverage: Coverage;
  /** Enters the forms that it gives into the lexicons and the classes. */
  inflector: Inflector;
}

type TagCounts = Map<string, Map<string, number>>;

function commonest(counts: Iterable<[string, number]>): string[] {
  return [...counts].sort(([, a], [, b]) => b - a).map(([name]) => name);
}

/** Only a word that the analyser knows constrains anything. */
function addCoverage(
  { phrases }: Coverage,
  set: SelectorTargetSet,
  isKnown: (word: Tree) => boolean,
): void {
  const tags = set.members.filter(isKnown).map(tagOf);
  const nominal = tags.filter((tag) => !FINITE_VERBS.has(tag));
  if (nominal.length > 0 && nominal.length < tags.length) phrases.subjects++;
  if (nominal.length < 2) return;
  phrases[
    nominal.some((tag) => PREPOSITIONS.has(tag)) ? "prepositional phrases" : "noun phrases"
  ]++;
}

async function surveyTrees(file: string, sentences: string[], analyser: Analyser) {
  const lookUp = wordReadings(analyser), counter = new CaseCounter(lookUp);
  const tagCounts: TagCounts = new Map(), coverage = emptyCoverage();
  const isKnown = (node: Tree): boolean =>
    Boolean(valueAt(lookUp(wordOf(node), tagOf(node))[0], ["INFL"]));
  const countTags = (node: Tree): void => {
    if (!isPreterminal(node)) return node.children.forEach(countTags);
    count(cached(tagCounts, wordOf(node), () => new Map()), tagOf(node));
  };
  let sentence = 0;
  await scanTrees(file, (tree) => {
    // The lexicon must spell a word as the rules do. Extraction reports the trees that do not fit.
    const tokens = splitTokens(sentences[sentence++] ?? "");
    coverage.words += tokens.length;
    if (!tree || leafMismatch(tree, tokens)) return;
    respellLeaves(tree, tokens);
    countTags(tree);
    for (const set of new SelectorTargetSets(tree).sets) {
      counter.add(set);
      addCoverage(coverage, set, isKnown);
    }
  }, { style: "tiger" });
  return { tagCounts, coverage, cases: counter.table() };
}

/** Learns the lexicons and the case frequencies from tokenised German text and its trees. */
export async function trainAgreement(
  { target, targetTrees }: { target: string; targetTrees: string },
  analyser: Analyser,
  relations: readonly Relation[],
): Promise<AgreementModel> {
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
    const tag = commonest(counts).find(hasRole);
    if (tag) tagsWithRole.set(word, tag);
  }
  const adjacency = learnAdjacency(sentences.values().map(splitTokens), tagsWithRole, analyser);
  const classes = new WordClasses(
    commonest(wordCounts).map((word) => [word, commonest(tagCounts.get(word)!)[0]]),
    lookUp,
  );

  const enterOthers = (word: string, tag: string): string[] => {
    const forms = otherForms(word, tag, analyser);
    for (const form of forms) {
      enter(form, tag);
      classes.add(form, tag);
      const entry = !tagCounts.has(form) && entryOf(form, tag, analyser);
      if (entry) adjacency.words.set(form, entry);
    }
    return forms;
  };
  const known = new Map<string, string[]>();
  const inflector: Inflector = {
    usualTag: (word) => tagsWithRole.get(word),
    otherForms: (word, tag) => cached(known, `${tag} ${word}`, () => enterOthers(word, tag)),
  };
  return { lexicon, cases, adjacency, classes, coverage, inflector };
}
