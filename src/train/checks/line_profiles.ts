/**
 * Reduces each line to its length and its anchors. An anchor is a stem with a counterpart on the
 * other side: itself, as with numbers and names, or a stem that keeps turning up opposite it.
 */
import { intList } from "../../arrays.ts";
import { cached } from "../../maps.ts";
import type { Meter } from "../../progress.ts";
import { scanLines } from "../../text/lines.ts";

/** A line's anchors are hashed to the bits of so many integers. Counterparts get the same bit. */
export const ANCHOR_INTS = 4;

export interface LineProfiles {
  /** In characters, without spaces. */
  lengths: Int32Array;
  anchors: Int32Array;
}

/** The numbers of a source line and a target line, from 0. */
export type LinePair = [source: number, target: number];

/** Stems are hashed to so many numbers, which bounds the memory. */
const STEMS = 1 << 20, STEM_LENGTH = 5;
const SPACE = 32, LOWER_CASE = 32;
/** A stem in more of the lines than this would match anywhere. */
const COMMONEST = 0.3;
/** The least log-likelihood ratio (Dunning 1993) and Dice coefficient of two counterparts. */
const LEAST_ASSOCIATION = 9, LEAST_DICE = 0.25;
/** A stem is its own counterpart if its counts on the two sides differ by no higher factor. */
const MOST_IMBALANCE = 2;

type StemVisitor = (stems: Int32Array, count: number, line: number, length: number) => void;

/** Visits the distinct stems of each line of a tokenised file. */
function scanStems(file: string, meter: Meter, visit: StemVisitor): Promise<void> {
  const stems = intList(), lastSeen = new Int32Array(STEMS);
  return scanLines(file, (bytes, start, end, line) => {
    let length = stems.length = 0;
    for (let at = start; at < end; at++) {
      let hash = 0, characters = 0;
      for (; at < end && bytes[at] !== SPACE; at++) {
        const byte = bytes[at];
        if ((byte & 0xc0) !== 0x80) characters++;
        if (characters > STEM_LENGTH) continue;
        hash = Math.imul(hash ^ (byte < 0x80 ? byte | LOWER_CASE : byte), 0x9e3779b1);
        hash ^= hash >>> 15;
      }
      length += characters;
      const stem = hash & (STEMS - 1);
      if (lastSeen[stem] !== line) stems.push(stem);
      lastSeen[stem] = line;
    }
    visit(stems.items, stems.length, line - 1, length);
  }, { meter });
}

interface Survey {
  lines: number;
  /** By stem, the lines that have it. */
  counts: Int32Array;
  /** The stems of each line of the sample. */
  rows: Int32Array[];
}

async function survey(file: string, sample: number[], meter: Meter): Promise<Survey> {
  const counts = new Int32Array(STEMS), rows = new Map<number, Int32Array>();
  const wanted = new Set(sample);
  let lines = 0;
  await scanStems(file, meter, (stems, count, line) => {
    lines++;
    for (let at = 0; at < count; at++) counts[stems[at]]++;
    if (wanted.has(line)) rows.set(line, stems.slice(0, count));
  });
  return { lines, counts, rows: sample.map((line) => rows.get(line)!) };
}

/** Of two stems that are in `a` and in `b` of `all` pairs, and together in `both`. */
function association(both: number, a: number, b: number, all: number): number {
  const term = (n: number): number => n > 0 ? n * Math.log(n) : 0;
  return term(both) + term(a - both) + term(b - both) + term(all - a - b + both) + term(all) -
    term(a) - term(all - a) - term(b) - term(all - b);
}

/** For the source stems that have one, the target stem that goes with it best in the sample. */
function learnCounterparts(source: Int32Array[], target: Int32Array[]): Map<number, number> {
  const opposite = new Map<number, Int32Array[]>(), found = new Map<number, number>();
  const counts = new Int32Array(STEMS), together = new Int32Array(STEMS), all = source.length;
  source.forEach((row, at) => {
    for (const stem of row) cached(opposite, stem, () => []).push(target[at]);
    for (const stem of target[at]) counts[stem]++;
  });
  for (const [stem, rows] of opposite) {
    const { length } = rows;
    if (length < 3 || length > COMMONEST * all) continue;
    for (const row of rows) for (let at = 0; at < row.length; at++) together[row[at]]++;
    let best = LEAST_ASSOCIATION;
    for (const row of rows) {
      for (let at = 0; at < row.length; at++) {
        const other = row[at], both = together[other], count = counts[other];
        together[other] = 0;
        if (2 * both < LEAST_DICE * (length + count) || both * all < 2 * length * count) continue;
        const strength = association(both, length, count, all);
        if (strength <= best) continue;
        best = strength;
        found.set(stem, other);
      }
    }
  }
  return found;
}

/** `bits` has each anchor's bit plus one, by stem. */
async function profile(file: string, lines: number, bits: Uint8Array, meter: Meter) {
  const lengths = new Int32Array(lines), anchors = new Int32Array(lines * ANCHOR_INTS);
  await scanStems(file, meter, (stems, count, line, length) => {
    lengths[line] = length;
    for (let at = 0; at < count; at++) {
      const bit = bits[stems[at]] - 1;
      if (bit >= 0) anchors[line * ANCHOR_INTS + (bit >> 5)] |= 1 << (bit & 31);
    }
  });
  return { lengths, anchors };
}

/** Profiles both tokenised sides. Counterparts are learnt from the pairs of `sample`. */
export async function profileLines(
  files: string[],
  sample: LinePair[],
  meter: Meter,
): Promise<LineProfiles[]> {
  const source = await survey(files[0], sample.map(([line]) => line), meter);
  const target = await survey(files[1], sample.map(([, line]) => line), meter);
  const bits = files.map(() => new Uint8Array(STEMS));
  const link = (from: number, to: number): void => {
    bits[0][from] = bits[1][to] = 1 + to % (32 * ANCHOR_INTS);
  };
  for (let stem = 0; stem < STEMS; stem++) {
    const more = Math.max(source.counts[stem], target.counts[stem]);
    const fewer = Math.min(source.counts[stem], target.counts[stem]);
    if (fewer > 0 && more <= MOST_IMBALANCE * fewer && more <= COMMONEST * source.lines) {
      link(stem, stem);
    }
  }
  for (const [from, to] of learnCounterparts(source.rows, target.rows)) link(from, to);
  return [
    await profile(files[0], source.lines, bits[0], meter),
    await profile(files[1], target.lines, bits[1], meter),
  ];
}
