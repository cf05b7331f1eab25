/**
 * A step of training is a list of operations on one memory of 32-bit cells. Each has items that
 * depend on nothing but earlier operations, so any number of threads gives the same bytes.
 * Addresses count cells.
 */

export enum Kind {
  /** Row `i` of Out, of Width, is column `i` of In, which has rows of Count. */
  Transpose,
  /** Row `i` of Out is the row of With that In's cell `i` names, with dropout. */
  Embed,
  /**
   * Row `i` of Out is the sum over `k` below Inner of In[i * RowStep + k * InnerStep] times row `k`
   * of With.
   */
  Multiply,
  /**
   * Out has the hidden units of each `Example` in Table, from its window's row of With. The first
   * Inner add their row of In.
   */
  Activate,
  /**
   * From the hidden units In and the Inner outputs for classes at With, the gradients of the loss:
   * for the sums of the hidden units in Out, for the classes' logits in Extra, and for the words'
   * where the `Example` says.
   */
  Predict,
  /**
   * For each `Group` in Table, whose members are examples in With, the gradient of their class's
   * outputs. In has their hidden units.
   */
  GatherOutputs,
  /**
   * For each `Group` in Table, the sum of the rows of In that are its members, where With's are not
   * 0, undoing dropout's scale.
   */
  Sum,
  /**
   * RMSProp on the parameters of each `Group` in Table. Gradients lie In cells further on, and
   * their mean squares With cells.
   */
  Update,
}

export enum Operation {
  Kind,
  Count,
  Out,
  In,
  With,
  Table,
  Extra,
  /** Of the rows; a multiple of 16. */
  Width,
  Inner,
  RowStep,
  InnerStep,
  Seed,
  /** A float: the share that dropout drops, or the learning rate. */
  Rate,
  Size = 16,
}

export enum Example {
  Window,
  Class,
  /** The outputs of its class: a row for each hidden unit, padded to a multiple of 16 words. */
  Outputs,
  Words,
  Word,
  LogitGradients,
  Size,
}

export enum Group {
  Address,
  Width,
  /** The addresses of the numbers of its members. */
  First,
  End,
  Size,
}

export const TRAINING_LAYOUTS = { Kind, Operation, Example, Group };

/** So many items are done together. */
export const GRAIN = 16;

/** What an engine runs: the cells that go to the address `at`, which begin with the operations. */
export interface Step {
  at: number;
  cells: Int32Array;
  operations: number;
}

export interface Engine extends Disposable {
  name: string;
  write(at: number, values: Float32Array): void;
  read(at: number, length: number): Promise<Float32Array>;
  run(step: Step): Promise<void>;
}
