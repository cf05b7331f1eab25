/**
 * The records that only the GPU has, beside those of ../search/layout.ts. Addresses count integers.
 */

/** The arguments of a dispatch. */
export enum Dispatch {
  /** The address of its tasks, sentences or candidates' addresses, and how many they are. */
  First,
  Count,
  /** The region in which its nodes keep their candidates, and the counter that shares it out. */
  Scratch,
  ScratchSize,
  Counter,
  /** Where their tables start among the atomics. */
  Tables,
  /** Any number above 1, for a loop that no compiler can remove. */
  TestTurns,
  /** Where the network's scores go. Its windows' sums are the scratch. */
  Results,
  /** The `start` of that network. */
  Network,
  /** WebGPU may demand that the arguments of two dispatches lie this far apart. */
  Size = 64,
}

/** A node to search. */
export enum Task {
  Sentence,
  Node,
  Size,
}

/** Where a sentence's parts lie. */
export enum Sentence {
  Plan,
  Hypotheses,
  HypothesisRoom,
  Outcome,
  OutcomeRoom,
  /** Its record of `Counter`, among the atomics. */
  Counters,
  Size,
}

/** The first of the atomics. */
export enum Status {
  LoopsWereCut,
  /** The host sets it for each batch, so that one that never ran cannot pass for one that did. */
  Stamp,
  Size,
}

export enum Counter {
  /** How much of its two regions a sentence has used. */
  Hypotheses,
  Outcome,
  Candidates,
  GaveUp,
  /** The finished outcome. */
  Result,
  ResultLength,
  Size,
}

/** A candidate has more than twice as many integers, and needs at most two slots. */
export const INTS_PER_SLOT = 4;

/** Candidates for the device to score: this header, their addresses in it, then their records. */
export enum Round {
  Length,
  Count,
  Size,
}
