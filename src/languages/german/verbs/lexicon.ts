import {
  type FeatureStructure,
  parseStructure,
} from "../../../model/constraints/feature_structure.ts";
import { Lexicon } from "../../../model/constraints/lexicon.ts";
import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import type { FiniteForms } from "./finite_forms.ts";
import { verbValues } from "./readings.ts";
import { bareTag, isVerbTag } from "./tags.ts";

/** Gives any German verb its readings, `[CAT:tag;VC:value]`, and remembers the verbs it was shown. */
export class VerbLexicon {
  readonly #seen = new Map<string, Map<string, FeatureStructure[]>>();
  readonly #parsed = new Map<string, FeatureStructure>();

  constructor(readonly forms: FiniteForms) {}

  readings(word: string, label: string): readonly FeatureStructure[] {
    const tag = bareTag(label);
    const byTag = this.#seen.get(word) ?? new Map<string, FeatureStructure[]>();
    if (!byTag.has(tag)) {
      const values = verbValues(word, tag, this.forms);
      byTag.set(tag, values.map((value) => this.#parse(`[CAT:${tag};VC:${value}]`)));
      this.#seen.set(word, byTag);
    }
    return byTag.get(tag)!;
  }

  /** Enters every verb of a tree under the tag that it has there. */
  addTree(tree: Tree): void {
    if (!isPreterminal(tree)) tree.children.forEach((child) => this.addTree(child));
    else if (isVerbTag(tree.label)) this.readings(tree.children[0].label, tree.label);
  }

  /** The entries so far, for the constraint engine. */
  entries(): Lexicon {
    const lexicon = new Lexicon();
    for (const [word, byTag] of this.#seen) {
      for (const reading of [...byTag.values()].flat()) lexicon.add(word, reading);
    }
    return lexicon;
  }

  #parse(text: string): FeatureStructure {
    if (!this.#parsed.has(text)) this.#parsed.set(text, parseStructure(text));
    return this.#parsed.get(text)!;
  }
}
