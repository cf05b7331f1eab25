import { InputError, type Location } from "../input_error.ts";
/**
 * A phrase-structure tree. A word is a node without children whose label is its text, so a
 * preterminal has exactly one child, a word.
 */
export interface Tree {
  label: string;
  children: Tree[];
  /** Of a word that the text spells otherwise: "du" on French "de", and "" on its "le". */
  written?: string;
}

export function isWord(tree: Tree): boolean {
  return tree.children.length === 0;
}

export function isPreterminal(tree: Tree): boolean {
  return tree.children.length === 1 && isWord(tree.children[0]);
}

export function preterminals(tree: Tree): Tree[] {
  return isPreterminal(tree) ? [tree] : tree.children.flatMap(preterminals);
}

/** The words of a tree, from left to right. */
export function leaves(tree: Tree): Tree[] {
  const words: Tree[] = [];
  const visit = (node: Tree): unknown =>
    isWord(node) ? words.push(node) : node.children.forEach(visit);
  visit(tree);
  return words;
}

/** Readers refuse deeper trees, so that everything else may walk a tree by recursion. */
export const MAX_DEPTH = 500;

export function tooDeep(at?: Location): InputError {
  return new InputError(`the tree is nested more than ${MAX_DEPTH} levels deep`, at);
}

/** Throws if a word has more than `MAX_DEPTH` nodes above it. */
export function checkDepth(tree: Tree, at?: Location): void {
  let level = tree.children;
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep(at);
    level = level.flatMap((node) => node.children);
  }
}

/** Throws if following `parentOf` from `node` goes round in a circle or climbs too far. */
export function checkAncestry<T>(node: T, parentOf: (node: T) => T | undefined, at?: Location) {
  const seen = new Set<T>();
  for (let above: T | undefined = node; above !== undefined; above = parentOf(above)) {
    if (seen.has(above)) throw new InputError("a node of the tree is its own ancestor", at);
    if (seen.add(above).size > MAX_DEPTH) throw tooDeep(at);
  }
}
