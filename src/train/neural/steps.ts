/** Turns a batch of queries into the operations of one step: forward, backward, and the update. */
import { intList } from "../../arrays.ts";
import { Head, Query } from "../../features/neural/network.ts";
import type { Queries } from "../../features/neural/queries.ts";
import { Example, GRAIN, Group, Kind, Operation, type Step } from "./operations.ts";
import { Addresses, type Parameters } from "./parameters.ts";

const MOST_OPERATIONS = 32;
/** Of one item of the update. */
const UPDATE_CELLS = 1024;

interface Rates {
  learning: number;
  inputDropout: number;
  hiddenDropout: number;
  seed: number;
}

type Fields = Partial<Record<Exclude<keyof typeof Operation, number | "Kind" | "Size">, number>>;
type GroupOf = [address: number, width: number, members: number[]];

/**
 * Inputs of one kind: some rows of embeddings in a row, and the weights that take them to the
 * hidden layer.
 */
interface Inputs {
  rows: number;
  width: number;
  /** Counted in embeddings. */
  firstSlot: number;
  weights: number;
  /** The addresses of what they add to the hidden units, and of its gradient. */
  sums: number;
  gradients: number;
}

/** The addresses of what a step needs, after the parameters, their gradients and mean squares. */
function layOutStep({ sizes, classes, wordOutputs, size }: Parameters, mostQueries: number) {
  const { window, history, embedding, hidden } = sizes, addresses = new Addresses(3 * size);
  const slots = mostQueries * Math.max(window, history);
  const mostWords = Math.max(...wordOutputs.map(({ width }) => width));
  return {
    windowSums: addresses.take(mostQueries * hidden),
    windowGradients: addresses.take(mostQueries * hidden),
    historySums: addresses.take(mostQueries * hidden),
    hidden: addresses.take(mostQueries * hidden),
    hiddenGradients: addresses.take(mostQueries * hidden),
    transposed: addresses.take(Math.max(window, history) * embedding * hidden),
    inputs: addresses.take(slots * embedding),
    inputGradients: addresses.take(slots * embedding),
    classGradients: addresses.take(mostQueries * classes),
    wordGradients: addresses.take(mostQueries * mostWords),
    step: addresses.take(
      MOST_OPERATIONS * Operation.Size + (2 + 2 * Group.Size) * (slots + classes) +
        (Example.Size + Group.Size + 2) * mostQueries + Group.Size * (size / UPDATE_CELLS + 1),
    ),
    end: addresses.end,
  };
}

export class StepBuilder {
  readonly size: number;
  /** What each thread needs besides. */
  readonly scratchSize: number;
  readonly #at: ReturnType<typeof layOutStep>;
  readonly #cells = intList();
  #operations = 0;

  /** A batch has at most `mostQueries`, and so at most as many windows. */
  constructor(readonly parameters: Parameters, mostQueries: number) {
    const { window, embedding, hidden } = parameters.sizes;
    this.#at = layOutStep(parameters, mostQueries);
    this.size = this.#at.end;
    this.scratchSize = 2 * GRAIN * (Math.max(mostQueries, window * embedding, hidden) + 16);
  }

