import { Ngram, type NgramTable } from "./table.ts";

export function setEstimates({ nodes }: NgramTable): void {
  for (let at = Ngram.Size; at < nodes.length; at += Ngram.Size) {
    nodes[at + Ngram.Estimate] = nodes[nodes[at + Ngram.Context] * Ngram.Size + Ngram.Estimate] +
      nodes[at + Ngram.Probability];
  }
}

/** How much a node's estimate exceeds the probability of its words without context. */
export function estimateBias({ nodes }: NgramTable, node: number): number {
  let bias = nodes[node * Ngram.Size + Ngram.Estimate];
  for (; node !== 0; node = nodes[node * Ngram.Size + Ngram.Context]) {
    bias -= nodes[node * Ngram.Size + Ngram.Probability];
  }
  return bias;
}
