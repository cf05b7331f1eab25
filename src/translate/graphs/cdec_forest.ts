/**
 * A search graph as cdec's `--forest_output` writes it, before gzip. That is a binary archive of
 * Boost's, in version 10, as a 64-bit machine with the low byte first makes it.
 */
import { Buffer } from "node:buffer";
import type { CompiledModel } from "../../model/model.ts";
import type { GraphEdge, GraphSymbol, SearchGraph } from "./graph.ts";
import { isMarker, valueNamer } from "./print.ts";

const ARCHIVE_VERSION = 10;
/** Boost numbers the classes as it meets them, and a pointer names its own. */
const RULE_CLASS = 6;

class Archive {
  #bytes = Buffer.alloc(1 << 16);
  #length = 0;
  readonly #classes = new Set<string>();

  /** Returns the place of so many more bytes. */
  #extend(size: number): number {
    if (this.#length + size > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + size));
    }
    return (this.#length += size) - size;
  }

  integers(size: 1 | 2 | 4, ...values: number[]): void {
    for (const value of values) {
      const at = this.#extend(size);
      this.#bytes.writeIntLE(value, at, size);
    }
  }

  long(value: number | bigint): void {
    const at = this.#extend(8);
    this.#bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), at);
  }

  real(value: number): void {
    const at = this.#extend(8);
    this.#bytes.writeDoubleLE(value, at);
  }

  string(text: string): void {
    const size = Buffer.byteLength(text);
    this.long(size);
    const at = this.#extend(size);
    this.#bytes.write(text, at);
  }

  /** The first object of a class says whether pointers lead to it, and which version it has. */
  begin(name: string, isTracked: boolean = false, version: number = 0): void {
    if (this.#classes.has(name)) return;
    this.#classes.add(name);
    this.integers(1, Number(isTracked));
    this.integers(4, version);
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.#bytes.subarray(0, this.#length));
  }
}

function writeValues(archive: Archive, values: [string, number][]): void {
  archive.begin("SparseVector");
  archive.integers(4, values.length);
  for (const [name, value] of values) {
    archive.begin("pair");
    archive.string(name);
    archive.real(value);
  }
}

/** cdec's rules have no sentence markers. */
function writeSide(
  archive: Archive,
  side: GraphSymbol[],
  writeChild: (child: number) => void,
): void {
  const symbols = side.filter((symbol) => !isMarker(symbol));
  archive.integers(4, symbols.length);
  archive.long(
    symbols.reduceRight((mask, each) => mask << 1n | BigInt(typeof each === "number"), 0n),
  );
  for (const each of symbols) typeof each === "number" ? writeChild(each) : archive.string(each);
}

export function cdecForest(found: SearchGraph, model: CompiledModel): Uint8Array {
  const archive = new Archive(), named = valueNamer(model), last = found.at(-1)!;
  const toGoal: GraphEdge = {
    tails: [found.length - 1],
    source: [0],
    target: [0],
    values: [],
    score: 0,
  };
  const graph = [...found, { ...last, label: "Goal", edges: [toGoal] }];
  const edges = graph.flatMap(({ edges }, head) => edges.map((edge) => ({ ...edge, head })));
  const incoming = graph.map((): number[] => []), outgoing = graph.map((): number[] => []);
  edges.forEach(({ head, tails }, id) => {
    incoming[head].push(id);
    for (const tail of tails) outgoing[tail].push(id);
  });

  archive.string("serialization::archive");
  archive.integers(2, ARCHIVE_VERSION);
  // The sizes of int, long, float and double, and a 1 that shows the order of bytes.
  archive.integers(1, 4, 8, 4, 8);
  archive.integers(4, 1);
  archive.begin("Hypergraph");
  archive.integers(4, graph.length, edges.length);
  graph.forEach(({ label }, id) => {
    archive.begin("Node");
    // Its hash, which must differ from the others'.
    archive.long(id + 1);
    archive.integers(4, id);
    archive.string(label);
    for (const ids of [incoming[id], outgoing[id]]) {
      archive.long(ids.length);
      for (const each of ids) archive.integers(4, each);
    }
  });
  const tokenAt = (position: number): number => Math.min(Math.max(position - 1, 0), last.end - 2);
  edges.forEach(({ head, tails, source, target, values }, id) => {
    const { label, start, end } = graph[head];
    archive.begin("Edge");
    archive.integers(4, head);
    archive.begin("SmallVector");
    archive.integers(2, tails.length);
    archive.integers(4, ...tails);
    archive.begin("shared_ptr", false, 1);
    archive.integers(2, RULE_CLASS);
    archive.begin("TRule", true);
    archive.integers(4, id);
    archive.string(label);
    writeSide(archive, source, (child) => archive.string(graph[tails[child]].label));
    writeSide(archive, target, (child) => archive.integers(4, -child));
    archive.integers(1, tails.length);
    // The edge has all the values, and its rule none.
    writeValues(archive, []);
    writeValues(archive, named(values));
    archive.integers(2, tokenAt(start), tokenAt(end), -1, -1);
    archive.integers(4, id);
  });
  // Its edges are in topological order, and it is no chain.
  archive.integers(4, 1, 0);
  return archive.finish();
}
