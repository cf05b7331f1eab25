/** The network in plain doubles, straight from its formula. */
import { Head, Query } from "../../src/features/neural/network.ts";
import { Affiliation, Queries } from "../../src/features/neural/queries.ts";
import { addTarget, View } from "../../src/features/neural/views.ts";
import { seededRandom } from "../../src/random.ts";
import { Parameters } from "../../src/train/neural/parameters.ts";

/**
 * A small network with classes of no, one, a few and many words, and some random sentences for it.
 */
export function smallCase(seed: number, sentences = 3) {
  const random = seededRandom(seed), below = (count: number) => Math.floor(random() * count);
  const firstWords = [0, 1, 2, 3, 3, 8, 45, ...new Array(26).fill(62)];
  const parameters = new Parameters({
    window: 3,
    history: 2,
    embedding: 16,
    hidden: 32,
    sourceWords: 12,
    firstWords,
  });
  const values = parameters.initial(random).map((value) => 4 * value);
  const queries = new Queries(parameters.sizes, false), affiliation = new Affiliation();
  for (let i = 0; i < sentences; i++) {
    const [source, target] = [12, 62].map((words) =>
      Array.from({ length: 1 + below(6) }, () => below(words))
    );
    affiliation.begin(source.length, target.length);
    target.forEach((_, at) => random() < 0.8 && affiliation.link(below(source.length), at));
    affiliation.finish(source.length, target.length);
    queries.addSource(source);
    addTarget(View.Joint, queries, target, target.length, affiliation);
  }
  return { parameters, values, queries };
}

export function logProbabilities(
  parameters: Parameters,
  values: ArrayLike<number>,
  queries: Queries,
) {
  const { window, embedding, hidden, sourceWords, firstWords } = parameters.sizes;
  const embed = (words: ArrayLike<number>, first: number) =>
    Array.from(words).flatMap((word) =>
      Array.from({ length: embedding }, (_, i) => values[(first + word) * embedding + i])
    );
  const dot = (inputs: number[], at: number, step = 1) =>
    inputs.reduce((sum, x, i) => sum + x * values[at + i * step], 0);
  return Array.from({ length: queries.count }, (_, i) => {
    const query = queries.records.view().subarray(i * queries.size, (i + 1) * queries.size),
      head = query[Query.Head];
    const source = embed(
      queries.windows.view().subarray(query[Query.Window] * window).subarray(0, window),
      0,
    );
    const history = head === Head.Lexical ? [] : embed(query.subarray(Query.History), sourceWords);
    const units = Array.from({ length: hidden }, (_, unit) =>
      unit === 0 ? 1 : Math.max(
        0,
        dot(source, parameters.windowWeights + unit * source.length) +
          dot(history, parameters.historyWeights[head] + unit * history.length),
      ));
    const choose = (address: number, count: number, width: number, chosen: number) => {
      const logits = Array.from({ length: count }, (_, j) => dot(units, address + j, width));
      return count === 1
        ? 0
        : logits[chosen] - Math.log(logits.reduce((sum, logit) => sum + Math.exp(logit), 0));
    };
    const wordClass = parameters.classOf[query[Query.Word]],
      { address, words, width } = parameters.wordOutputs[wordClass];
    return choose(parameters.classOutputs, parameters.classes, parameters.classes, wordClass) +
      choose(address, words, width, query[Query.Word] - firstWords[wordClass]);
  });
}
