/** Features whose values depend on all that their hooks are told, in no orderly way. */
import type { FeatureFunction } from "../../../mod.ts";

/** From -2 to 2, and 0 for about half of all facts. */
export function arbitrary(...facts: unknown[]) {
  const hash = [...JSON.stringify(facts)].reduce((h, c) => (h * 31 + c.charCodeAt(0)) % 1009, 7);
  return hash % 2 ? 0 : hash % 41 / 10 - 2;
}

export default [
  {
    name: "OfRule",
    weights: [0.7],
    rule: ({ label, source, target }) => arbitrary(label, source, target),
  },
  {
    name: "OfEdge",
    weights: [1.1, -0.3],
    edge: ({ targetWords, arity }, { sentence, start, end, positions }) => [
      arbitrary(targetWords, start, end, positions),
      arbitrary(sentence[start - 1] ?? "", arity),
    ],
  },
  {
    name: "OfCandidate",
    weights: [0.4],
    candidate: ({ source, tokens }) => arbitrary(source, tokens),
  },
] satisfies FeatureFunction[];
