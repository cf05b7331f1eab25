import type { SentencePair } from "./rule.ts";
import { combine, type Operator, X } from "./symbols.ts";
import { phraseNodes, type SyntaxNode } from "./syntax.ts";

export interface SpanLabel {
  label: number;
  node?: SyntaxNode;
}

/** The labels that fit a target span, the simplest first. A span without any makes no phrase. */
export type SpanLabeller = (start: number, end: number) => SpanLabel[];
export type Labelling = (pair: SentencePair) => SpanLabeller;

const ONLY_X = [{ label: X }];

export const unlabelled: Labelling = () => () => ONLY_X;

/** The nodes over exactly the span, the highest first. */
export const constituentLabels: Labelling = ({ tree, target }) => {
  const width = target.length + 1;
  const spans = Map.groupBy(
    phraseNodes(tree!).map((node) => ({ label: node.symbol, node })),
    ({ node }) => node.start * width + node.end,
  );
  return (start, end) => spans.get(start * width + end) ?? [];
};

/** Zollmann and Venugopal (2006): C, C1+C2, C1/C2 and C2\C1, or X if none of them fits. */
export function samtLabels(labelCount: number): Labelling {
  return (pair) => {
    const constituents = constituentLabels(pair);
    return (start, end) => {
      const found = [...constituents(start, end)];
      const add = (lefts: SpanLabel[], operator: Operator, rights: SpanLabel[]): void => {
        if (lefts.length === 0 || rights.length === 0) return;
        const label = combine(labelCount, lefts[0].label, operator, rights[0].label);
        if (!found.some((other) => other.label === label)) found.push({ label });
      };
      for (let middle = start + 1; middle < end; middle++) {
        add(constituents(start, middle), "+", constituents(middle, end));
      }
      for (let right = end + 1; right <= pair.target.length; right++) {
        add(constituents(start, right), "/", constituents(end, right));
      }
      for (let left = start - 1; left >= 0; left--) {
        add(constituents(left, start), "\\", constituents(left, end));
      }
      return found.length > 0 ? found : ONLY_X;
    };
  };
}