  /** The step is valid until the next call. */
  build(queries: Queries, rates: Rates): Step {
    const { parameters } = this,
      { sizes: { window, history, embedding, hidden }, size } = parameters,
      at = this.#at;
    this.#cells.length = this.#operations = 0;
    this.#cells.extend(MOST_OPERATIONS * Operation.Size);
    this.#cells.items.fill(0, 0, this.#cells.length);
    const { words, examples, joint, byWindow, byClass } = this.#sort(queries);
    const count = queries.count, rows = queries.windowCount, table = this.#append(examples);
    const inputs: Inputs[] = [
      {
        rows,
        width: window * embedding,
        firstSlot: 0,
        weights: parameters.windowWeights,
        sums: at.windowSums,
        gradients: at.windowGradients,
      },
      ...parameters.historyWeights.map((weights, head) => ({
        rows: joint,
        width: history * embedding,
        firstSlot: rows * window + head * joint * history,
        weights,
        sums: at.historySums + head * joint * hidden,
        gradients: at.hiddenGradients + head * joint * hidden,
      })),
    ];

    const Seed = rates.seed;
    const ofInputs = { Width: embedding, Seed, Rate: rates.inputDropout };
    const ofHidden = { Count: count, Table: table, Width: hidden, Seed, Rate: rates.hiddenDropout };
    this.#add(Kind.Embed, {
      ...ofInputs,
      Count: words.length,
      Out: at.inputs,
      In: this.#append(words),
      With: parameters.embeddings,
    });
    for (const { rows, width, firstSlot, weights, sums } of inputs) {
      this.#add(Kind.Transpose, { Count: width, Out: at.transposed, In: weights, Width: hidden });
      this.#multiply(sums, at.inputs + firstSlot * embedding, at.transposed, [rows, width, hidden]);
    }
    this.#add(Kind.Activate, {
      ...ofHidden,
      Out: at.hidden,
      In: at.historySums,
      With: at.windowSums,
      Inner: 2 * joint,
    });

    const { classes, classOutputs, wordOutputs } = parameters;
    this.#add(Kind.Predict, {
      ...ofHidden,
      Out: at.hiddenGradients,
      In: at.hidden,
      With: classOutputs,
      Extra: at.classGradients,
      Inner: classes,
    });
    const shape = [hidden, count, classes];
    this.#multiply(size + classOutputs, at.hidden, at.classGradients, shape, true);
    const outputs: GroupOf[] = [...byClass]
      .map(([i, members]) => [size + wordOutputs[i].address, wordOutputs[i].width, members]);
    this.#add(Kind.GatherOutputs, {
      ...this.#groups(outputs),
      In: at.hidden,
      With: table,
      Width: hidden,
    });
    const windows: GroupOf[] = byWindow
      .map((members, row) => [at.windowGradients + row * hidden, hidden, members]);
    this.#add(Kind.Sum, {
      ...this.#groups(windows),
      In: at.hiddenGradients,
      With: at.hidden,
      Width: hidden,
    });
    for (const { rows, width, firstSlot, weights, gradients } of inputs) {
      const first = firstSlot * embedding;
      this.#multiply(size + weights, gradients, at.inputs + first, [hidden, rows, width], true);
      this.#multiply(at.inputGradients + first, gradients, weights, [rows, hidden, width]);
    }
    const embeddings: GroupOf[] = [...Map.groupBy(words.keys(), (slot) => words[slot])]
      .map(([word, slots]) => [size + parameters.embeddings + word * embedding, embedding, slots]);
    this.#add(Kind.Sum, {
      ...ofInputs,
      ...this.#groups(embeddings),
      In: at.inputGradients,
      With: at.inputs,
    });

    const changed: GroupOf[] = embeddings.map(([address]) => [address - size, embedding, []]);
    const addRange = (start: number, end: number): void => {
      for (; start < end; start += UPDATE_CELLS) {
        changed.push([start, Math.min(UPDATE_CELLS, end - start), []]);
      }
    };
    addRange(parameters.windowWeights, classOutputs + hidden * classes);
    for (const [address, width] of outputs) {
      addRange(address - size, address - size + hidden * width);
    }
    this.#add(Kind.Update, {
      ...this.#groups(changed),
      In: size,
      With: 2 * size,
      Rate: rates.learning,
    });
    return { at: at.step, cells: this.#cells.view(), operations: this.#operations };
  }

  /**
   * Orders the queries by head. `words` has the rows of all embeddings; both joint heads have
   * `joint` queries.
   */
  #sort({ windows, records: { items, length }, size, windowCount }: Queries) {
    const { sizes: { sourceWords, firstWords }, classOf, wordOutputs } = this.parameters;
    const words = [...windows.view()],
      examples: number[] = [],
      byClass = new Map<number, number[]>();
    const byWindow = Array.from({ length: windowCount }, (): number[] => []);
    let item = 0, gradients = this.#at.wordGradients;
    for (let head = Head.Forward; head <= Head.Lexical; head++) {
      for (let query = 0; query < length; query += size) {
        if (items[query + Query.Head] !== head) continue;
        const word = items[query + Query.Word],
          wordClass = classOf[word],
          window = items[query + Query.Window];
        const { address, words: count, width } = wordOutputs[wordClass];
        examples.push(window, wordClass, address, count, word - firstWords[wordClass], gradients);
        gradients += width;
        for (let field = Query.History; head !== Head.Lexical && field < size; field++) {
          words.push(sourceWords + items[query + field]);
        }
        if (width > 0 && !byClass.get(wordClass)?.push(item)) byClass.set(wordClass, [item]);
        byWindow[window].push(item++);
      }
    }
    const joint = (words.length - windows.length) / (size - Query.History) / 2;
    return { words, examples, joint, byWindow, byClass };
  }

  #append(values: number[]): number {
    const first = this.#cells.extend(values.length);
    this.#cells.items.set(values, first);
    return this.#at.step + first;
  }

  #groups(groups: GroupOf[]): Fields {
    const records: number[] = [];
    for (const [address, width, members] of groups) {
      const first = this.#at.step + this.#cells.length;
      for (const member of members) this.#cells.push(member);
      records.push(address, width, first, first + members.length);
    }
    return { Count: groups.length, Table: this.#append(records) };
  }

  /** Of matrices of `Count` by `Inner`, which may be stored transposed, and `Inner` by `Width`. */
  #multiply(
    Out: number,
    In: number,
    With: number,
    [Count, Inner, Width]: number[],
    isTransposed: boolean = false,
  ): void {
    const [RowStep, InnerStep] = isTransposed ? [1, Count] : [Inner, 1];
    this.#add(Kind.Multiply, { Count, Out, In, With, Width, Inner, RowStep, InnerStep });
  }

  #add(kind: Kind, { Rate = 0, ...fields }: Fields): void {
    const { items } = this.#cells, first = this.#operations++ * Operation.Size;
    items[first + Operation.Kind] = kind;
    for (const [name, value] of Object.entries(fields)) {
      items[first + Operation[name as keyof Fields]] = value;
    }
    new Float32Array(items.buffer)[first + Operation.Rate] = Rate;
  }
}
