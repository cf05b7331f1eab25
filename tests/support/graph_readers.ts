/** Readers of the peers' search graphs, after their own. They share nothing with the writers. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Model } from "../../src/model/model.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { withPrinted } from "../../src/translate/output/formats.ts";

/** A number in `target` is a node. `values` is in the order of the model's weights. */
export type Edge = { target: (string | number)[]; values: number[] };
export type Graph = Edge[][];

function inOrder(named: [string, number][], { features, weights }: Model) {
  const values = Array.from(weights, () => 0);
  for (const [name, value] of named) {
    const whole = features.find((each) => each.name === name),
      [, stem, k] = /^(.*)_(\d+)$/.exec(name) ?? [];
    values[whole?.offset ?? features.find((each) => each.name === stem)!.offset + Number(k) - 1] =
      value;
  }
  return values;
}

export function readHypergraph(text: string, model: Model): Graph {
  assert.ok(text.startsWith("# target ||| features ||| source-covered\n"));
  const lines = text.trimEnd().split("\n").filter((line) => !/^# (target|node)/.test(line));
  const [nodeCount, edgeCount] = lines.shift()!.split(" ").map(Number);
  const graph = Array.from(
    { length: nodeCount },
    () =>
      lines.splice(0, Number(lines.shift())).map((line) => {
        const [target, features] = line.split(" ||| ").map((field) =>
          field.split(" ").filter(Boolean)
        );
        return {
          target: target.map((word) => /^\[.*\]$/.test(word) ? Number(word.slice(1, -1)) : word),
          values: inOrder(
            features.map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]),
            model,
          ),
        };
      }),
  );
  assert.deepEqual([graph.flat().length, lines], [edgeCount, []]);
  return graph;
}

const HYPOTHESIS =
  /^\d+ (\d+)(?:->(\d+))? \S+ {2}-> (.*):[-\d ]*: term=.*: nonterm=([-\d ]*): c=.* \[\d+\.\.-?\d+\]([ \d]*) \[total=\S+\] core=\((.*)\)/;

/** As Moses's scripts do, it takes an edge's values from the totals. */
export function readSearchGraph(text: string): Graph {
  const graph: Graph = [], nodes = new Map<string, { node: number; totals: number[] }>();
  for (const line of text.trimEnd().split("\n")) {
    const [, id, winner, words, links, previous, core] = HYPOTHESIS.exec(line)!;
    const totals = core.split(",").map(Number),
      target: Edge["target"] = words.split(" ").filter(Boolean);
    const tails = (previous.match(/\d+/g) ?? []).map((each) => nodes.get(each)!);
    (links.match(/\S+/g) ?? []).map((link) => link.split("-").map(Number)).sort(([a], [b]) => a - b)
      .forEach(([, at], i) => target[at] = tails[i].node);
    if (!winner) nodes.set(id, { node: graph.push([]) - 1, totals });
    const values = totals.map((total, at) =>
      tails.reduce((rest, tail) => rest - tail.totals[at], total)
    );
    graph[nodes.get(winner ?? id)!.node].push({ target, values });
  }
  return graph;
}

