/** Reads derivations out of a chart's outcome, through the kernel in kernels/cpu/k_best.ts. */
import type { Derivation, Speller } from "../../model/derivation.ts";
import { RankedRule } from "../../model/model.ts";
import type { Chart } from "../chart.ts";
import { Arc, Entry, NONE } from "../layout.ts";
import type { Kernel } from "./kernel.ts";

/** Up to `count` derivations of the whole sentence, best first. `speller` gets their words. */
export function kBest(
  kernel: Kernel,
  speller: Speller,
  { outcome, forest, limits }: Chart,
  count: number,
  distinct: boolean,
): Derivation[] {
  const { exports, model: { ranking: { rules } } } = kernel, entries: number[] = [];
  speller.clear();
  kernel.host.loadLiteral = (entry, edge, child) => {
    const { score, words, offer } = forest.literals.get(forest.tailOf(edge, child))!,
      to = exports.reserveWords(words.length) >>> 2;
    kernel.ints.set(words.map((word, i) => speller.numberOf(word, offer?.scoredAs?.[i])), to);
    kernel.setWide((entry >>> 2) + Entry.Score, score);
    return words.length;
  };
  const scoredEdges = forest.hasOwnScores ? forest.edgeCount : 0;
  const found = kernel.addressOf(outcome, exports.placeOutcome);
  const at = exports.beginList(found, scoredEdges, count, distinct, limits.nat);
  for (let edge = 0; edge < scoredEdges; edge++) {
    kernel.setWide((at >>> 2) + 2 * edge, forest.ownScoreOf(edge));
  }
  for (let entry; entries.length < count && (entry = exports.nextInList());) entries.push(entry);

  const { ints } = kernel, shown: Derivation[] = [];
  function show(address: number, literalNode: number): Derivation {
    const at = address >>> 2, arc = ints[at + Entry.Arc] >>> 2, children: Derivation[] = [];
    if (ints[at + Entry.Shown] !== NONE) return shown[ints[at + Entry.Shown]];
    const edge = arc ? ints[arc + Arc.Edge] : NONE;
    for (let i = 0; arc && i < ints[arc + Arc.Rank]; i++) {
      children.push(show(ints[at + Entry.Children + i], forest.tailOf(edge, i)));
    }
    ints[at + Entry.Shown] = shown.length;
    shown.push({
      id: shown.length,
      node: arc ? forest.headOf(edge) : literalNode,
      edge,
      rule: arc ? rules[ints[arc + Arc.Rule] * RankedRule.Size + RankedRule.Rule] : NONE,
      children,
      score: (ints[at + Entry.Score] >>> 0) + ints[at + Entry.Score + 1] * 2 ** 32,
      start: ints[at + Entry.Start],
      gap: ints[at + Entry.Gap],
      end: ints[at + Entry.End],
    });
    return shown[shown.length - 1];
  }
  speller.words = ints.subarray(exports.firstWord() >>> 2);
  return entries.map((entry) => show(entry, NONE));
}
