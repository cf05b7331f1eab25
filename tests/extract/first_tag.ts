import { leaves } from "../../src/text/trees/tree.ts";
import type { Annotator } from "../../src/model/constraints/language.ts";

/** Two models for tests: the label of the root's first child, and the words under the first symbol. */
export function createAnnotator(prefix: string): Annotator {
  return () => (root, nodes) => [
    prefix + root!.children[0].label,
    leaves(nodes[0]!).map((leaf) => leaf.label).join("_"),
  ];
}
