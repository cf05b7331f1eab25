/** Glossaries as people have them: TBX, a table with any further columns, or any other corpus. */
import { count } from "../../maps.ts";
import { asLine } from "../encodings.ts";
import { InputError, type Warn } from "../input_error.ts";
import { type CorpusOptions, openSides } from "./corpora.ts";
import { Skipping } from "./skipping.ts";
import { type Synonym, TBX } from "./tbx.ts";

export interface TermPair {
  source: string;
  /** Absent if the term is not to be translated. */
  target?: string;
  /** The target's, as `m`, `f` or `n`. */
  gender?: string;
}

/** More characters make a sentence, and no term. */
const LONGEST_TERM = 200;

const KEPT = /^(?:do[ -]not[ -]translate|dnt|untranslatable|read-only)$/i;
const DEPRECATED = /^(?:deprecated|superseded|forbidden|obsolete|not ?recommended)$/i;
const PREFERRED = /^preferred$/i, GENDER = /^(?:masculine|feminine|neuter)$/i;

const noteOf = ({ notes }: Synonym, kind: RegExp) => notes.find((note) => kind.test(note));

/** Or why there are none. A deprecated source term counts, since texts still have it. */
function pairsOf(sources: Synonym[], targets: Synonym[]): TermPair[] | string {
  const both = [...sources, ...targets];
  if (both.some(({ text }) => text.length > LONGEST_TERM)) {
    return `of more than ${LONGEST_TERM} characters`;
  }
  if (sources.length === 0) return "with no source term";
  if (both.some((each) => noteOf(each, KEPT))) return sources.map(({ text }) => ({ source: text }));
  if (targets.length === 0) return "with no translation; to keep a term, give it on both sides";
  const allowed = targets.filter((each) => !noteOf(each, DEPRECATED));
  if (allowed.length === 0) return "whose translation is deprecated";
  const preferred = allowed.filter((each) => noteOf(each, PREFERRED));
  return sources.flatMap(({ text: source }) =>
    (preferred.length > 0 ? preferred : allowed).map((each) => ({
      source,
      target: each.text === source ? undefined : each.text,
      gender: noteOf(each, GENDER)?.[0].toLowerCase(),
    }))
  );
}

export async function readGlossary(
  file: string,
  options: CorpusOptions,
  warn: Warn,
): Promise<TermPair[]> {
  const { contents, sides } = await openSides(file, { ...options, hasNotes: true }, warn, TBX);
  const pairs: TermPair[] = [], skipping = new Skipping(), omitted = new Map<string, number>();
  let total = 0;
  for await (const units of contents.units()) {
    for (const { line, texts, notes = [], fault, unfinished } of units) {
      if (!fault && texts.length === 0) continue;
      total++;
      const [sources, targets] = sides.map((own) => {
        const given = texts[own.find((at) => texts[at])!] ?? [];
        return (typeof given === "string" ? [{ text: given, notes }] : given)
          .map(({ text, notes }) => ({ text: asLine(text), notes })).filter(({ text }) => text);
      });
      const found = unfinished ?? pairsOf(sources, targets);
      if (fault) skipping.add(new InputError(fault, { file, line }));
      else if (typeof found === "string") count(omitted, found);
      else for (const pair of found) pairs.push(pair);
    }
  }
  skipping.finish(total, "entries", warn);
  for (const [reason, count] of omitted) {
    warn(`${file}: left out ${count} of ${total} entries, ${reason}`);
  }
  if (pairs.length === 0) throw new InputError("has no term with a translation", { file });
  return pairs;
}
