/**
 * Writes the relations and the lexicon of a language, and prepares the constraints of its rules.
 */
import type { FeatureStructure } from "../../model/constraints/feature_structure.ts";
import { Lexicon } from "../../model/constraints/lexicon.ts";
import { resourceName } from "../../model/constraints/model.ts";
import { unescapeToken } from "../../text/escape.ts";
import { InputError } from "../../text/input_error.ts";
import { scanText } from "../../text/lines.ts";
import { isWord, leaves } from "../../text/trees/tree.ts";
import { type BoundPhrase, type Coverage, emptyCoverage, reportCoverage } from "../agreement.ts";
import { AGREEMENT_MODEL } from "../german/agreement/relations.ts";
import type { ConstraintTraining, Store } from "../options.ts";
import { scanTrees } from "../treebanks.ts";
import { type AnnotatorOptions, INFLECTION, rolesOf } from "./annotator.ts";
import { learnAgreement, type ParsedText } from "./learning.ts";
import { groupsOf, type Member, type Relations, RELATIONS_RESOURCE } from "./relations.ts";
import { parseWords, SentencePacker, unpackWords, type Word } from "./words.ts";

/** A label passes features on if they are needed outside such a share of its phrases. */
const LEAST_OPEN_SHARE = 0.03;

function asWritten(word: Word): Word {
  return { ...word, form: unescapeToken(word.form).replace(/[￭␣]/g, "") };
}

function addCoverage(coverage: Coverage, words: Word[], relations: Relations): void {
  const kindOf = ({ at }: Member): BoundPhrase =>
    words[at].tag.startsWith("ADP")
      ? "prepositional phrases"
      : /^(VERB|AUX)/.test(words[at].tag)
      ? "subjects"
      : "noun phrases";
  coverage.words += words.length;
  for (const { satellites, outside } of groupsOf(words, relations)) {
    for (const kind of new Set([...satellites, ...outside].map(kindOf))) coverage.phrases[kind]++;
  }
}

/** `dependencies` has a line of `formatWords` for each of the target trees. */
export async function trainUniversalAgreement(
  { dependencies, targetTrees, agreement: file, analyses, encoding, report }: ConstraintTraining,
  store: Store,
): Promise<{ module: string; options: AnnotatorOptions }> {
  const parsed: ParsedText = (visit) =>
    scanText(dependencies!, (line) => visit(parseWords(line).map(asWritten)));
  const sources = { relations: file, analyses, encoding };
  const { relations, forms, text } = await learnAgreement(parsed, sources);
  if (relations.shared.size === 0) {
    throw new InputError(
      "the target trees show no agreement; they need FEATS, and a few dozen sentences at least",
    );
  }

  const lexicon = new Lexicon(), packer = new SentencePacker(), entered = new Set<string>();
  const coverage = emptyCoverage();
  await scanText(dependencies!, (line) => {
    const words = parseWords(line);
    addCoverage(coverage, words, relations);
    packer.add(words);
    for (const word of words.filter(({ tag }) => relations.featuresOf(tag).length > 0)) {
      if (entered.size === entered.add(`${word.tag} ${word.form}`).size) continue;
      for (const reading of forms.readings(asWritten(word)) ?? [{}]) {
        const structure = new Map<string, FeatureStructure>([["CAT", word.tag]]);
        lexicon.add(word.form, structure.set(INFLECTION, new Map(Object.entries(reading))));
      }
    }
  });

  const entries = lexicon.format(), names = [...relations.shared.values()].flat();
  const unseen = file && names.find((name) => !new RegExp(`[[;]${name}:`).test(entries));
  if (unseen) {
    throw new InputError(`no word in these relations has the feature ${unseen}`, { file });
  }

  const sentences = packer.finish(), openness = new Map<string, number>();
  let sentence = 0;
  await scanTrees(targetTrees, (tree) => {
    const words = unpackWords(sentences, sentence++);
    if (!tree || leaves(tree).length !== words.length) return;
    for (const [node, { isOpen }] of rolesOf(tree, words, relations)) {
      if (isWord(node)) continue;
      openness.set(node.label, (openness.get(node.label) ?? 0) + Number(isOpen) - LEAST_OPEN_SHARE);
    }
  }, { format: "penn" });
  const closedLabels = new Set(openness.keys().filter((label) => openness.get(label)! < 0));
  const options = { shared: new Map(relations.shared), sentences, closedLabels };
  reportCoverage(coverage, false, report);
  await store(RELATIONS_RESOURCE, text);
  await store("agreement.lexicon", entries, resourceName(AGREEMENT_MODEL, "lexicon"));
  return { module: import.meta.resolve("./annotator.ts"), options };
}
