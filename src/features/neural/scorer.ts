/** Asks one network about the translations of a sentence, and sums its answers for each. */
import { intList } from "../../arrays.ts";
import type { Derivation, Speller } from "../../model/derivation.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { CpuScorer } from "./cpu.ts";
import { type Network, numberIn, Query, Request, SCORE_BITS, Shape, Special } from "./network.ts";
import { Queries } from "./queries.ts";
import { addSource, addTarget, FIRST_VALUES, type Links, type View } from "./views.ts";

const NATS_A_UNIT = Math.LN2 / 2 ** SCORE_BITS;

/** It outlives the scorer's work on the sentence, since others may come before its scores. */
export interface Question {
  /** A record of `Request`. */
  request: Int32Array;
  /** The queries of all translations, by number, and where those of each end. */
  asked: Int32Array;
  ends: number[];
}

export class NetworkScorer {
  readonly #queries: Queries;
  readonly #words = intList();
  /** By target word of the grammar, the network's; 0 until it is needed. */
  readonly #numbers: Int32Array;
  #ends: number[] = [];
  #scorer?: CpuScorer;

  constructor(readonly view: View, readonly network: Network, readonly speller: Speller) {
    const { cells } = network;
    this.#queries = new Queries(
      { window: cells[Shape.Window], history: cells[Shape.History] },
      true,
    );
    this.#numbers = new Int32Array(vocabularySize(speller.grammar.targetWords));
  }

  begin(): void {
    this.#queries.clear();
    this.#ends = [];
  }

  /** The sentence that the next translations are of. */
  setSource(tokens: readonly string[]): void {
    addSource(
      this.view,
      this.#queries,
      tokens.map((token) => numberIn(this.network.sourceWords, token)),
    );
  }

  add({ start, end }: Derivation, links: Links): void {
    const { speller, network: { targetWords } } = this,
      words = this.#words,
      numbers = this.#numbers;
    words.length = 0;
    for (let at = start; at < end; at++) {
      const word = speller.words[at];
      if (word < numbers.length) {
        words.push(numbers[word] ||= numberIn(targetWords, speller.tokenOf(word)));
      } else words.push(numberIn(targetWords, speller.tokenOf(word)));
    }
    addTarget(this.view, this.#queries, words.items, words.length, links);
    this.#ends.push(this.#queries.asked.length);
  }

  finish(): Question {
    const queries = this.#queries;
    return { request: queries.request(), asked: queries.asked.view().slice(), ends: this.#ends };
  }

  /** Adds to the `values` of each translation. Without a device's scores, this thread finds them. */
  answer({ request, asked, ends }: Question, values: number[][], scores?: Int32Array): void {
    scores ??= (this.#scorer ??= new CpuScorer(this.network)).score(request);
    const { size } = this.#queries, first = request.length - request[Request.Queries] * size;
    const { unknownCost } = this.network, firstValue = FIRST_VALUES[this.view];
    for (let i = 0, next = 0; i < ends.length; i++) {
      for (const own = values[i]; next < ends[i]; next++) {
        const query = first + asked[next] * size;
        own[firstValue + request[query + Query.Head]] += scores[asked[next]] * NATS_A_UNIT -
          (request[query + Query.Word] === Special.Unknown ? unknownCost : 0);
      }
    }
  }
}
