/** Search graphs in the formats of Moses's chart decoder. */
import { sparseNameTest } from "../../features/listing.ts";
import { MARKERS } from "../../model/grammar/symbols.ts";
import type { CompiledModel } from "../../model/model.ts";
import { formatNumber } from "../output/numbers.ts";
import type { GraphEdge, GraphNode, GraphSymbol, SearchGraph } from "./graph.ts";

export const isMarker = (symbol: GraphSymbol): boolean => MARKERS.includes(symbol as string);

/** One graph for a line whose texts were searched each on its own. It has one pair of markers. */
export function joinGraphs(graphs: SearchGraph[]): SearchGraph {
  if (graphs.length === 1) return graphs[0];
  const nodes: SearchGraph = [], tails: number[] = [];
  let words = 0;
  for (const graph of graphs) {
    const first = nodes.length, length = graph.at(-1)!.end - MARKERS.length;
    const moved = (position: number): number => words + Math.min(Math.max(position, 1), length + 1);
    for (const { label, start, end, edges } of graph) {
      const own = edges.map((edge) => ({
        ...edge,
        tails: edge.tails.map((tail) => first + tail),
        source: edge.source.filter((symbol) => !isMarker(symbol)),
        target: edge.target.filter((symbol) => !isMarker(symbol)),
      }));
      nodes.push({ label, start: moved(start), end: moved(end), edges: own });
    }
    tails.push(nodes.length - 1);
    words += length;
  }
  const { label, edges: [{ values }] } = nodes.at(-1)!,
    side = [MARKERS[0], ...tails.keys(), MARKERS[1]];
  const edge = { tails, source: side, target: side, values: values.map(() => 0), score: 0 };
  return [...nodes, { label, start: 0, end: words + MARKERS.length, edges: [edge] }];
}

/** Gives the values that are not 0, under the names that Moses gives single weights. */
export function valueNamer({ features }: CompiledModel): (values: number[]) => [string, number][] {
  const names = features.flatMap(({ name, size }) =>
    Array.from({ length: size }, (_, i) => size > 1 ? `${name}_${i + 1}` : name)
  );
  return (values) => values.flatMap((value, at) => value === 0 ? [] : [[names[at], value]]);
}

/** As `-output-search-graph-hypergraph` writes it. */
export function hypergraphText(graph: SearchGraph, model: CompiledModel): string {
  const named = valueNamer(model), edges = graph.reduce((sum, { edges }) => sum + edges.length, 0);
  let text = `# target ||| features ||| source-covered\n${graph.length} ${edges}\n`;
  graph.forEach(({ start, end, edges }, node) => {
    text += `# node ${node}\n${edges.length}\n`;
    for (const { tails, target, values } of edges) {
      const words = target.map((each) =>
        typeof each === "number" ? `[${tails[each]}] ` : `${each} `
      );
      const features = named(values).map(([name, value]) => `${name}=${formatNumber(value)} `);
      text += `${words.join("")} ||| ${features.join("")} ||| ${end - start}\n`;
    }
  });
  return text;
}

type Scored = Pick<GraphEdge, "score" | "values">;

/** As `-output-search-graph` writes it: a line for each edge, which Moses calls a hypothesis. */
export function searchGraphLines(id: number, graph: SearchGraph, model: CompiledModel): string {
  const isSparse = sparseNameTest(model),
    sparse = model.features.filter(({ name }) => isSparse(name));
  const places = new Set(sparse.map(({ offset }) => offset));
  const breakdown = ({ values }: Scored): string =>
    `core=(${values.filter((_, at) => !places.has(at)).map(formatNumber)}) ` +
    sparse.filter(({ offset }) => values[offset] !== 0)
      .map(({ name, offset }) => `${name}=${formatNumber(values[offset])}`).join(" ");
  const winners: (Scored & { number: number })[] = [];
  let lines = "", number = 0;
  graph.forEach(({ label, start, end, edges }, node) => {
    for (const edge of edges) {
      const total = edge.tails.reduce(({ score, values }: Scored, tail) => ({
        score: score + winners[tail].score,
        values: values.map((value, at) => value + winners[tail].values[at]),
      }), edge);
      const winner = winners[node] ? `->${winners[node].number}` : "";
      const tails = edge.tails.map((tail) => ` ${winners[tail].number}`).join("");
      lines += `${id} ${number}${winner} ${label}  -> ${targetPhrase(edge, graph)}` +
        `: c=${formatNumber(edge.score)} ${breakdown(edge)} [${start}..${end - 1}]${tails} ` +
        `[total=${formatNumber(total.score)}] ${breakdown(total)}\n`;
      winners[node] ??= { ...total, number };
      number++;
    }
  });
  return lines;
}

/** A child stands as its label, and is known by its link. */
function targetPhrase({ tails, source, target }: GraphEdge, graph: GraphNode[]): string {
  const words = target.map((each) =>
    `${typeof each === "number" ? graph[tails[each]].label : each} `
  );
  const links = tails.map((_, child) => `${source.indexOf(child)}-${target.indexOf(child)} `).join(
    "",
  );
  return `${words.join("")}:${links}: term=: nonterm=${links}`;
}
