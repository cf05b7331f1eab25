/**
 * The arrays that the CPU's kernels read lie in shared WebAssembly memories, so that every worker reads
 * the one copy. A memory never shrinks, so parts that are replaced on their own have one each.
 */
import type { NumberArray } from "../arrays.ts";
import { InputError } from "../text/input_error.ts";
import type { Model, StoredModel } from "./model.ts";

const PAGE_BYTES = 2 ** 16, CACHE_LINE = 64, HUGE_PAGE_BYTES = 2 ** 21, MADV_HUGEPAGE = 14;
/** V8's limit for a 64-bit memory. tools/build_kernels.ts declares the same. */
export const MOST_PAGES = 2 ** 18;

/** An object and the name of its array. */
type Slot = [holder: object, key: string];

/** What one memory holds. Its `owner` keeps it, and takes it along to a worker. */
interface Part {
  owner: { memory?: WebAssembly.Memory };
  slots: Slot[];
}

export function networkPart(network: object): Part {
  return { owner: network, slots: [[network, "cells"]] };
}

function partsOf(model: StoredModel): Record<string, Part> {
  const { languageModels, grammar, programs, ranking, masks, features } = model;
  const networks = features.flatMap(({ data }): object[] => Object(data).networks ?? []);
  const { trie, rules, targetStarts, targetSymbols } = grammar,
    tables = languageModels.map(({ table }) => table);
  const slots = (holder: object, ...keys: string[]): Slot[] => keys.map((key) => [holder, key]);
  const packed = [rules.target, targetStarts, targetSymbols].flatMap((each) =>
    slots(each, "bytes")
  );
  return {
    ngrams: {
      owner: tables[0] ?? {},
      slots: tables.flatMap((table) => slots(table, "nodes", "index")),
    },
    grammar: {
      owner: programs,
      slots: [...slots(trie, "nodes", "index", "labelArcs"), ...slots(programs, "code"), ...packed],
    },
    masks: { owner: masks ?? {}, slots: masks ? slots(masks, "code") : [] },
    ranking: { owner: ranking ?? {}, slots: ranking ? slots(ranking, "groups", "rules") : [] },
    ...networks.map(networkPart) as object,
  };
}

const arraysOf = ({ slots }: Part): NumberArray[] =>
  slots.map(([holder, key]) => Reflect.get(holder, key));

/** The arrays of each memory, so that a reader can put them there in the first place. */
export function arraysByMemory(model: StoredModel): unknown[][] {
  return Object.values(partsOf(model)).map(arraysOf);
}

const byBuffer = new WeakMap<ArrayBufferLike, WebAssembly.Memory>();

/**
 * Look-ups fall all over the model, so huge pages make them faster by about a quarter. Most systems
 * give them only on request, which takes the permission to call the C library.
 */
function askForHugePages(buffer: ArrayBufferLike): void {
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    const madvise = { parameters: ["buffer", "usize", "i32"], result: "i32" } as const;
    const library = Deno.dlopen("libc.so.6", { madvise }), start = new Uint8Array(buffer, 0, 1);
    library.symbols.madvise(start as BufferSource, BigInt(buffer.byteLength), MADV_HUGEPAGE);
    library.close();
  } catch {
    // Only Linux with glibc has it.
  }
}

/** A new memory, and where arrays of these sizes start in it. */
export function allocateTogether(
  byteLengths: number[],
): { buffer: ArrayBufferLike; offsets: number[] } {
  const offsets = [0];
  for (const bytes of byteLengths) {
    offsets.push(offsets.at(-1)! + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE);
  }
  const pages = Math.ceil(offsets.at(-1)! / PAGE_BYTES);
  if (pages > MOST_PAGES) {
    throw new InputError("the model's n-grams, or its rules, take more than 16 GiB");
  }
  const descriptor = {
    address: "i64",
    initial: BigInt(pages),
    maximum: BigInt(pages),
    shared: true,
  };
  const memory = new WebAssembly.Memory(descriptor as unknown as WebAssembly.MemoryDescriptor);
  byBuffer.set(memory.buffer, memory);
  if (pages * PAGE_BYTES > HUGE_PAGE_BYTES) askForHugePages(memory.buffer);
  return { buffer: memory.buffer, offsets };
}

/** Moves a part's arrays into one memory, unless they lie in one already. */
export function memoryOf(part: Part): WebAssembly.Memory {
  const arrays = arraysOf(part), known = part.owner.memory ?? byBuffer.get(arrays[0]?.buffer);
  if (known && (part.owner.memory || arrays.every(({ buffer }) => buffer === arrays[0].buffer))) {
    return part.owner.memory = known;
  }
  const { buffer, offsets } = allocateTogether(arrays.map(({ byteLength }) => byteLength));
  part.slots.forEach(([holder, key], i) => {
    const moved: NumberArray = Reflect.construct(arrays[i].constructor, [
      buffer,
      offsets[i],
      arrays[i].length,
    ]);
    moved.set(arrays[i]);
    Reflect.set(holder, key, moved);
  });
  return part.owner.memory = byBuffer.get(buffer)!;
}

/** Call it before the model is posted to a worker, which would otherwise make copies of its own. */
export function memoriesOf(model: Model): Record<string, WebAssembly.Memory> {
  return Object.fromEntries(
    Object.entries(partsOf(model)).map(([name, part]) => [name, memoryOf(part)]),
  );
}
