/** From parsed text to the relations that agree and the readings of forms. */
import { InputError, type Location } from "../../text/input_error.ts";
import { readLines, type ReadOptions, scanText } from "../../text/lines.ts";
import { ConlluReader } from "../../text/trees/conllu.ts";
import { Forms } from "./forms.ts";
import { RelationCounts } from "./relation_counts.ts";
import { Relations } from "./relations.ts";
import { looseWord, type Word, wordsOf } from "./words.ts";

/** Visits every sentence, as often as it is called. */
export type ParsedText = (visit: (words: Word[]) => void) => Promise<void> | void;

export interface Sources extends ReadOptions {
  /** A file of relations. They are learnt if it is absent. */
  relations?: string;
  /** CoNLL-U, or full forms. */
  analyses?: string;
  /** Whether the text may be what is wrong, so that a clash in it cures nothing. */
  mayHaveErrors?: boolean;
}

export interface Learnt {
  relations: Relations;
  /** The file of those. */
  text: string;
  forms: Forms;
}

function fullForm(text: string, at: Location): Word {
  const [form, , upos, features = "_", ...rest] = text.trimEnd().split("\t").map((field) =>
    field.trim()
  );
  if (
    !form || !/^[A-Z]+$/.test(upos ?? "") || rest.length > 0 ||
    !/^(_?|[^|=]+=[^|=]+(\|[^|=]+=[^|=]+)*)$/.test(features)
  ) {
    throw new InputError(
      "expected CoNLL-U, or form, lemma, UPOS and features, separated by tabs",
      at,
    );
  }
  const pairs = [...features.matchAll(/([^|=]+)=([^|]+)/g)].map((
    [, name, value],
  ): [string, string] => [name, value]);
  return looseWord({ form, upos, features: new Map(pairs) });
}

/** Visits the words of CoNLL-U or of a table of full forms. */
export async function scanForms(
  file: string,
  visit: (word: Word) => void,
  options: ReadOptions,
): Promise<void> {
  const reader = new ConlluReader(file, (sentence) => wordsOf(sentence).forEach(visit));
  let isConllu: boolean | undefined;
  await scanText(file, (text, line) => {
    const isEmpty = /^\s*$|^#[^\t]*$/.test(text);
    if (!isEmpty) isConllu ??= /^\d+(-\d+)?(\t[^\t]*){4}/.test(text);
    if (isConllu) reader.push(text, line);
    else if (!isEmpty) visit(fullForm(text, { file, line }));
  }, options);
  reader.end();
  if (isConllu === undefined) throw new InputError("holds no analyses", { file });
}

export async function readRelations(file: string, options: ReadOptions): Promise<Relations> {
  return Relations.parse(await readLines(file, options), file);
}

export async function learnAgreement(parsed: ParsedText, sources: Sources): Promise<Learnt> {
  const given = sources.relations ? await readRelations(sources.relations, sources) : undefined;
  const counts = new RelationCounts(), forms = new Forms();
  if (sources.analyses) await scanForms(sources.analyses, (word) => forms.trust(word), sources);
  await parsed((words) => {
    counts.add(words);
    for (const word of words) forms.see(word);
  });
  const relations = given ?? counts.relations();
  forms.settle(relations);
  if (!sources.mayHaveErrors) await parsed((words) => forms.review(words, relations));
  forms.cure(relations);
  return {
    relations,
    forms,
    text: relations.format((kind) => counts.describe(kind, relations.shared.get(kind)!)),
  };
}
