/** A parsed word as agreement sees it, in any language. */
import { intList } from "../../arrays.ts";
import { Numbering } from "../../model/constraints/value_sets.ts";
import type { ConlluSentence, ConlluWord } from "../../text/trees/conllu.ts";
import { writtenWords } from "../../text/trees/dependency.ts";
import { fitTree } from "../../text/trees/fitting.ts";
import { leaves } from "../../text/trees/tree.ts";

/** By feature, one value. */
export type Reading = Readonly<Record<string, string>>;

export interface Word {
  form: string;
  /** Its UPOS; `VERB-Part` for a verb that is not finite, and `ADP+DET` for a contraction. */
  tag: string;
  /** A position in the sentence, or -1. */
  head: number;
  relation: string;
  /** As in FEATS. */
  features: string;
}

/** Others, such as `Number[psor]`, are about another word. */
const PLAIN_FEATURE = /^(\w+)=([\w,]+)$/;

export function isNominal(tag: string): boolean {
  return /^(NOUN|PROPN|PRON)$/.test(tag);
}

function tagOf({ upos, features }: Pick<ConlluWord, "upos" | "features">): string {
  const form = /^(VERB|AUX)$/.test(upos) ? features.get("VerbForm") ?? "Fin" : "Fin";
  return (form === "Fin" ? upos : `${upos}-${form}`).replace(/[^\w-]/g, "_");
}

/** A word without its place in a sentence. */
export function looseWord(word: Pick<ConlluWord, "form" | "upos" | "features">): Word {
  // Treebanks leave out that a noun is in the third person.
  const implied = /^(NOUN|PROPN)$/.test(word.upos) ? [["Person", "3"] as const] : [];
  const features = [...new Map([...implied, ...word.features])].map((pair) => pair.join("="));
  const plain = features.filter((pair) => PLAIN_FEATURE.test(pair)).sort().join("|");
  return { form: word.form, tag: tagOf(word), head: -1, relation: "_", features: plain };
}

/** The words as they are written. */
export function wordsOf(sentence: ConlluSentence): Word[] {
  const written = writtenWords(sentence, (parts) => parts.map(tagOf).join("+"));
  return written.map((word) => {
    // Many treebanks show the case that a preposition governs only on its noun.
    const governed = word.relation === "case" && written[word.head! - 1]?.features.get("Case");
    const features = governed && !word.features.has("Case")
      ? new Map([...word.features, ["Case", governed]])
      : word.features;
    const { xpos: tag, head, relation } = word;
    return { ...looseWord({ ...word, features }), tag, head: head! - 1, relation };
  });
}

/**
 * A word for each of `tokens`, whose text is `written`. The lesser tokens of a word depend on
 * nothing.
 */
export function fitWords(words: Word[], written: string[], tokens: string[]): Word[] | undefined {
  const children = words.map(({ form }, at) => ({
    label: `${at}`,
    children: [{ label: form, children: [] }],
  }));
  const fitted = fitTree({ label: "TOP", children }, written, tokens);
  if (typeof fitted === "string" || leaves(fitted).length !== tokens.length) return undefined;
  const owners = fitted.children.map(({ label }) => Number(label));
  return tokens.map((form, at) => {
    const word = words[owners[at]];
    return word
      ? { ...word, form, head: owners.indexOf(word.head) }
      : { form, tag: "_", head: -1, relation: "_", features: "" };
  });
}

/** A sentence on one line. No field has white space. */
export function formatWords(words: Word[]): string {
  return words.map(({ form, tag, head, relation, features }) =>
    [form, tag, head, relation.replace(/\s/g, "_"), features].join(" ")
  ).join("\t");
}

export function parseWords(line: string): Word[] {
  return line.split("\t").filter(Boolean).map((text) => {
    const [form, tag, head, relation, features = ""] = text.split(" ");
    return { form, tag, head: Number(head), relation, features };
  });
}

/** The values that a word's features have, by name. */
export function valuesOf(features: string): Map<string, string[]> {
  return new Map(
    [...features.matchAll(/(\w+)=([\w,]+)/g)].map(([, name, values]) => [name, values.split(",")]),
  );
}

/** One for each choice among the values of the named features. */
export function readingsOf(features: string, names: readonly string[]): Reading[] {
  const values = valuesOf(features);
  return names.reduce<Reading[]>(
    (readings, name) =>
      values.get(name)?.flatMap((value) => readings.map((r) => ({ ...r, [name]: value }))) ??
        readings,
    [{}],
  );
}

const HEAD_BITS = 12;

/** The dependencies of a corpus without forms, in four bytes a word, for extraction's workers. */
export interface PackedSentences {
  words: Int32Array;
  starts: Int32Array;
  /** The pairs of tag and relation. */
  kinds: string[];
}

export class SentencePacker {
  readonly #words = intList();
  readonly #starts = intList();
  readonly #kinds = new Numbering();

  add(words: Word[]): void {
    this.#starts.push(this.#words.length);
    for (const { tag, relation, head } of words.length < 2 ** HEAD_BITS ? words : []) {
      this.#words.push(this.#kinds.id(`${tag} ${relation}`) << HEAD_BITS | head + 1);
    }
  }

  finish(): PackedSentences {
    this.#starts.push(this.#words.length);
    return { words: this.#words.share(), starts: this.#starts.share(), kinds: this.#kinds.texts };
  }
}

export function unpackWords({ words, starts, kinds }: PackedSentences, sentence: number): Word[] {
  return Array.from(words.subarray(starts[sentence], starts[sentence + 1]), (packed) => {
    const [tag, relation] = kinds[packed >> HEAD_BITS].split(" ");
    return { form: "", tag, head: packed % 2 ** HEAD_BITS - 1, relation, features: "" };
  });
}
