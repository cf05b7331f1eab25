import { Ngram, type NgramTable } from "./table.ts";

export function setEstimates({ nodes }: NgramTable): void {
  for (let at = Ngram.Size; at < nodes.length; at += Ngram.Size) {
    nodes[at + Ngram.Estimate] = nodes[nodes[at + Ngram.Context] * Ngram.Size + Ngram.Estimate] +
      nodes[at + Ngram.Probability];
  }
}