/** With the names of its features. */
export function readForest(bytes: Uint8Array) {
  const data = Buffer.from(bytes), met = new Set<string>();
  let at = 0, rules = 0;
  const int = (size = 4) => data.readIntLE((at += size) - size, size);
  const long = () => data.readBigUInt64LE((at += 8) - 8);
  const string = () => {
    const length = Number(long());
    return data.toString("utf8", at, at += length);
  };
  const times = <T>(count: number | bigint, read: (i: number) => T) =>
    Array.from({ length: Number(count) }, (_, i) => read(i));
  const meet = (name: string, tracking = 0, version = 0) => {
    if (met.size < met.add(name).size) assert.deepEqual([int(1), int()], [tracking, version]);
  };
  const vector = () => (meet("vector"),
    times(
      int(),
      (): [string, number] => (meet("pair"), [string(), data.readDoubleLE((at += 8) - 8)]),
    ));
  assert.deepEqual([string(), int(2), int(), int()], ["serialization::archive", 10, 0x08040804, 1]);
  meet("graph");
  const [nodeCount, edgeCount] = [int(), int()];
  const incoming = times(nodeCount, (id) => {
    meet("node");
    long();
    assert.equal(int(), id);
    string();
    return times(2, () => times(long(), () => int()))[0];
  });
  const targets: (string | number)[][] = [];
  const edges = times(edgeCount, (id) => {
    meet("edge");
    assert.ok(incoming[int()].includes(id));
    meet("tails");
    const tails = times(int(2), () => int());
    meet("pointer", 0, 1);
    assert.equal(int(2), 6);
    meet("rule", 1);
    const rule = int();
    if (rule === rules) {
      rules++;
      string();
      const sourceLength = int();
      long();
      times(sourceLength, string);
      const length = int(), mask = long();
      targets[rule] = times(length, (i) => mask >> BigInt(i) & 1n ? Math.abs(int()) : string());
      assert.equal(int(1), tails.length);
      vector();
    }
    const named = vector();
    at += 4 * 2;
    assert.equal(int(), id);
    return {
      target: targets[rule].map((each) => typeof each === "number" ? tails[each] : each),
      named,
    };
  });
  assert.equal(at + 2 * 4, data.length);
  return incoming.map((ids) => ids.map((id) => edges[id]));
}

/** Plainly, by the best `count` of every node. */
function kBest(graph: Graph, weights: Float64Array, count: number) {
  type Path = { words: string[]; values: number[]; score: number };
  const best = (paths: Path[]) => paths.sort((a, b) => b.score - a.score).slice(0, count);
  const lists: Path[][] = [];
  for (const edges of graph) {
    lists.push(best(edges.flatMap(({ target, values }) => {
      const score = values.reduce((sum, value, at) => sum + value * weights[at], 0);
      return target.reduce(
        (paths: Path[], symbol) =>
          typeof symbol === "string"
            ? paths.map((path) => ({ ...path, words: [...path.words, symbol] }))
            : best(paths.flatMap((path) =>
              lists[symbol].map((tail) => ({
                words: [...path.words, ...tail.words],
                values: path.values.map((value, at) => value + tail.values[at]),
                score: path.score + tail.score,
              }))
            )),
        [{ words: [], values, score }],
      );
    })));
  }
  return lists.at(-1)!;
}

/** In each format, the line's graph has the decoder's list as its best paths. Ties may fall otherwise. */
export function assertGraphsGiveList(model: Model, line: string, options: DecoderOptions = {}) {
  const count = 5,
    found = new Decoder(model, { ...options, nBest: count, graphs: true }).translate(line);
  const { printed } = withPrinted(found, 0, model, ["search-graph", "hypergraph", "forest"]);
  const decoder = new TextDecoder(), isNear = (a: number, b: number) => Math.abs(a - b) < 0.02;
  const graphs = [
    readSearchGraph(decoder.decode(printed!["search-graph"])),
    readHypergraph(decoder.decode(printed!.hypergraph), model),
    readForest(printed!.forest!).map((edges) =>
      edges.map(({ target, named }) => ({ target, values: inOrder(named, model) }))
    ),
  ];
  for (const graph of graphs) {
    const paths = kBest(graph, model.weights, count);
    assert.equal(paths.length, found.nBest.length);
    found.nBest.forEach(({ tokens, score, features }, rank) => {
      assert.ok(isNear(paths[rank].score, score), `${paths[rank].score} is not ${score}`);
      if (paths.length === count && isNear(score, paths[count - 1].score)) return;
      const isSame = ({ words, values }: typeof paths[0]) =>
        `${words.filter((word) => !/^<\/?s>$/.test(word))}` === `${tokens}` &&
        values.every((value, at) => isNear(value, features[at]));
      assert.ok(paths.some(isSame), `no path gives ${tokens} with ${features}`);
    });
  }
}
