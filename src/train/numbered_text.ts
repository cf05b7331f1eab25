import { scanLines, splitTokens } from "../text/lines.ts";
import { sharedInts } from "../arrays.ts";

/** Tokenised text as word numbers, in shared memory. */
export interface NumberedText {
  words: Int32Array;
  /** Where each sentence starts in `words`, and last the number of words. */
  starts: Int32Array;
  vocabularySize: number;
}

export function sentenceCount(text: NumberedText): number {
  return text.starts.length - 1;
}

export function sentenceAt(text: NumberedText, sentence: number): Int32Array {
  return text.words.subarray(text.starts[sentence], text.starts[sentence + 1]);
}

/** Reads a tokenised UTF-8 file. Words are numbered after `markers`, as they appear. */
export async function readNumberedText(
  path: string,
  markers: string[],
): Promise<{ text: NumberedText; vocabulary: string[] }> {
  const numbers = new Map(markers.map((marker, number) => [marker, number]));
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let words = sharedInts(1024);
  let length = 0;
  const offsets = [0];
  await scanLines(path, (bytes, start, end) => {
    for (const token of splitTokens(decoder.decode(bytes.subarray(start, end)))) {
      let number = numbers.get(token);
      if (number === undefined) numbers.set(token, number = numbers.size);
      if (length === words.length) words = copied(words, 2 * length);
      words[length++] = number;
    }
    offsets.push(length);
  });
  const text = { words, starts: copied(offsets, offsets.length), vocabularySize: numbers.size };
  return { text, vocabulary: [...numbers.keys()] };
}

function copied(values: ArrayLike<number>, capacity: number): Int32Array {
  const copy = sharedInts(capacity);
  copy.set(values);
  return copy;
}
