/**
 * The records that only the GPU has, beside those of ../search/layout.ts. Addresses count integers.
 */

/** The arguments of a dispatch. */
export enum Dispatch {
  /** The address of its tasks or sentences. */
  First,
  /** The atomics in which its nodes keep their candidates, and the counter that shares them out. */
  Scratch,
  ScratchSize,
  Counter,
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
  /** What is read back. If all arcs are kept, it is the outcome. */
  Result,
  ResultRoom,
  /** Its record of `Counter`, among the atomics. */
  Counters,
  Size,
}

/** The first of the atomics. */
export enum Status {
  LoopsWereCut,
  /** A driver may drop work without a word, as Metal does at a time-out. */
  FinishedWorkgroups,
  Size,
}

export enum Counter {
  /** How much of its two regions a sentence has used. */
  Hypotheses,
  Outcome,
  Candidates,
  GaveUp,
  ResultLength,
  Size,
}
