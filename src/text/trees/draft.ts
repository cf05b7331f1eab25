import type { Tree } from "./tree.ts";

/** A node of a tree whose branches may still cross. Words are counted from 0. */
export interface Draft {
  label: string;
  children: Draft[];
  /** The child that stays if the node has to be split. The first child if absent. */
  head?: Draft;
  /** Only on a preterminal. */
  word?: { text: string; position: number };
}

export function draftWord(tag: string, text: string, position: number): Draft {
  return { label: tag, children: [], word: { text, position } };
}

/** A subtree over the words `first` to `last`, both included. */
interface Block {
  label: string;
  first: number;
  last: number;
  children: Block[];
  text?: string;
}

/**
 * Makes a tree without crossing branches under a new root TOP. A node with gaps keeps the block that
 * holds its head and hands the others to its parent. The `loose` words, such as punctuation, make no
 * gaps and go to the lowest node that spans them.
 */
export function untangle(roots: Draft[], loose: Draft[]): Tree {
  const skipped = new Set(loose.map((draft) => draft.word!.position));
  const adjoins = (left: Block, right: Block): boolean => {
    for (let i = left.last + 1; i < right.first; i++) if (!skipped.has(i)) return false;
    return true;
  };
  const top = span("TOP", roots.flatMap((root) => split(root, adjoins)).sort(byPosition));
  for (const draft of loose) insert(top, split(draft, adjoins)[0]);
  return toTree(top);
}

const byPosition = (a: Block, b: Block): number => a.first - b.first;

function span(label: string, children: Block[]): Block {
  return { label, children, first: children[0]?.first ?? 0, last: children.at(-1)?.last ?? 0 };
}

/** The node's own block first, then the blocks that are raised out of it. */
function split(draft: Draft, adjoins: (left: Block, right: Block) => boolean): Block[] {
  if (draft.word) {
    const { text, position } = draft.word;
    return [{ label: draft.label, first: position, last: position, children: [], text }];
  }
  const parts = draft.children.map((child) => split(child, adjoins));
  const blocks = parts.flat().sort(byPosition);
  if (blocks.length === 0) return [];
  const head = parts[draft.children.indexOf(draft.head!)]?.[0] ?? blocks[0];
  let start = blocks.indexOf(head);
  let end = start + 1;
  while (start > 0 && adjoins(blocks[start - 1], blocks[start])) start--;
  while (end < blocks.length && adjoins(blocks[end - 1], blocks[end])) end++;
  return [span(draft.label, blocks.splice(start, end - start)), ...blocks];
}

function insert(node: Block, word: Block): void {
  const around = node.children.find((child) => child.first < word.first && word.first < child.last);
  if (around) return insert(around, word);
  node.children.push(word);
  node.children.sort(byPosition);
}

function toTree({ label, children, text }: Block): Tree {
  if (text !== undefined) return { label, children: [{ label: text, children: [] }] };
  return { label, children: children.map(toTree) };
}
