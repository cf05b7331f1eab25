import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import { categoryOf, DETERMINERS, functionOf, HEADS, MODIFIERS, QUANTIFIERS } from "./tags.ts";

export const wordOf = (preterminal: Tree): string => preterminal.children[0].label;
export const tagOf = (node: Tree): string => isPreterminal(node) ? categoryOf(node.label) : "";

/** The children that a node had before its tree was binarised. */
export function constituents(node: Tree): Tree[] {
  if (isPreterminal(node)) return [];
  return node.children.flatMap((child) =>
    /^[@^]./.test(child.label) && !isPreterminal(child) ? constituents(child) : [child]
  );
}

export function isNominal(node: Tree): boolean {
  return HEADS.has(tagOf(node)) || /^C?NP(-|$)/.test(node.label) && !isPreterminal(node);
}

/** The attributive adjectives of a child of a noun phrase. */
function adjectives(node: Tree): Tree[] {
  if (isPreterminal(node)) return tagOf(node) === "ADJA" ? [node] : [];
  if (!/^C?AP(-(NK|CJ|HD))?$/.test(node.label)) return [];
  const found = constituents(node).map(adjectives).filter((group) => group.length > 0);
  return categoryOf(node.label) === "CAP" ? found.flat() : found.at(-1) ?? [];
}

/** In "ein paar Leute" the article belongs to the quantifier; in "die vielen Leute" it rules. */
function withOneDeterminer(members: Tree[]): Tree[] {
  const quantity = members.findIndex((member, i) =>
    i > 0 && /^(paar|bi(ss|ß)chen|wenig)$/.test(wordOf(member)) &&
    /^ein$/i.test(wordOf(members[i - 1]))
  );
  if (quantity > 0 && tagOf(members[quantity]) !== "NN") {
    members = members.toSpliced(quantity - 1, 1);
  }
  const determiners = members.filter((member) => DETERMINERS.has(tagOf(member)));
  const ruling = determiners.findLast((member) => !QUANTIFIERS.has(tagOf(member))) ??
    determiners[0];
  return members.filter((member) => member === ruling || !QUANTIFIERS.has(tagOf(member)));
}

/** Some tokenisers split a compound at its hyphens. Only its last part inflects. */
const HYPHEN = /^(-|@-@)$/;

export interface PhraseMembers {
  /** The preterminals that share one inflection. */
  words: Tree[];
  /** The phrase that stands where the head would, as the coordination in "mit Hund und Katze". */
  nested?: Tree;
}

/**
 * The last preposition, the modifiers and the head of an NP or PP (thesis, figures B.2 and B.3).
 * The head is the first noun, not the last of a run: in "eine Gruppe Männer" the article is its.
 */
export function phraseMembers(phrase: Tree): PhraseMembers {
  const children = constituents(phrase);
  let words: Tree[] = [], nested: Tree | undefined;
  for (const [i, child] of children.entries()) {
    const tag = tagOf(child), next = children.at(i + 1);
    if (next && isPreterminal(next) && HYPHEN.test(wordOf(next)) && /^N[NE]$/.test(tag)) continue;
    if (tag === "APPR" || tag === "APPRART") words = [child];
    else if (MODIFIERS.has(tag) || HEADS.has(tag)) words.push(child);
    else if (isNominal(child) && /^(NK|HD|)$/.test(functionOf(child.label))) nested = child;
    else words.push(...adjectives(child));
    if (HEADS.has(tag) || nested) break;
    if (tag !== "NE" && !/^M?PN(-NK)?$/.test(child.label)) continue;
    // A name that more of the phrase follows is no head: "Annas Hund", "die Harry Potter Bücher".
    const hasDeterminer = words.some((word) => DETERMINERS.has(tagOf(word)));
    const following = next ? tagOf(next) : "";
    if (/^N[NE]$/.test(following) || following === "ADJA" && !hasDeterminer) continue;
    if (hasDeterminer && tag === "NE" && children[i - 1] === words.at(-1)) words.push(child);
    break;
  }
  const hasPreposition = words.length > 0 && tagOf(words[0]).startsWith("APPR");
  const postposition = hasPreposition ? [] : children.filter((child) => tagOf(child) === "APPO");
  return { words: [...withOneDeterminer(words), ...postposition], nested };
}
