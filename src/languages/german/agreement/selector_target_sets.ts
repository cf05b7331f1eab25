import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import { constituents, isNominal, phraseMembers, tagOf, wordOf } from "./phrase_members.ts";
import {
  categoryOf,
  DETERMINERS,
  FINITE_VERBS,
  functionOf,
  PREPOSITIONS,
  takesPart,
} from "./tags.ts";

/**
 * A value that the shape of the tree asks of a set: strong declension for want of a determiner,
 * the plural of a coordinated subject, or the case that goes with the function of `node`.
 */
export interface Demand {
  kind: "strong" | "plural" | "case";
  /** The phrase in which the reason shows. The rule that builds it makes the demand. */
  node: Tree;
}

/** Words that must share one inflection (thesis, section 7.5.2). */
export interface SelectorTargetSet {
  /** The lowest node over all of the set. */
  top: Tree;
  /** Preterminals. */
  members: Tree[];
  demands: Demand[];
}

export function isSubject(label: string): boolean {
  return /^(SB|EP)$/.test(functionOf(label));
}

/** A conjunct or a nested phrase has the case of the phrase around it. */
function inheritsCase(label: string): boolean {
  return /^(CJ|NK)$/.test(functionOf(label));
}

/** "Das sind Kinder": these pronouns leave the number of the copula to the predicate. */
const OPEN_SUBJECT = /^(das|dies|es|was|wer)$/i;
const PLURAL_COPULA = /^(sind|waren|seien|wären)$/i;

/** The selector-target sets of a Tiger-style tree (thesis, appendix B). */
export class SelectorTargetSets {
  readonly sets: SelectorTargetSet[] = [];
  /** The set of a word, of a preterminal, or of a phrase on the way from one to its set's top. */
  readonly byNode = new Map<Tree, SelectorTargetSet>();
  readonly parents = new Map<Tree, Tree>();

  constructor(tree: Tree) {
    const nodes = [tree];
    for (const node of nodes) {
      for (const child of node.children) this.parents.set(child, node), nodes.push(child);
    }
    const phrases = nodes.filter((node) => node.children.length > 0 && !isPreterminal(node));
    const having = (category: RegExp) =>
      phrases.filter((node) => category.test(categoryOf(node.label)));
    for (const node of having(/^(NP|PP)$/)) {
      if (!this.byNode.has(node)) this.#addPhrase(node, this.#open(node));
    }
    for (const node of having(/^CNP$/)) this.#addCoordination(node);
    for (const node of having(/^S$/)) this.#addSubjectAndVerb(node);
    for (const node of nodes) if (takesPart(tagOf(node))) this.#setFor(node);
  }

  /**
   * The member whose inflection some words show to the rest of the sentence, though they need be no
   * constituent. It is of the one set that they divide. If they divide none, it is of the noun phrase
   * that they are part of, which another sentence may give a preposition or a verb.
   */
  memberAmong(words: readonly Tree[]): Tree | undefined {
    const isInside = ({ children }: Tree): boolean => words.includes(children[0]);
    const sets = [...new Set(words.flatMap((word) => this.byNode.get(word) ?? []))];
    const divided = sets.filter(({ members }) => !members.every(isInside));
    if (divided.length > 1) return undefined;
    const set = divided[0] ??
      sets.find(({ top, members }) =>
        words.every((word) => this.#isUnder(word, top)) &&
        !members.some((member) => PREPOSITIONS.has(tagOf(member)))
      );
    return set?.members.find(isInside);
  }

  #isUnder(node: Tree | undefined, top: Tree): boolean {
    return node !== undefined && (node === top || this.#isUnder(this.parents.get(node), top));
  }

  #open(top: Tree): SelectorTargetSet {
    const set: SelectorTargetSet = { top, members: [], demands: [] };
    this.sets.push(set);
    this.#add(top, set);
    return set;
  }

  #setFor(node: Tree): SelectorTargetSet {
    return this.byNode.get(node) ?? this.#open(node);
  }

  #add(node: Tree, set: SelectorTargetSet): void {
    if (takesPart(tagOf(node))) {
      set.members.push(node);
      this.byNode.set(node.children[0], set);
    }
    this.#markPath(node, set);
  }

  #markPath(node: Tree, set: SelectorTargetSet): void {
    this.byNode.set(node, set);
    if (node !== set.top) this.#markPath(this.parents.get(node)!, set);
  }

  #addPhrase(phrase: Tree, set: SelectorTargetSet): void {
    this.#add(phrase, set);
    if (isPreterminal(phrase)) return;
    if (categoryOf(phrase.label) === "CNP") {
      // What stands before a coordination is sure to agree only with the first conjunct.
      const [first] = constituents(phrase);
      if (isNominal(first)) this.#addPhrase(first, set);
      return;
    }
    const { words, nested } = phraseMembers(phrase);
    for (const word of words) this.#add(word, set);
    if (categoryOf(phrase.label) === "NP" && !inheritsCase(phrase.label)) {
      set.demands.push({ kind: "case", node: phrase });
    }
    if (nested) return this.#addPhrase(nested, set);
    if (!set.members.some((member) => DETERMINERS.has(tagOf(member)) || tagOf(member) === "PPER")) {
      set.demands.push({ kind: "strong", node: phrase });
    }
  }

  #addCoordination(node: Tree): void {
    if (this.byNode.has(node)) return;
    const children = constituents(node);
    for (const conjunct of inheritsCase(node.label) ? [] : children.filter(isNominal)) {
      if (categoryOf(conjunct.label) === "CNP") continue;
      this.#setFor(conjunct).demands.push({ kind: "case", node });
    }
    const isSum = children.some((child) => tagOf(child) === "KON" && /^und$/i.test(wordOf(child)));
    const addressesSomeone = children.flatMap((child) => [child, ...constituents(child)])
      .some((child) => tagOf(child) === "PPER" && /^(du|ihr)$/i.test(wordOf(child)));
    if (isSum && !addressesSomeone && isSubject(node.label)) {
      this.#open(node).demands.push({ kind: "plural", node });
    }
  }

  #addSubjectAndVerb(clause: Tree): void {
    const children = constituents(clause);
    const subject = children.find((child) => functionOf(child.label) === "SB") ??
      children.find((child) => isSubject(child.label));
    const verb = children.find((child) => FINITE_VERBS.has(tagOf(child)));
    if (!subject || !verb) return;
    const set = this.#setFor(subject);
    const isOpen = set.members.length === 1 && OPEN_SUBJECT.test(wordOf(set.members[0]));
    if (isOpen && PLURAL_COPULA.test(wordOf(verb))) return;
    set.top = clause;
    this.#add(verb, set);
    this.#markPath(subject, set);
  }
}
