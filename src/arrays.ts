/** Helpers for the flat typed arrays that models and charts are made of. */

export type NumberArray = Uint8Array | Int16Array | Int32Array | Float32Array | Float64Array;

export const MIB = 2 ** 20;

interface ArrayType<T> {
  new (buffer: ArrayBufferLike): T;
  BYTES_PER_ELEMENT: number;
}

/** A zeroed array that workers can read without a copy. */
export function sharedArray<T extends NumberArray>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export function sharedInts(length: number): Int32Array {
  return sharedArray<Int32Array>(Int32Array, length);
}

export function sharedDoubles(length: number): Float64Array {
  return sharedArray<Float64Array>(Float64Array, length);
}

function typeOf<T extends NumberArray>(array: T): ArrayType<T> {
  return array.constructor as ArrayType<T>;
}

/** A shared copy of the first `length` elements. */
export function toShared<T extends NumberArray>(array: T, length: number = array.length): T {
  const copy = sharedArray(typeOf(array), length);
  copy.set(array.subarray(0, length));
  return copy;
}

/** Frees an unshared array now; the collector would let large ones pile up while a model loads. */
export function release(array: NumberArray): void {
  if (array.buffer instanceof ArrayBuffer) array.buffer.transfer(0);
}

/** A longer array of the same kind and content, with room for `length`. The old one is spent. */
export function grown<T extends NumberArray>(array: T, length: number): T {
  const type = typeOf(array);
  const bytes = Math.max(length, 2 * array.length) * type.BYTES_PER_ELEMENT;
  const isShared = array.buffer instanceof SharedArrayBuffer;
  const longer = new type(isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
  longer.set(array);
  release(array);
  return longer;
}

/** A typed array that grows at its end, for building models. */
export class List<T extends NumberArray> {
  length = 0;

  constructor(public items: T) {}

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = value;
  }

  /** Makes room for `count` more elements and returns the index of the first. */
  extend(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.items.length) this.items = grown(this.items, this.length);
    return first;
  }

  /** The elements, until the list next grows. */
  view(): T {
    return this.items.subarray(0, this.length) as T;
  }

  /** Moves the elements to shared memory. The list is spent. */
  share(): T {
    const shared = toShared(this.items, this.length);
    release(this.items);
    return shared;
  }
}

export function intList(): List<Int32Array> {
  return new List(new Int32Array(256));
}

/** Mixes two integers into a table position. Both sets of kernels have the same function. */
export function hashPair(first: number, second: number): number {
  const mixed = Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

export function bitCount(bits: number): number {
  bits -= (bits >>> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function powerOfTwoAtLeast(value: number): number {
  return value <= 1 ? 1 : 2 ** (32 - Math.clz32(Math.ceil(value) - 1));
}
