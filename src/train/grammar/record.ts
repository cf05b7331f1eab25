/**
 * A rule as bytes. Four lists of varints, each ended by a zero byte, make its key: the side that it
 * is grouped by, the other side, the links of non-terminals, and the links of words. Four varints
 * and a note follow. An occurrence is grouped by target and notes its annotations; a counted rule
 * is grouped by source and notes the number of its target side's annotation.
 */
import { ByteReader, ByteWriter, compareBytes, hashBytes } from "../scratch/bytes.ts";
import { linkSource, linkTarget, type Rule } from "./rule.ts";
import { recordEnd, type SortedRecords, type SpillWriter } from "./spill.ts";
import { isNonTerminal } from "./symbols.ts";

/** Counts are whole multiples of 1 / COUNT_UNIT, so their sums are exact in any order. */
export const COUNT_UNIT = 720720 * 128;
/** The same for the negated logarithm of a PCFG probability. */
export const COST_UNIT = 1 << 24;

export function toUnits(count: number): number {
  return Math.max(1, Math.round(count * COUNT_UNIT));
}

/** In units. Those of the two sides are 0 until they are known. */
export interface Counts {
  count: number;
  targetCount: number;
  sourceCount: number;
}

const MAX_VARINT_BYTES = 8;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The fields of one record, as offsets into `bytes` and as numbers. */
export class RecordView extends ByteReader implements Counts {
  start = 0;
  groupEnd = 0;
  sidesEnd = 0;
  /** Up to here the bytes identify the rule. */
  ruleEnd = 0;
  keyEnd = 0;
  count = 0;
  targetCount = 0;
  sourceCount = 0;
  pcfgCost = 0;
  #noteStart = 0;

  moveTo({ bytes, starts }: SortedRecords, index: number): this {
    this.bytes = bytes;
    this.start = starts[index];
    this.groupEnd = listEnd(bytes, this.start);
    this.sidesEnd = listEnd(bytes, this.groupEnd);
    this.ruleEnd = listEnd(bytes, this.sidesEnd);
    this.keyEnd = this.at = listEnd(bytes, this.ruleEnd);
    this.count = this.varint();
    this.targetCount = this.varint();
    this.sourceCount = this.varint();
    this.pcfgCost = this.varint();
    this.#noteStart = this.at;
    return this;
  }

  /** The first record after `index`, the one in view, that differs from it before offset `end`. */
  runEnd({ bytes, starts }: SortedRecords, index: number, end: number): number {
    const length = end - this.start;
    let next = index + 1;
    while (next < starts.length && compareBytes(bytes, this.start, starts[next], length) === 0) {
      next++;
    }
    return next;
  }

  noteText(): string {
    return decoder.decode(this.bytes.subarray(this.#noteStart, recordEnd(this.bytes, this.start)));
  }

  noteNumber(): number {
    this.at = this.#noteStart;
    return this.varint();
  }

  /** The left-hand side of an occurrence. */
  lhs(): number {
    this.at = this.start;
    return toSymbol(this.varint());
  }

  /** Whether the source side of a counted rule is a single word, besides any label of its own. */
  isSingleWord(hasLabel: boolean): boolean {
    this.at = this.start;
    if (isNonTerminal(toSymbol(this.varint()))) return false;
    if (hasLabel) this.varint();
    return this.varint() === 0;
  }

  /** Unpacks a counted rule. */
  read(rule: Rule): void {
    this.at = this.groupEnd;
    rule.reset(toSymbol(this.varint()));
    for (let code; (code = this.varint()) !== 0;) rule.addTarget(toSymbol(code));
    while (this.at < this.keyEnd) {
      const target = this.varint();
      if (target !== 0) rule.link(this.varint() - 1, target - 1);
    }
    this.at = this.start;
    for (let code; (code = this.varint()) !== 0;) rule.addSource(toSymbol(code));
  }
}

function listEnd(bytes: Uint8Array, at: number): number {
  while (bytes[at] !== 0) at++;
  return at + 1;
}

function toCode(symbol: number): number {
  return (symbol << 1 ^ symbol >> 31) + 1;
}

function toSymbol(code: number): number {
  return (code - 1) >>> 1 ^ -((code - 1) & 1);
}

const out = new ByteWriter();

export function writeOccurrence(
  spill: SpillWriter,
  rule: Rule,
  counts: Counts,
  pcfgCost: number,
  note: string,
): void {
  const varints = rule.sourceLength + rule.targetLength + 2 * rule.linkCount + 9;
  out.length = 0;
  out.reserve(varints * MAX_VARINT_BYTES + 3 * note.length);
  out.varint(toCode(rule.lhs));
  writeSymbols(rule.target, rule.targetLength);
  const hash = hashBytes(out.bytes, 0, out.length);
  writeSymbols(rule.source, rule.sourceLength);
  writeLinks(rule, true);
  writeLinks(rule, false);
  writeCounts(counts);
  out.varint(Math.max(0, Math.round(pcfgCost * COST_UNIT)));
  if (note) out.length += encoder.encodeInto(note, out.bytes.subarray(out.length)).written;
  spill.add(hash, out);
}

function writeCounts({ count, targetCount, sourceCount }: Counts): void {
  out.varint(count);
  out.varint(targetCount);
  out.varint(sourceCount);
}

function writeSymbols(symbols: Int32Array, length: number): void {
  for (let i = 0; i < length; i++) out.varint(toCode(symbols[i]));
  out.byte(0);
}

function writeLinks({ links, linkCount, target }: Rule, ofNonTerminals: boolean): void {
  for (let i = 0; i < linkCount; i++) {
    if (isNonTerminal(target[linkTarget(links[i])]) !== ofNonTerminals) continue;
    out.varint(linkTarget(links[i]) + 1);
    out.varint(linkSource(links[i]) + 1);
  }
  out.byte(0);
}

/** Writes the occurrence in view, with the numbers that the view now holds, as a counted rule. */
export function writeCounted(spill: SpillWriter, view: RecordView, annotation: number): void {
  const { bytes, start, groupEnd, sidesEnd, keyEnd } = view;
  out.length = 0;
  out.reserve(keyEnd - start + 5 * MAX_VARINT_BYTES);
  out.copy(bytes, groupEnd, sidesEnd);
  out.copy(bytes, start, groupEnd);
  out.copy(bytes, sidesEnd, keyEnd);
  writeCounts(view);
  out.varint(view.pcfgCost);
  out.varint(annotation);
  spill.add(hashBytes(bytes, groupEnd, sidesEnd), out);
}

/** Visits each run of records with the same first side, and gives the sum of their counts. */
export function forEachGroup(
  records: SortedRecords,
  visit: (first: number, end: number, count: number) => void,
): void {
  const view = new RecordView();
  for (let first = 0, end; first < records.starts.length; first = end) {
    end = view.moveTo(records, first).runEnd(records, first, view.groupEnd);
    let count = view.count;
    for (let i = first + 1; i < end; i++) count += view.moveTo(records, i).count;
    visit(first, end, count);
  }
}
