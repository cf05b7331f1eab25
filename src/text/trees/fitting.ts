/** Reshapes a parser's tree to our tokens, so that no model depends on how a parser splits words. */
import { describeMismatch, plainForm } from "./match_leaves.ts";
import { isPreterminal, isWord, leaves, type Tree } from "./tree.ts";

/** The tag of the lesser tokens of a word that the parser kept whole. */
const PIECE = "PIECE";

const unspaced = (text: string): string => text.replace(/[\s\p{Cf}]/gu, "");
const letters = (text: string): string => unspaced(plainForm(text));

/**
 * The leaves' and the tokens' shares of one text, if they have one. A parser may have changed its
 * spelling, or have split what looks like an escape, as `&amp;`.
 */
function commonSpelling(words: Tree[], written: string[]): [string[], string[]] | undefined {
  for (const spell of [unspaced, letters]) {
    const tokenTexts = written.map(spell), text = tokenTexts.join("");
    for (const isWritten of [true, false]) {
      const leafTexts = words.map((word) =>
        spell(isWritten ? word.written ?? word.label : word.label)
      );
      if (leafTexts.join("") === text) return [leafTexts, tokenTexts];
    }
  }
}

/** For each token, the leaf that has most of its letters. Both must spell the same text. */
function owners(leafTexts: string[], tokenTexts: string[]): number[] {
  const leafAt = leafTexts.flatMap((text, leaf) => new Array<number>(text.length).fill(leaf));
  let end = 0, owner = 0;
  return tokenTexts.map(({ length }) => {
    let most = 0, run = 0;
    for (const start = end; end < start + length; end++) {
      run = end > start && leafAt[end] === leafAt[end - 1] ? run + 1 : 1;
      if (run > most) [owner, most] = [leafAt[end], run];
    }
    return owner;
  });
}

function describeDifference(words: Tree[], written: string[]): string {
  const [ofLeaves, ofTokens] = [words.map(({ label }) => letters(label)), written.map(letters)];
  const [a, b] = [ofLeaves.join(""), ofTokens.join("")];
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const indexIn = (texts: string[], end = 0): number =>
    texts.findIndex(({ length }) => (end += length) > same);
  const leaf = indexIn(ofLeaves), token = written[indexIn(ofTokens)];
  return describeMismatch(leaf < 0 ? words.length : leaf, words[leaf]?.label, token);
}

/**
 * The tree with `tokens` as its leaves, or where its words first differ from `written`, the tokens' own
 * text. A token of several words takes the place of the longest, and the others go.
 */
export function fitTree(tree: Tree, written: string[], tokens: string[] = written): Tree | string {
  const words = leaves(tree), spelling = commonSpelling(words, written);
  if (!spelling || tokens.length === 0) return describeDifference(words, written);
  const ownerOf = owners(...spelling);
  const held = Map.groupBy(tokens.keys(), (token) => words[ownerOf[token]]);
  const leaf = (token: number): Tree => ({ label: tokens[token], children: [] });
  const reshape = (node: Tree): Tree[] => {
    if (isWord(node)) return (held.get(node) ?? []).map(leaf);
    if (!isPreterminal(node)) {
      const children = node.children.flatMap(reshape);
      return children.length > 0 ? [{ label: node.label, children }] : [];
    }
    const own = held.get(node.children[0]) ?? [];
    const head = own.findLast((token) => /^[\p{L}\p{N}]/u.test(written[token])) ?? own[0];
    return own.map((token) => ({
      label: token === head ? node.label : PIECE,
      children: [leaf(token)],
    }));
  };
  const roots = reshape(tree);
  return roots.length === 1 ? roots[0] : { label: tree.label, children: roots };
}
