/**
 * Offers in the forest. One without gaps is a literal. One with gaps is a chain of joins in the order
 * of its translation, over its runs of words and the nodes that fill its gaps, so the kernels need to
 * know nothing of it. The nodes of a chain have empty spans.
 */
import type { LiteralScorer } from "../../features/literals.ts";
import { ownTokens, type PlacedWords } from "../../features/offers.ts";
import type { Derivation } from "../../model/derivation.ts";
import {
  COPY_TABLE,
  type Grammar,
  hasOneBlock,
  isPairLabel,
  tableOf,
} from "../../model/grammar/grammar.ts";
import { PIECE_LABEL } from "../../model/grammar/symbols.ts";
import { NONE } from "../layout.ts";
import type { Forest } from "./forest.ts";
import { joinGroup } from "./groups.ts";
import type { Transition } from "./word_graph.ts";

/** What an offer needs of a `SpanChart`. */
interface FinishedSpans {
  forest: Forest;
  labelCount: number;
  firstWithLabel: Int32Array;
}

export class OfferNodes {
  readonly #joinGroup: number;
  /** Those that a gap takes. */
  #labels?: number[];

  constructor(readonly literals: LiteralScorer, readonly spans: FinishedSpans) {
    this.#joinGroup = joinGroup(literals.model);
  }

  /** The spans within the offer's must be finished. NONE if nothing fills one of its gaps. */
  add(tokens: string[], offer: PlacedWords, route?: readonly Transition[]): number {
    const { literals, spans: { forest } } = this, { words, gaps = [] } = offer;
    const positionOf = (token: number): number =>
      route ? route[token]?.start ?? route.at(-1)!.end : offer.start + 1 + token;
    const start = positionOf(0), end = positionOf(offer.end - offer.start);
    const own = route && ownTokens(offer).map((at) => route[at - offer.start]);
    let chain = forest.addLiteral(literals.words(tokens, offer), start, end, own);
    for (const [i, gap] of gaps.entries()) {
      chain = this.#fill(chain, positionOf(gap.start), positionOf(gap.end));
      if (chain === NONE) break;
      const run = words.slice(gap.at, gaps[i + 1]?.at);
      if (run.length === 0) continue;
      chain = this.#join(NONE, chain, forest.addLiteral(literals.run(run), start, start));
    }
    return chain;
  }

  /** Continues a chain with any nodes that cover a span from left to right. */
  #fill(chain: number, start: number, end: number): number {
    const { forest, labelCount, firstWithLabel } = this.spans, { grammar } = this.literals.model;
    const labels = this.#labels ??= Array.from({ length: labelCount }, (_, label) => label)
      .filter((label) => hasOneBlock(grammar, label) && !isPairLabel(grammar, label));
    const upTo = new Array<number>(end - start + 1).fill(NONE);
    upTo[0] = chain;
    for (let at = start; at < end; at++) {
      if (upTo[at - start] === NONE) continue;
      for (const label of labels) {
        let node = firstWithLabel[at * labelCount + label];
        for (; node !== NONE && forest.endOf(node) <= end; node = forest.nextWithLabel(node)) {
          const next = forest.endOf(node) - start;
          upTo[next] = this.#join(upTo[next], upTo[at - start], node);
        }
      }
    }
    return upTo[end - start];
  }

  #join(head: number, left: number, right: number): number {
    const { forest } = this.spans, inside = forest.insideOf(left) + forest.insideOf(right);
    if (head === NONE) {
      head = forest.addNode(PIECE_LABEL, forest.startOf(left), forest.startOf(left));
    }
    forest.addEdge(head, this.#joinGroup, [left, right], 2, inside);
    return head;
  }
}

export interface OfferParts {
  /** Absent for a sentence marker. */
  offer?: PlacedWords;
  /** Its literals and what fills its gaps, in the order of the translation. */
  inOrder: Derivation[];
  /** What fills its gaps, in the order of the source. */
  children: Derivation[];
}

/** Nothing unless the derivation is a literal, or gives a label to one or to a chain. */
export function partsOfOffer(
  derivation: Derivation,
  forest: Forest,
  grammar: Grammar,
): OfferParts | undefined {
  const { rule } = derivation, inOrder: Derivation[] = [];
  if (rule !== NONE && tableOf(grammar, rule) !== COPY_TABLE) return undefined;
  let chain = rule === NONE ? derivation : derivation.children[0];
  for (; chain.rule !== NONE; chain = chain.children[0]) inOrder.push(chain.children[1]);
  const children = inOrder.filter((part) => part.rule !== NONE)
    .sort((a, b) => forest.startOf(a.node) - forest.startOf(b.node));
  inOrder.push(chain);
  return { offer: forest.literals.get(chain.node)!.offer, inOrder: inOrder.reverse(), children };
}
