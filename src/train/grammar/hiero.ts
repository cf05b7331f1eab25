import { AlignedPair, type Extractor, type Phrase } from "./aligned_pair.ts";
import { HoleChoices } from "./hole_choices.ts";
import type { HieroOptions } from "./options.ts";
import type { SentencePair } from "./rule.ts";
import { combine, type Operator, X } from "./symbols.ts";
import { phraseNodes, type SyntaxNode } from "./syntax.ts";

/** Chiang (2007): each initial phrase pair, and each way to cut smaller ones out of it. */
export function hieroExtractor(options: HieroOptions, labelling: Labelling): Extractor {
  const choices = new HoleChoices(options);
  return (pair, sink) => {
    const aligned = new AlignedPair(pair);
    const labelled = initialPhrases(aligned, labelling(pair), options);
    choices.offer(aligned, labelled);
    for (const phrases of labelled) {
      choices.find(phrases[0]);
      const count = options.fractionalCounts ? 1 / (choices.length * phrases.length) : 1;
      for (const phrase of phrases) {
        for (let choice = 0; choice < choices.length; choice++) {
          sink.addSpans(aligned, phrase, choices.holesOf(choice), count);
        }
      }
    }
  };
}

/** For each pair of spans, in order of target start, its phrases: one for each label. */
function initialPhrases(aligned: AlignedPair, labelsOf: SpanLabeller, options: HieroOptions) {
  const found: Phrase[][] = [];
  const { length } = aligned.pair.target;
  for (let targetStart = 0; targetStart < length; targetStart++) {
    const lastEnd = Math.min(length, targetStart + options.maxSpan);
    for (let targetEnd = targetStart + 1; targetEnd <= lastEnd; targetEnd++) {
      const spans = sourceSpans(aligned, targetStart, targetEnd, options);
      if (spans.length === 0) continue;
      const labels = labelsOf(targetStart, targetEnd).slice(0, options.allLabels ? undefined : 1);
      if (labels.length === 0) continue;
      for (const [sourceStart, sourceEnd] of spans) {
        found.push(labels.map(({ label, node }) => {
          return { sourceStart, sourceEnd, targetStart, targetEnd, label, node };
        }));
      }
    }
  }
  return found;
}

/** The target span's projection, and its extensions over unaligned source words. */
function sourceSpans(aligned: AlignedPair, first: number, end: number, options: HieroOptions) {
  const spans: [start: number, end: number][] = [];
  const tight = aligned.project(first, end);
  if (!tight || tight[1] - tight[0] > options.maxSpan) return spans;
  if (options.tightPhrases) {
    const edgesAligned = aligned.targetLinkCount(first, first + 1) > 0 &&
      aligned.targetLinkCount(end - 1, end) > 0;
    return edgesAligned ? [tight] : spans;
  }
  const links = aligned.targetLinkCount(first, end);
  const fits = (from: number, to: number): boolean =>
    from >= 0 && to <= aligned.pair.source.length && to - from <= options.maxSpan &&
    aligned.sourceLinkCount(from, to) === links;
  for (let from = tight[0]; fits(from, tight[1]); from--) {
    for (let to = tight[1]; fits(from, to); to++) spans.push([from, to]);
  }
  return spans;
}

interface SpanLabel {
  label: number;
  node?: SyntaxNode;
}

/** The labels that fit a target span, the simplest first. A span without any makes no phrase. */
type SpanLabeller = (start: number, end: number) => SpanLabel[];
type Labelling = (pair: SentencePair) => SpanLabeller;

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
