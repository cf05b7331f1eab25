/**
 * Times the loading of language models, or writes a random 4-gram model to time.
 *
 *     deno run -A bench/language_model_load.ts FILE...
 *     deno run -A bench/language_model_load.ts --generate NGRAMS WORDS > random.arpa
 */
import process from "node:process";
import { readLanguageModel } from "../src/model/lm/read.ts";
import { writeAll } from "../src/text/files.ts";

const ORDER = 4;
const MARKERS = ["<unk>", "<s>", "</s>"];

/** Text whose word frequencies follow Zipf's law. */
function randomText(length: number, words: number): Int32Array {
  let state = 1;
  return Int32Array.from({ length }, () => {
    state = state * 48271 % 0x7fffffff;
    return Math.floor(words ** (state / 0x7fffffff)) - 1;
  });
}

/** For each length from 2, a position in `text` of each distinct n-gram. */
function distinctNgrams(text: Int32Array): Int32Array[] {
  const compare = (a: number, b: number, length: number) => {
    for (let i = 0; i < length; i++) {
      if (text[a + i] !== text[b + i]) return text[a + i] - text[b + i];
    }
    return 0;
  };
  // The text is a ring, so that every suffix of an n-gram is an n-gram too.
  text.set(text.subarray(0, ORDER), text.length - ORDER);
  const sorted = Int32Array.from({ length: text.length - ORDER }, (_, i) => i)
    .sort((a, b) => compare(a, b, ORDER));
  return Array.from(
    { length: ORDER - 1 },
    (_, n) => sorted.filter((at, i) => i === 0 || compare(at, sorted[i - 1], n + 2) !== 0),
  );
}

function* arpaLines(ngrams: number, words: number): Generator<string> {
  const text = randomText(Math.ceil(ngrams / 2.5), words);
  const levels = distinctNgrams(text);
  const weight = (seed: number) => (-0.1 - seed * 0.6180339 % 3).toFixed(6);
  yield `\\data\\\nngram 1=${words + MARKERS.length}`;
  for (const [i, level] of levels.entries()) yield `ngram ${i + 2}=${level.length}`;
  yield "\n\\1-grams:";
  for (const marker of MARKERS) yield `-5\t${marker}`;
  for (let word = 0; word < words; word++) yield `${weight(word)}\tw${word}\t${weight(word + 1)}`;
  for (const [i, level] of levels.entries()) {
    yield `\n\\${i + 2}-grams:`;
    for (const at of level) {
      const backoff = i + 2 < ORDER ? `\t${weight(at + 1)}` : "";
      yield `${weight(at)}\tw${text.subarray(at, at + i + 2).join(" w")}${backoff}`;
    }
  }
  yield "\n\\end\\";
}

if (Deno.args[0] === "--generate") {
  const lines = arpaLines(Number(Deno.args[1]), Number(Deno.args[2]));
  let batch = "";
  const flush = () => writeAll(Deno.stdout, new TextEncoder().encode(batch));
  for (const line of lines) {
    batch += line + "\n";
    if (batch.length < 1 << 16) continue;
    await flush();
    batch = "";
  }
  await flush();
} else {
  for (const path of Deno.args) {
    const start = performance.now(), cpuBefore = process.cpuUsage();
    const { nodes, index } = await readLanguageModel(path);
    const { user, system } = process.cpuUsage(cpuBefore);
    console.log(
      `${path}: ${(nodes.byteLength + index.byteLength) >> 20} MiB of n-grams, ` +
        `${((performance.now() - start) / 1000).toFixed(2)} s, ` +
        `${((user + system) / 1e6).toFixed(2)} CPU s, ${Deno.memoryUsage().rss >> 20} MiB resident`,
    );
  }
}
