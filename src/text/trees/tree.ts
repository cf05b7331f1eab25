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

/** The words of a tree, from left to right. */
export function leaves(tree: Tree): Tree[] {
  const words: Tree[] = [];
  const visit = (node: Tree): unknown =>
    isWord(node) ? words.push(node) : node.children.forEach(visit);
  visit(tree);
  return words;
}
