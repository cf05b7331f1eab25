/**
 * Rest costs: what a word is expected to score while its left context is unknown. A smoothed
 * model's lower orders are poor at this, since they describe words whose context was *not* seen. So
 * the estimate starts from a word's real frequency, and leans toward its mean score in running
 * text. Both come from the model itself. Estimates only guide the search; no final score contains
 * one.
 */
import { release } from "../../arrays.ts";
import { Draft } from "./draft.ts";
import { LOG10_UNIT, type NgramTable, ROOT, SENTENCE_END, SENTENCE_START } from "./table.ts";

/** How far to lean toward the mean score; chosen on development text. */
const LEAN = 0.4;
/** The share of an n-gram's occurrences that is always taken to have no longer context. */
const LEAST_UNEXTENDED = 0.05;
const FREQUENCY_ITERATIONS = 6;

function probability(nodes: Int32Array, node: number, field: Draft = Draft.Probability): number {
  return Math.exp(nodes[node * Draft.Size + field] * (Math.LN10 / LOG10_UNIT));
}

function contextOf(nodes: Int32Array, node: number): number {
  return nodes[node * Draft.Size + Draft.Context];
}

/** The stationary distribution of the bigram model, in which a sentence's end starts the next. */
function wordFrequencies(nodes: Int32Array, wordCount: number): Float64Array {
  const unigrams = Float64Array.from({ length: wordCount }, (_, w) => probability(nodes, w));
  const backoffs = unigrams.map((_, word) => probability(nodes, word, Draft.Backoff));
  unigrams[ROOT] = unigrams[SENTENCE_START] = backoffs[SENTENCE_END] = 0;
  const nodeCount = nodes.length / Draft.Size;
  let bigramEnd = nodeCount;
  while (bigramEnd > wordCount && contextOf(nodes, bigramEnd - 1) >= wordCount) bigramEnd--;
  const bigrams = new Float32Array(bigramEnd);
  for (let node = wordCount; node < bigramEnd; node++) bigrams[node] = probability(nodes, node);

  let frequencies = unigrams.slice();
  for (let i = 0; i < FREQUENCY_ITERATIONS; i++) {
    frequencies[SENTENCE_START] = frequencies[SENTENCE_END];
    const backedOff = frequencies.reduce((sum, frequency, w) => sum + frequency * backoffs[w], 0);
    const next = unigrams.map((unigram) => backedOff * unigram);
    for (let node = wordCount; node < bigramEnd; node++) {
      const context = contextOf(nodes, node), word = nodes[node * Draft.Size + Draft.Word];
      if (context >= wordCount) continue;
      next[word] += frequencies[context] * (bigrams[node] - backoffs[context] * unigrams[word]);
    }
    // The bounds matter only for a model whose probabilities do not sum to one.
    frequencies = next.map((frequency, w) => Math.min(Math.max(frequency, unigrams[w] / 100), 1));
  }
  frequencies[SENTENCE_START] = frequencies[SENTENCE_END];
  release(bigrams);
  return frequencies;
}

/** Relies on every node coming after its context and its suffix. */
export function setEstimates({ nodes, words }: NgramTable): void {
  const count = nodes.length / Draft.Size, wordCount = words.starts.length - 1;
  const frequencies = new Float32Array(count);
  frequencies.set(wordFrequencies(nodes, wordCount));
  for (let node = wordCount; node < count; node++) {
    frequencies[node] = frequencies[contextOf(nodes, node)] * Math.min(probability(nodes, node), 1);
  }

  // Longer n-grams pass their frequency and their mean score down to their suffixes.
  const extended = new Float32Array(count), extendedScores = new Float32Array(count);
  for (let node = count - 1; node > ROOT; node--) {
    const at = node * Draft.Size,
      own = nodes[at + Draft.Probability],
      frequency = frequencies[node];
    const unextended = Math.max(frequency - extended[node], LEAST_UNEXTENDED * frequency, 1e-30);
    const mean = (extendedScores[node] + unextended * own) / (extended[node] + unextended);
    extended[nodes[at + Draft.Suffix]] += frequency;
    extendedScores[nodes[at + Draft.Suffix]] += frequency * mean;
    const plain = node < wordCount && frequency > 0 ? Math.log10(frequency) * LOG10_UNIT : own;
    nodes[at + Draft.Estimate] = Math.round(plain + LEAN * (mean - plain));
  }
  for (let at = Draft.Size; at < nodes.length; at += Draft.Size) {
    nodes[at + Draft.Estimate] += nodes[nodes[at + Draft.Context] * Draft.Size + Draft.Estimate];
  }
  [frequencies, extended, extendedScores].forEach(release);
}
