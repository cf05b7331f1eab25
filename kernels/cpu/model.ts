// Where the model's arrays lie, and how their records are read.
import { RankedGroup, RankedRule, TrieNode } from "./layout";
import { grammar, ranking } from "./memories";

/** An array of src/packed.ts. */
@unmanaged
export class Packed {
  bytes: u64;
  width: i32;
  least: i32;
}

export let trieNodes: u64, trieIndex: u64, trieMask: i32, labelArcs: u64, programCode: u64;
export let groups: u64, rankedRules: u64;

const targets = changetype<Packed>(memory.data(offsetof<Packed>(), 8));
const targetStarts = changetype<Packed>(memory.data(offsetof<Packed>(), 8));
const targetSymbols = changetype<Packed>(memory.data(offsetof<Packed>(), 8));

export function setGrammar(nodes: f64, index: f64, indexLength: i32, arcs: f64, code: f64): void {
  trieNodes = <u64> nodes;
  trieIndex = <u64> index;
  trieMask = indexLength - 1;
  labelArcs = <u64> arcs;
  programCode = <u64> code;
}

/** `which` counts the rules' targets, where those start, and their symbols. */
export function setPacked(which: i32, bytes: f64, width: i32, least: i32): void {
  const packed = which == 0 ? targets : which == 1 ? targetStarts : targetSymbols;
  packed.bytes = <u64> bytes;
  packed.width = width;
  packed.least = least;
}

export function setRanking(groupsAt: f64, rulesAt: f64): void {
  groups = <u64> groupsAt;
  rankedRules = <u64> rulesAt;
}

// @inline
/** The address of a record in an array of the model. */
export function recordAt(array: u64, index: i32, size: i32): u64 {
  return array + <u64> <u32> index * (4 * size);
}

// @inline
export function trieField(node: i32, field: i32): i32 {
  return grammar(recordAt(trieNodes, node, TrieNode.Size) + 4 * field);
}

// @inline
export function groupField(group: i32, field: i32): i32 {
  return ranking(recordAt(groups, group, RankedGroup.Size) + 4 * field);
}

// @inline
export function ruleField(rule: i32, field: i32): i32 {
  return ranking(recordAt(rankedRules, rule, RankedRule.Size) + 4 * field);
}

// @inline
function unpack(packed: Packed, index: i32): i32 {
  const word = <u64> <u32> grammar(packed.bytes + <u64> <u32> index * packed.width);
  return <i32> (word & ((<u64> 1 << (8 * packed.width)) - 1)) + packed.least;
}

// @inline
/** Where the symbols of a ranked rule's target side start, or with `next` 1 where they end. */
export function targetStart(rule: i32, next: i32): i32 {
  return unpack(targetStarts, unpack(targets, ruleField(rule, RankedRule.Rule)) + next);
}

// @inline
export function targetSymbol(at: i32): i32 {
  return unpack(targetSymbols, at);
}

// @inline
export function followerBit(symbol: i32): i32 {
  return 1 << ((<u32> symbol * 0x9e3779b1) >> 27);
}
