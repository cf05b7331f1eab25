/**
 * Gives rules their constraints. Each node of a tree stands for the group of its head word, or of
 * the auxiliary that agrees for it, and the symbols of a rule that stand for one group share their
 * `INFL`.
 */
import { cached } from "../../maps.ts";
import { type Constraint, formatConstraints } from "../../model/constraints/constraint.ts";
import { type Annotator, UNLABELLED } from "../../model/constraints/language.ts";
import { isPreterminal, isWord, leaves, type Tree } from "../../text/trees/tree.ts";
import { type Group, groupsOf, Relations } from "./relations.ts";
import { type PackedSentences, unpackWords, type Word } from "./words.ts";

export const INFLECTION = "INFL";

export interface AnnotatorOptions {
  shared: Map<string, string[]>;
  sentences: PackedSentences;
  /**
   * The labels of phrases that hardly ever agree with anything outside. Their rules pass nothing
   * on.
   */
  closedLabels: Set<string>;
}

/** What a node stands for. */
interface NodeRole {
  /** Nodes with the same one agree. */
  group: string;
  /** Whether the group has words outside the node. */
  isOpen: boolean;
  /** Present if it holds satellites alone, which show more than they share: what they do share. */
  only?: string[];
  /** Of a word. */
  tag?: string;
}

/** Gives the role of the words at some positions. */
function roleFinder(words: Word[], relations: Relations): (over: number[]) => NodeRole | undefined {
  const groupAt = new Map<number, Group>();
  for (const group of groupsOf(words, relations)) {
    groupAt.set(group.controller, group);
    for (const { at } of [...group.satellites, ...group.outside]) groupAt.set(at, group);
  }
  const depthOf = (at: number): number => at < 0 ? 0 : 1 + depthOf(words[at].head);
  const depths = words.map(({ tag, relation }, at) =>
    tag === "_" || relation === "punct" ? Infinity : depthOf(at)
  );
  const takesPart = (at: number): boolean => relations.featuresOf(words[at].tag).length > 0;

  return (over) => {
    const isInside = (at: number = -1): boolean => over.includes(at);
    const head = over.reduce((highest, at) => depths[at] < depths[highest] ? at : highest);
    const helper = words.findIndex((word, at) =>
      isInside(at) && word.head === head && /^(aux|cop)/.test(word.relation)
    );
    const carrier = helper >= 0 && takesPart(helper) ? helper : head, group = groupAt.get(carrier);
    if (!takesPart(carrier)) return undefined;
    if (!group) return { group: `${carrier}`, isOpen: false };
    const { controller, phraseMaker } = group;
    const isOutside = carrier === controller
      ? isInside(phraseMaker)
      : group.outside.some(({ at }) => at === carrier);
    const members = isOutside ? group.outside : group.satellites,
      held = members.filter(({ at }) => isInside(at));
    const role = {
      group: `${controller}${isOutside ? " phrase" : ""}`,
      isOpen: !isInside(controller) || held.length < members.length,
    };
    if (isInside(controller)) return role;
    const only = [...new Set(held.flatMap(({ features }) => features))].sort(),
      others = relations.featuresOf(words[controller].tag);
    const showsMore = held.flatMap(({ at }) => relations.featuresOf(words[at].tag))
      .some((name) => others.includes(name) && !only.includes(name));
    return showsMore ? { ...role, only } : role;
  };
}

export function rolesOf(tree: Tree, words: Word[], relations: Relations): Map<Tree, NodeRole> {
  const roles = new Map<Tree, NodeRole>(), roleOver = roleFinder(words, relations);
  const visit = (node: Tree, start: number): number => {
    const end = isWord(node)
      ? start + 1
      : node.children.reduce((at, child) => visit(child, at), start);
    const role = roleOver(Array.from({ length: end - start }, (_, i) => start + i));
    if (role) roles.set(node, isWord(node) ? { ...role, tag: words[start].tag } : role);
    return end;
  };
  visit(tree, 0);
  return roles;
}

function tie(symbols: [index: number, role: NodeRole][]): Constraint[] {
  const [centre, { only: ownOnly }] = symbols.find(([, { only }]) => !only) ?? symbols[0];
  const constraints: Constraint[] = [];
  for (const [index, { only, tag }] of symbols) {
    if (tag) constraints.push({ kind: "absolute", term: { index, path: ["CAT"] }, value: tag });
    if (index === centre) continue;
    for (const path of only && !ownOnly ? only.map((name) => [INFLECTION, name]) : [[INFLECTION]]) {
      constraints.push({ kind: "relative", term: { index: centre, path }, other: { index, path } });
    }
  }
  return constraints;
}

/** Runs in the workers of rule extraction. */
export function createAnnotator({ shared, sentences, closedLabels }: AnnotatorOptions): Annotator {
  const relations = new Relations(shared);
  return (tree, pair) => {
    const words = unpackWords(sentences, pair);
    if (words.length === 0) return () => [""];
    const roles: Map<Tree, NodeRole | undefined> = rolesOf(tree, words, relations);
    const roleOver = roleFinder(words, relations), all = leaves(tree);
    const roleOf = (node: Tree): NodeRole | undefined =>
      node.label === UNLABELLED
        ? cached(roles, node, () => roleOver(node.children.map((word) => all.indexOf(word))))
        : roles.get(node);
    return (root, nodes) => {
      const passes = root && (isPreterminal(root) || !closedLabels.has(root.label));
      const symbols: [number, NodeRole][] = [];
      [passes ? root : undefined, ...nodes].forEach((node, index) => {
        const role = node && roleOf(node);
        if (role) symbols.push([index, role]);
      });
      const groups = [...Map.groupBy(symbols, ([, { group }]) => group).values()]
        .filter(({ length }) => length > 1);
      return [groups.map((group) => formatConstraints(tie(group))).join(" : ")];
    };
  };
}
