import { AlignedPair, type Phrase, scopeOf } from "./aligned_pair.ts";
import type { HieroOptions } from "./options.ts";
import { type Extractor, Rule } from "./rule.ts";
import type { Labelling, SpanLabeller } from "./span_labels.ts";

/** Chiang (2007): each initial phrase pair, and each way to cut smaller ones out of it. */
export function hieroExtractor(options: HieroOptions, labelling: Labelling): Extractor {
  const rule = new Rule();
  return (pair, sink) => {
    const aligned = new AlignedPair(pair);
    const labelled = initialPhrases(aligned, labelling(pair), options);
    const holes = labelled.flat().filter((hole) => sourceWidth(hole) >= options.minHoleSource);
    for (const phrases of labelled) {
      const inner = holes.filter((hole) => liesWithin(hole, phrases[0]));
      const choices = holeChoices(aligned, phrases[0], inner, options);
      const count = options.fractionalCounts ? 1 / (choices.length * phrases.length) : 1;
      for (const phrase of phrases) {
        for (const choice of choices) {
          aligned.fill(rule, phrase, choice);
          sink.add(rule, count);
        }
      }
    }
  };
}

const sourceWidth = (phrase: Phrase): number => phrase.sourceEnd - phrase.sourceStart;
const targetWidth = (phrase: Phrase): number => phrase.targetEnd - phrase.targetStart;

function liesWithin(hole: Phrase, phrase: Phrase): boolean {
  return hole.targetStart >= phrase.targetStart && hole.targetEnd <= phrase.targetEnd &&
    hole.sourceStart >= phrase.sourceStart && hole.sourceEnd <= phrase.sourceEnd;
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

/** Each set of holes, the empty one too, that leaves a rule within the limits. */
function holeChoices(aligned: AlignedPair, phrase: Phrase, inner: Phrase[], options: HieroOptions) {
  const choices: Phrase[][] = [];
  const chosen: Phrase[] = [];
  const distance = options.adjacentNonTerminals ? 0 : 1;
  const extend = (next: number, sourceWords: number, targetWords: number, links: number): void => {
    if (sourceWords === 0 || targetWords === 0 || (links === 0 && options.requireAlignedWord)) {
      return;
    }
    if (options.maxScope <= chosen.length && scopeOf(phrase, chosen) > options.maxScope) return;
    if (
      sourceWords + chosen.length <= options.maxSourceSymbols &&
      targetWords + chosen.length <= options.maxTargetSymbols
    ) choices.push(chosen.slice());
    if (chosen.length >= options.maxNonTerminals) return;
    for (let i = next; i < inner.length; i++) {
      const hole = inner[i];
      if (!keepsClear(hole, chosen, distance)) continue;
      chosen.push(hole);
      const linksLeft = links - aligned.targetLinkCount(hole.targetStart, hole.targetEnd);
      extend(i + 1, sourceWords - sourceWidth(hole), targetWords - targetWidth(hole), linksLeft);
      chosen.pop();
    }
  };
  const links = aligned.targetLinkCount(phrase.targetStart, phrase.targetEnd);
  extend(0, sourceWidth(phrase), targetWidth(phrase), links);
  return choices;
}

/** Whether `hole` follows the others in the target, and is `distance` words from each in the source. */
function keepsClear(hole: Phrase, others: Phrase[], distance: number): boolean {
  for (const other of others) {
    if (hole.targetStart < other.targetEnd) return false;
    const gap = Math.max(hole.sourceStart - other.sourceEnd, other.sourceStart - hole.sourceEnd);
    if (gap < distance) return false;
  }
  return true;
}
