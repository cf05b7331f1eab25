/** A language model may be over classes of words. Its file of classes has a word and a class a line. */
import { intList } from "../../arrays.ts";
import { InputError } from "../../text/input_error.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import { lmWord, type NgramTable } from "./table.ts";

/** Its class is that of all words without a line. */
export const OTHER_WORDS = "<unk>";

export async function readWordClasses(file: string): Promise<Map<string, string>> {
  const classes = new Map<string, string>();
  await scanText(file, (text, line) => {
    const [word, name, ...rest] = splitTokens(text);
    if (name !== undefined && rest.length === 0) classes.set(word, name);
    else if (word) throw new InputError("expected a word and its class", { file, line });
  });
  if (classes.size === 0) throw new InputError("has no word with a class", { file });
  return classes;
}

/** The same table, but looked up by the words of its classes. */
export function withClasses(table: NgramTable, classes: Map<string, string>): NgramTable {
  const words = new VocabularyBuilder(), numbers = intList();
  for (const [word, name] of classes) {
    words.internWord(word);
    numbers.push(lmWord(table, name));
  }
  const other = lmWord(table, classes.get(OTHER_WORDS) ?? OTHER_WORDS);
  return { ...table, classes: { words: words.finish(), numbers: numbers.share(), other } };
}
