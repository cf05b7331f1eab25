/** The parts that all of KenLM's binary files share (format version 5, little-endian). */
import { InputError } from "../../text/input_error.ts";
import { NgramTableBuilder } from "./builder.ts";
import { requireSentenceMarkers, totalNgrams } from "./reading.ts";

const MAGIC = "mmap lm http://kheafield.com/code ";
const VERSION = "format version 5\n";

/** Byte offsets in the header. */
const enum Header {
  One = 60,
  WideOne = 80,
  Order = 88,
  ProbingMultiplier = 92,
  Structure = 96,
  HasWords = 100,
  StructureVersion = 104,
  Counts = 108,
}

export const enum Structure {
  Probing,
  RestProbing,
  Trie,
  QuantisedTrie,
  ArrayTrie,
  QuantisedArrayTrie,
}

/** Enough bytes for the header of any order. */
export const MAX_HEADER_BYTES = 4096;

export function isKenlmBinary(head: string): boolean {
  return head.length >= 4 && MAGIC.startsWith(head.slice(0, MAGIC.length));
}

export function alignTo8(offset: number): number {
  return Math.ceil(offset / 8) * 8;
}

export class KenlmFile {
  readonly view: DataView;
  readonly structure: Structure;
  readonly probingMultiplier: number;
  /** The number of n-grams of each length, unigrams first. */
  readonly counts: number[];
  readonly total: number;
  /** Where the header ends. */
  readonly bodyStart: number;

  /** Reads and checks the header alone, so `bytes` may be the start of a file. */
  constructor(readonly path: string, readonly bytes: Uint8Array) {
    const view = this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#checkFormat();
    const order = bytes[Header.Order];
    if (order < 2) this.damaged(Header.Order, `the order is ${order}`);
    this.bodyStart = this.require(alignTo8(Header.Counts + 8 * order));
    this.counts = Array.from({ length: order }, (_, i) => this.uint64(Header.Counts + 8 * i));
    this.total = totalNgrams(this.counts, { file: path });
    this.probingMultiplier = view.getFloat32(Header.ProbingMultiplier, true);
    this.structure = view.getUint32(Header.Structure, true);
    const version = view.getUint32(Header.StructureVersion, true);
    if (this.structure > Structure.QuantisedArrayTrie || version !== (this.isTrie ? 1 : 0)) {
      this.refuse(`has KenLM's structure ${this.structure}, version ${version}, which is not read`);
    }
    if (!bytes[Header.HasWords]) this.refuse("was built without its words (build_binary -v)");
  }

  get isTrie(): boolean {
    return this.structure >= Structure.Trie;
  }

  uint64(at: number): number {
    return this.view.getUint32(at, true) + this.view.getUint32(at + 4, true) * 2 ** 32;
  }

  /** Returns `end`, having checked that the file reaches it. */
  require(end: number): number {
    if (end <= this.bytes.length) return end;
    this.damaged(this.bytes.length, `the file ends, but its header implies at least ${end} bytes`);
  }

  damaged(at: number, cause: string): never {
    throw new InputError(`damaged or cut short at byte ${at}: ${cause}`, { file: this.path });
  }

  refuse(cause: string): never {
    const remedy = "use the ARPA file, or build it again with a current build_binary";
    throw new InputError(`${cause}; ${remedy}`, { file: this.path });
  }

  /** Returns a probability or back-off that lies at or near byte `at`, having checked it. */
  weight(value: number, at: number): number {
    return value < Infinity ? value : this.damaged(Math.floor(at), `a weight is ${value}`);
  }

  /**
   * Starts a table from the words that end the file and from unigram records that begin with a
   * probability and a back-off. `ids` takes KenLM's word numbers to the table's.
   */
  readUnigrams(wordsStart: number, recordsStart: number, recordBytes: number): Unigrams {
    const { bytes, view } = this;
    this.require(wordsStart + 1);
    const builder = new NgramTableBuilder(this.total);
    const ids: number[] = [];
    // <unk> comes first, and is not counted if the ARPA file lacked it.
    for (let start = wordsStart, end; start < bytes.length; start = end + 1) {
      end = bytes.indexOf(0, start);
      if (end <= start || ids.length > this.counts[0]) this.damaged(start, "a word is malformed");
      const id = builder.words.intern(bytes, start, end);
      if (ids.length === 0 && builder.words.word(id) !== "<unk>") {
        this.damaged(start, "the words do not start where the header implies");
      }
      const at = recordsStart + ids.length * recordBytes;
      // The probing structure keeps a flag in the sign.
      const probability = this.weight(-Math.abs(view.getFloat32(at, true)), at);
      builder.addUnigram(id, probability, this.weight(view.getFloat32(at + 4, true), at));
      ids.push(id);
    }
    if (ids.length < this.counts[0]) this.damaged(bytes.length, "some words are missing");
    requireSentenceMarkers(builder, { file: this.path });
    return { builder, ids: Int32Array.from(ids) };
  }

  #checkFormat(): void {
    const text = String.fromCharCode(...this.bytes.subarray(MAGIC.length, Header.One));
    if (text.startsWith("incomplete")) this.refuse("was left unfinished by build_binary");
    this.require(Header.Counts);
    if (!text.startsWith(VERSION)) this.refuse("is not in version 5 of KenLM's binary format");
    if (this.view.getFloat32(Header.One, true) !== 1 || this.uint64(Header.WideOne) !== 1) {
      this.refuse("was built on a big-endian machine or by an old 32-bit KenLM");
    }
  }
}

export interface Unigrams {
  builder: NgramTableBuilder;
  ids: Int32Array;
}
