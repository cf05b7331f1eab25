/** From a lattice as it is written to the model's tokens. */
import { LatticeScores } from "../../compat/lattice_scores.ts";
import { withHook } from "../../features/hooks.ts";
import type { Model } from "../../model/model.ts";
import { type Cost, FREE, type InputArc } from "../../search/parse/word_graph.ts";
import { InputError } from "../../text/input_error.ts";
import {
  looksLikeLattice,
  nameOf,
  parseConfusionNetwork,
  parsePlf,
  type WrittenArc,
} from "../../text/lattices.ts";
import { joinUnits } from "../../text/subwords.ts";
import { MAX_LINE_TOKENS } from "../input/long_lines.ts";
import type { ReadLine, Source, SourceReader } from "../input/source.ts";
import type { InputFormat } from "../options.ts";

export type CostedArc = WrittenArc & Cost;

/** A lattice cannot be cut into parts as a line is, so one chart must hold it. */
const MAX_NODES = 1000;
/** How many words on each side of an arc are read with it. */
const CONTEXT = 10;

/** Why the model takes no lattices, if it does not. */
export function obstacleToLattices(model: Model): string | undefined {
  if (model.grammar.gaps?.inSource) return "its rules have gaps in their source side";
  const [feature] = withHook(model, "edge");
  return feature && `its feature ${feature.name} scores rules at their places in a sentence`;
}

