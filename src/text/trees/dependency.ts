import type { ConlluSentence, ConlluWord } from "./conllu.ts";
import type { Tree } from "./tree.ts";

/** A word with its dependents in sentence order. Punctuation is no one's dependent. */
export interface Dependency {
  word: ConlluWord;
  /** The relation without its subtype: `nsubj` for `nsubj:pass`. */
  relation: string;
  dependents: Dependency[];
}

export function dependencies(words: ConlluWord[]): { roots: Dependency[]; loose: ConlluWord[] } {
  const nodes = new Map<number, Dependency>(
    words.map((word) => [word.id, { word, relation: word.relation.split(":")[0], dependents: [] }]),
  );
  const heads = new Set(words.map((word) => word.head));
  const roots: Dependency[] = [];
  const loose: ConlluWord[] = [];
  for (const node of nodes.values()) {
    if (node.relation === "punct" && !heads.has(node.word.id)) loose.push(node.word);
    else (nodes.get(node.word.head ?? 0)?.dependents ?? roots).push(node);
  }
  return { roots, loose };
}

/** Reads pairs such as `dobj=obj`, with white space between them. */
export function labelTable(pairs: string): ReadonlyMap<string, string> {
  return new Map(pairs.split(/\s+/).map((pair) => pair.split("=") as [string, string]));
}

export function having(node: Dependency, ...relations: string[]): Dependency[] {
  return node.dependents.filter((dependent) => relations.includes(dependent.relation));
}

export function without(node: Dependency, dependents: Dependency[]): Dependency {
  return { ...node, dependents: node.dependents.filter((d) => !dependents.includes(d)) };
}

export function hasFeature(word: ConlluWord, name: string, value: string): boolean {
  return word.features.get(name)?.split(",").includes(value) ?? false;
}

export function isClause(node: Dependency): boolean {
  return /^(VERB|AUX)$/.test(node.word.upos) ||
    having(node, "cop", "aux", "nsubj", "csubj").length > 0;
}

/**
 * The words as they are written, numbered anew. A contraction takes the place and the relation of
 * its highest word, with the features of all, and the tag that `tagOf` gives it, if any.
 */
export function writtenWords(
  { words, contractions }: ConlluSentence,
  tagOf: (parts: ConlluWord[]) => string | undefined,
): ConlluWord[] {
  const written: ConlluWord[] = [];
  const newIds = [0];
  const depthOf = ({ head }: ConlluWord): number => head ? 1 + depthOf(words[head - 1]) : 0;
  for (let i = 0; i < words.length;) {
    const contraction = contractions.find(({ first }) => first === i + 1);
    const parts = words.slice(i, contraction?.last ?? i + 1);
    const main = parts.reduce((best, part) => depthOf(part) < depthOf(best) ? part : best);
    written.push({
      ...main,
      id: written.length + 1,
      form: contraction?.form ?? main.form,
      xpos: tagOf(parts) ?? main.xpos,
      features: new Map(parts.flatMap((part) => [...part.features])),
    });
    for (const part of parts) newIds[part.id] = written.length;
    i += parts.length;
  }
  return written.map((word) => ({ ...word, head: newIds[word.head ?? 0] }));
}

/**
 * The tree that Moses makes of dependencies: a word is under its UPOS, and with all that depends on it
 * under its relation, if they stand together. `leaves` has one for each word.
 */
export function relationTree(words: ConlluWord[], leaves: Tree[]): Tree {
  const covered = words.map((): number[] => []);
  words.forEach((_, at) => {
    for (let above = at; above >= 0; above = (words[above].head ?? 0) - 1) covered[above].push(at);
  });
  const nodes = words.map(({ upos }, at): Tree[] => [{ label: upos, children: [leaves[at]] }]);
  // Small phrases first. Each takes the place of its first word.
  for (const head of [...words.keys()].sort((a, b) => covered[a].length - covered[b].length)) {
    const own = covered[head];
    if (own.at(-1)! - own[0] >= own.length) continue;
    const children = own.flatMap((at) => nodes[at].splice(0));
    nodes[own[0]] = [{ label: words[head].relation, children }];
  }
  return { label: "sent", children: nodes.flat() };
}
