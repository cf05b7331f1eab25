/** A line that is too long for one chart is translated in parts. */
import { PIECE_LABEL, RESERVED_LABELS } from "../../model/grammar/symbols.ts";
import { InputError } from "../../text/input_error.ts";
import type { Alternative } from "../translation.ts";
import type { Source } from "./source.ts";

/** The most tokens in one chart, and in one line. */
export const MAX_CHART_TOKENS = 250, MAX_LINE_TOKENS = 20_000;

const BREAKS = [/^[\p{STerm}…]+$/u, /^[\p{Term}–—]$/u];

/** Cuts after the last full stop, or else comma, in the second half of what would fit. */
export function splitIntoParts({ tokens, offers, labels, compounds }: Source): Source[] {
  const cuts = [0];
  for (let start = 0; tokens.length - start > MAX_CHART_TOKENS; cuts.push(start)) {
    const fitting = tokens.slice(start, start + MAX_CHART_TOKENS);
    const last = BREAKS.map((mark) => fitting.findLastIndex((token) => mark.test(token)))
      .find((i) => i >= MAX_CHART_TOKENS / 2) ?? MAX_CHART_TOKENS - 1;
    const wanted = start + last + 1;
    const cut = offers.find((offer) => offer.start < wanted && wanted < offer.end)?.start ?? wanted;
    if (cut === start) throw new InputError("an XML translation covers too many words");
    start = cut;
  }
  return cuts.map((start, i) => {
    const end = cuts[i + 1] ?? tokens.length;
    const within = <Span extends { start: number; end: number }>(spans: readonly Span[]): Span[] =>
      spans.filter((span) => span.start >= start && span.end <= end)
        .map((span) => ({ ...span, start: span.start - start, end: span.end - start }));
    return {
      tokens: tokens.slice(start, end),
      offers: within(offers),
      labels: labels && within(labels),
      compounds: compounds && within(compounds),
    };
  });
}

/** One alternative for the line, from the best of each part. Each part was scored as a sentence. */
export function joinParts(parts: Alternative[], sourceLength: number): Alternative {
  const tokens = parts.flatMap((part) => part.tokens);
  const sum = (of: (part: Alternative) => number): number => parts.reduce((s, p) => s + of(p), 0);
  const joined: Alternative = {
    text: tokens.join(" "),
    tokens,
    score: sum((part) => part.score),
    features: parts[0].features.map((_, i) => sum((part) => part.features[i])),
  };
  if (parts.some(({ graphs }) => graphs)) {
    joined.graphs = parts.flatMap(({ graphs = [] }) => graphs);
  }
  if (parts[0].alignment) joined.alignment = parts.flatMap((part) => part.alignment!);
  if (!parts[0].derivation) return joined;
  const children = parts.map((part) => part.derivation!);
  const symbols = children.map(({ label }, i) => `[${label},${i + 1}]`);
  joined.derivation = {
    label: RESERVED_LABELS[PIECE_LABEL],
    source: [[0, sourceLength]],
    target: tokens.length > 0 ? [[0, tokens.length]] : [],
    rule: { source: symbols, target: symbols },
    score: 0,
    children,
  };
  return joined;
}
