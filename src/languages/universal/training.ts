/**
 * Writes the relations and the lexicon of a language, and prepares the constraints of its rules.
 */
import { type FeatureStructure, valueAt } from "../../model/constraints/feature_structure.ts";
import { Lexicon } from "../../model/constraints/lexicon.ts";
import { unescapeToken } from "../../text/escape.ts";
import { InputError } from "../../text/input_error.ts";
import { scanText } from "../../text/lines.ts";
import { isWord, leaves } from "../../text/trees/tree.ts";
import { type BoundPhrase, type Coverage, emptyCoverage } from "../coverage.ts";
import { scanTrees } from "../treebanks.ts";
import { type AnnotatorOptions, INFLECTION, rolesOf } from "./annotator.ts";
import { groupsOf, type Member } from "./groups.ts";
import { learnAgreement, type ParsedText, type Sources } from "./learning.ts";
import { SentencePacker, unpackWords } from "./packed_words.ts";
import type { Relations } from "./relations.ts";
import { parseWords, type Reading, type Word } from "./words.ts";

/** A label passes features on if they are needed outside such a share of its phrases. */
const LEAST_OPEN_SHARE = 0.03;

export interface UniversalAgreement {
  relations: string;
  lexicon: string;
  coverage: Coverage;
  annotator: { module: string; options: AnnotatorOptions };
}

function toStructure(tag: string, reading: Reading): FeatureStructure {
  return new Map<string, FeatureStructure>([["CAT", tag], [
    INFLECTION,
    new Map(Object.entries(reading)),
  ]]);
}

/** The readings that a model's lexicon has for a token with a tag. */
export function storedReadings(lexicon: Lexicon, token: string, tag: string): Reading[] {
  return lexicon.readings(token).filter((structure) => valueAt(structure, ["CAT"]) === tag)
    .map((structure) =>
      Object.fromEntries(valueAt(structure, [INFLECTION]) as ReadonlyMap<string, string>)
    );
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

/** `dependencies` has a line of `formatWords` for each of the `trees`. */
export async function trainUniversalAgreement(
  dependencies: string,
  trees: string,
  sources: Sources,
): Promise<UniversalAgreement> {
  const asWritten = (word: Word): Word => ({
    ...word,
    form: unescapeToken(word.form).replace(/[￭␣]/g, ""),
  });
  const parsed: ParsedText = (visit) =>
    scanText(dependencies, (line) => visit(parseWords(line).map(asWritten)));
  const { relations, forms, text } = await learnAgreement(parsed, sources);
  if (relations.shared.size === 0) {
    throw new InputError(
      "the target trees show no agreement; they need FEATS, and a few dozen sentences at least",
    );
  }

  const lexicon = new Lexicon(), packer = new SentencePacker(), entered = new Set<string>();
  const coverage = emptyCoverage();
  await scanText(dependencies, (line) => {
    const words = parseWords(line);
    addCoverage(coverage, words, relations);
    packer.add(words);
    for (const word of words.filter(({ tag }) => relations.featuresOf(tag).length > 0)) {
      if (entered.size === entered.add(`${word.tag} ${word.form}`).size) continue;
      for (const reading of forms.readings(asWritten(word)) ?? [{}]) {
        lexicon.add(word.form, toStructure(word.tag, reading));
      }
    }
  });

  const entries = lexicon.format(), names = [...relations.shared.values()].flat();
  const unseen = sources.relations &&
    names.find((name) => !new RegExp(`[[;]${name}:`).test(entries));
  if (unseen) {
    throw new InputError(`no word in these relations has the feature ${unseen}`, {
      file: sources.relations!,
    });
  }

  const sentences = packer.finish(), openness = new Map<string, number>();
  let sentence = 0;
  await scanTrees(trees, (tree) => {
    const words = unpackWords(sentences, sentence++);
    if (!tree || leaves(tree).length !== words.length) return;
    for (const [node, { isOpen }] of rolesOf(tree, words, relations)) {
      if (!isWord(node)) {
        openness.set(
          node.label,
          (openness.get(node.label) ?? 0) + Number(isOpen) - LEAST_OPEN_SHARE,
        );
      }
    }
  }, { format: "penn" });
  const closedLabels = new Set(openness.keys().filter((label) => openness.get(label)! < 0));
  const options = { shared: new Map(relations.shared), sentences, closedLabels };
  return {
    relations: text,
    lexicon: entries,
    coverage,
    annotator: { module: import.meta.resolve("./annotator.ts"), options },
  };
}