/** Nothing for a line that is to be read as text. */
export function readArcs(
  text: string,
  scores: LatticeScores,
  format: InputFormat = "text",
): WrittenArc[] | undefined {
  if (format === "confusion") return parseConfusionNetwork(text, scores.scoreCount ?? 1);
  const goesByLook = format === "text" && (scores.style !== "moses" || scores.feature);
  const isLattice = format === "plf" ? /^\s*\(/.test(text) : goesByLook && looksLikeLattice(text);
  return isLattice ? parsePlf(text, scores.style !== "joshua") : undefined;
}

/** The model with a weight for each value that the lattices among these lines have. */
export function withArcWeights(model: Model, lines: string[], format?: InputFormat): Model {
  const scores = new LatticeScores(model);
  return scores.withWeightsFor(lines.flatMap((line) => {
    try {
      return readArcs(line, scores, format) ?? [];
    } catch (error) {
      // Decoding names the line.
      if (error instanceof InputError) return [];
      throw error;
    }
  }));
}

/**
 * Pieces of paths that have every arc between them. `own` marks the first place of each arc, and the
 * others are its context.
 */
function* coveringRuns(arcs: CostedArc[]): Generator<{ run: CostedArc[]; own: boolean[] }> {
  // The likeliest words make the best neighbours.
  const ranked = arcs.toSorted((a, b) => a.from - b.from || b.score - a.score);
  const leaving = Map.groupBy(ranked, ({ from }) => from),
    entering = Map.groupBy(ranked, ({ to }) => to);
  const read = new Map<number, number>(),
    unread = (node: number): CostedArc | undefined => leaving.get(node)?.[read.get(node) ?? 0];
  for (const node of leaving.keys()) {
    while (unread(node)) {
      const run: CostedArc[] = [];
      for (let at = node; at > 0 && run.length < CONTEXT; at = run[0].from) {
        run.unshift(entering.get(at)!.find(({ word }) => word) ?? entering.get(at)![0]);
      }
      const own = run.map(() => false);
      for (let at = node, since = 0; leaving.has(at) && since < CONTEXT; at = run.at(-1)!.to) {
        const fresh = unread(at);
        if (fresh) read.set(at, (read.get(at) ?? 0) + 1);
        since = fresh ? 0 : since + 1;
        run.push(fresh ?? leaving.get(at)![0]);
        own.push(fresh !== undefined);
      }
      yield { run, own };
    }
  }
}

/**
 * `partOf` gives each token's word. The words are read as one text if that keeps them apart, since
 * what follows a full stop tells whether it belongs to an ordinal or an abbreviation.
 */
function readWords(words: string[], reader: SourceReader): { line: ReadLine; partOf: number[] } {
  const parts = words.map((word, at) => at > 0 ? ` ${word}` : word), text = parts.join("");
  const whole = reader.readParts([text]),
    byCharacter = parts.flatMap(({ length }, at) => new Array<number>(length).fill(at));
  let end = 0;
  const partOf = (whole.reading.written ?? []).map((written) => {
    const start = text.indexOf(written, end);
    if (start >= 0) end = start + written.length;
    return start < 0 ? -1 : byCharacter[end - 1];
  });
  const found = new Set(partOf);
  if (!found.has(-1) && words.every((word, at) => found.has(at) || !word)) {
    return { line: whole, partOf };
  }
  const line = reader.readParts(parts), { tokens, starts } = line.reading;
  return { line, partOf: tokens.map((_, token) => starts.findLastIndex((at) => at <= token)) };
}

/**
 * Case, punctuation and guesses depend on a word's neighbours, so each arc is read as text within a
 * path. One that gives several tokens gets nodes between them.
 */
export function sourceOf(
  arcs: CostedArc[],
  reader: SourceReader,
): Source & { needsLinks: boolean } {
  if (arcs.length > MAX_LINE_TOKENS) {
    throw new InputError(
      `the lattice has ${arcs.length} arcs, and the limit is ${MAX_LINE_TOKENS}`,
    );
  }
  const numbers = new Map(arcs.map((arc, at) => [arc, at]));
  const whole = { tokens: [], offers: [], compounds: [] } as Required<
    Pick<Source, "tokens" | "offers" | "compounds">
  >;
  /** By arc, its tokens. */
  const tokensOf: number[][] = arcs.map(() => []);
  let needsLinks = false;
  for (const { run, own } of coveringRuns(arcs)) {
    const { line, partOf } = readWords(run.map(({ word }) => word), reader);
    const { tokens, offers, compounds = [] } = reader.divide(line.source),
      offset = whole.tokens.length;
    const wordAt = tokens === line.source.tokens ? [...tokens.keys()] : joinUnits(tokens).wordAt;
    const partAt = wordAt.map((word) => partOf[word]);
    partAt.forEach((part, at) => own[part] && tokensOf[numbers.get(run[part])!].push(offset + at));
    const placed = <Span extends { start: number; end: number }>(spans: Span[]): Span[] =>
      spans.filter(({ start, end }) => partAt.slice(start, end).every((part) => own[part]))
        .map((span) => ({ ...span, start: offset + span.start, end: offset + span.end }));
    // Other paths may share some of the arcs of a longer offer, and need them.
    whole.offers.push(...placed(offers.map((offer) => ({
      ...offer,
      isExclusive: offer.isExclusive && partAt[offer.start] === partAt[offer.end - 1],
    }))));
    whole.compounds.push(...placed(compounds));
    for (const token of tokens) whole.tokens.push(token);
    needsLinks ||= line.reading.needsLinks || line.terms !== undefined;
  }
  return { ...whole, lattice: withInnerNodes(arcs, tokensOf, whole.tokens.length), needsLinks };
}

function withInnerNodes(arcs: CostedArc[], tokensOf: number[][], count: number): Source["lattice"] {
  const byToken = new Array<InputArc | undefined>(count).fill(undefined), epsilons: InputArc[] = [];
  const nodes = new Map<number, number>(), firstInner: number[] = [];
  let next = 0;
  arcs.forEach(({ from }, at) => {
    if (!nodes.has(from)) nodes.set(from, next++);
    firstInner.push(next);
    next += Math.max(tokensOf[at].length - 1, 0);
  });
  if (next > MAX_NODES) {
    throw new InputError(`the lattice has ${next} nodes, and the limit is ${MAX_NODES}; split it`);
  }
  arcs.forEach(({ score, features, ...written }, origin) => {
    const tokens = tokensOf[origin], inner = firstInner[origin];
    const from = nodes.get(written.from)!, to = nodes.get(written.to) ?? next;
    if (tokens.length === 0 && written.word.trim()) {
      throw new InputError(`${nameOf(arcs[origin])} is a tag, which a lattice cannot have`);
    }
    if (tokens.length === 0) epsilons.push({ from, to, score, features, origin });
    tokens.forEach((token, i) =>
      byToken[token] = {
        ...i === 0 ? { from, score, features } : { from: inner + i - 1, ...FREE },
        to: i === tokens.length - 1 ? to : inner + i,
        origin,
      }
    );
  });
  return { arcs: byToken, epsilons };
}
