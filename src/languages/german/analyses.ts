import { InputError, type Location } from "../../text/input_error.ts";
import { type ReadOptions, scanText } from "../../text/lines.ts";
import { ConlluReader } from "../../text/trees/conllu.ts";
import type { Analysis } from "./analysis.ts";
import { parseSmorAnalysis } from "./smor.ts";
import { germanWords, sttsTag } from "./trees/stts.ts";

export type AnalysesFormat = "smor" | "full-forms" | "conllu";

interface LineReader {
  push(text: string, line: number): void;
  end?(): void;
}
type Visitor = (analysis: Analysis) => void;

function smorReader(file: string, visit: Visitor): LineReader {
  let form = "";
  return {
    push(text, line) {
      if (text.startsWith("> ")) return void (form = text.slice(2).trim());
      if (/^\s*$|^no result for /.test(text)) return;
      const analyses = parseSmorAnalysis(form, text.trim());
      if (analyses) return analyses.forEach(visit);
      throw new InputError('expected "> word" or an analysis such as wild<+ADJ><Pos>', {
        file,
        line,
      });
    },
  };
}

function parseFeatures(text: string, at: Location): Map<string, string> {
  const pairs = text === "_" || text === "" ? [] : text.split("|").map((pair) => pair.split("="));
  if (pairs.every((pair) => pair.length === 2)) {
    return new Map(pairs.map(([name, value]) => [name, value]));
  }
  throw new InputError(`expected features such as Case=Nom|Number=Sing, found "${text}"`, at);
}

function fullFormReader(file: string, visit: Visitor): LineReader {
  const parsed = new Map<string, Map<string, string>>();
  return {
    push(text, line) {
      if (/^\s*$|^#[^\t]*$/.test(text)) return;
      const [form, lemma, tag, features = "", ...rest] = text.trimEnd().split("\t").map((f) =>
        f.trim()
      );
      if (!form || !tag || rest.length > 0) {
        throw new InputError("expected form, lemma, STTS tag and features, separated by tabs", {
          file,
          line,
        });
      }
      if (!parsed.has(features)) parsed.set(features, parseFeatures(features, { file, line }));
      visit({ form, lemma, tag, features: parsed.get(features)! });
    },
  };
}

function conlluReader(file: string, visit: Visitor): LineReader {
  return new ConlluReader(file, (sentence) => {
    for (const word of germanWords(sentence)) {
      visit({ form: word.form, lemma: word.lemma, tag: sttsTag(word), features: word.features });
    }
  });
}

const READERS = { smor: smorReader, "full-forms": fullFormReader, conllu: conlluReader };

function detectFormat(text: string): AnalysesFormat {
  if (text.startsWith("> ")) return "smor";
  return /^\d+(-\d+)?(\t[^\t]*){9}/.test(text) ? "conllu" : "full-forms";
}

/** Visits the analyses in Morphisto or SMOR output, a table of full forms, or CoNLL-U. */
export async function scanAnalyses(
  path: string,
  visit: Visitor,
  options: ReadOptions = {},
): Promise<AnalysesFormat> {
  let format: AnalysesFormat | undefined, reader: LineReader | undefined;
  await scanText(path, (text, line) => {
    if (!reader && /^\s*(#|$)/.test(text)) return;
    reader ??= READERS[format = detectFormat(text)](path, visit);
    reader.push(text, line);
  }, options);
  reader?.end?.();
  if (format) return format;
  throw new InputError("holds no analyses", { file: path });
}

export async function readAnalyses(path: string, options: ReadOptions = {}): Promise<Analysis[]> {
  const analyses: Analysis[] = [];
  await scanAnalyses(path, (analysis) => analyses.push(analysis), options);
  return analyses;
}
