import { InputError } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { parseSettings } from "../../text/processing.ts";
import { rowCount } from "../scratch/row_file.ts";
import type { Resources } from "../shards/work.ts";
import { type NumberedCorpus, readCorpus } from "./corpus.ts";
import { lexicalTableLines } from "./lexical_table.ts";
import { withoutInventedNumbers } from "./numbers.ts";
import {
  CONSTITUENT_DEFAULTS,
  type ExtractOptions,
  GHKM_DEFAULTS,
  HIERO_DEFAULTS,
  LOOSE_DEFAULTS,
  SCORING_DEFAULTS,
  type Side,
  SYNTACTIC,
  withDefaults,
} from "./options.ts";
import { type TableSummary, writeRuleTable } from "./passes.ts";
import { scoreNames } from "./scorer.ts";
import { labelName, speller } from "./symbols.ts";

const DEFAULT_MIN_SHARE = 0.7;

interface ExtractedGrammar extends Omit<TableSummary, "leftHandSides"> {
  ruleTable: string;
  glueGrammar: string;
  /** Only for a grammar with target labels. */
  unknownLhs?: string;
  scoreNames: string[];
  /** The pairs without links or without a usable tree. */
  skippedPairs: number;
}

/**
 * Writes the rule table, glue grammar, unknown-word labels and lexical tables into `options.out`.
 */
export async function extractGrammar(
  options: ExtractOptions,
  resources: Resources,
): Promise<ExtractedGrammar> {
  const { out, grammar, extractor, warn = () => {} } = options, settings = settingsOf(options);
  const labelled = labelledSide(options);
  const trees = labelled || options.annotator ? options[`${labelled ?? "target"}Trees`] : undefined;
  const keepsUnary = grammar === "ghkm" ? settings.ghkm.allowUnary : settings.hiero.allLabels;
  const text = options.textProcessing && parseSettings(await Deno.readFile(options.textProcessing));
  const isRaw = typeof text === "object" && text.version !== 1;
  let corpus = await readCorpus(
    { ...options, ...resources, trees, labelled, isRaw, warn },
    keepsUnary,
  );
  if (isRaw) corpus = await withoutInventedNumbers(corpus, text);
  const job = { ...settings, corpus, grammar, extractor, folder: resources.folder };
  const ruleTable = `${out}/rule-table`;
  const { leftHandSides, ...table } = await writeRuleTable(ruleTable, job, options, resources);
  const { lexicalCounts } = corpus, spell = speller(corpus.words);
  await writeLines(`${out}/lex.f2e`, lexicalTableLines(lexicalCounts, "source", spell));
  await writeLines(`${out}/lex.e2f`, lexicalTableLines(lexicalCounts, "target", spell));
  return {
    ...table,
    ...await writeLabelFiles(out, corpus, leftHandSides),
    ruleTable,
    scoreNames: scoreNames(settings.scoring),
    skippedPairs: rowCount(corpus.source) - table.pairs,
  };
}

function labelledSide({ grammar, isTreeToString }: ExtractOptions): Side | undefined {
  if (isTreeToString) return "source";
  return SYNTACTIC.includes(grammar) ? "target" : undefined;
}

function settingsOf(options: ExtractOptions) {
  const { grammar, annotator } = options, side = labelledSide(options);
  const scoring = withDefaults(SCORING_DEFAULTS, options.scoring);
  if (side && options[`${side}Trees`] === undefined) {
    throw new InputError(`a ${grammar} grammar needs ${side} trees`);
  }
  if (scoring.pcfg && grammar !== "ghkm" && grammar !== "constituent") {
    throw new InputError(`the PCFG score needs a ghkm or constituent grammar, not ${grammar}`);
  }
  if (annotator && side !== "target" && grammar !== "discontinuous") {
    throw new InputError(
      `constraints need a grammar with syntactic labels or gaps, not ${grammar}`,
    );
  }
  if (grammar === "discontinuous" && !options.extractor) {
    throw new TypeError("a discontinuous grammar needs the option `extractor`");
  }
  const labelled = grammar === "constituent" ? CONSTITUENT_DEFAULTS : LOOSE_DEFAULTS;
  return {
    scoring,
    hiero: withDefaults(grammar === "hiero" ? HIERO_DEFAULTS : labelled, options.hiero),
    ghkm: withDefaults(GHKM_DEFAULTS, options.ghkm),
    annotator: annotator && {
      module: annotator.module,
      options: annotator.options,
      minShare: annotator.minShare ?? DEFAULT_MIN_SHARE,
    },
  };
}

async function writeLabelFiles(out: string, corpus: NumberedCorpus, leftHandSides: number[]) {
  const { labels } = corpus.treeTables;
  const unknown = corpus.unknownWordLabels, hasLabels = corpus.labelled === "target";
  const glueGrammar = `${out}/glue-grammar`;
  const joined = !hasLabels ? [] : [...leftHandSides, ...unknown.map(([label]) => ~label)]
    .map((symbol) => labelName(labels, symbol));
  await writeLines(glueGrammar, glueLines(joined, corpus.topLabels.map((label) => labels[label])));
  if (!hasLabels) return { glueGrammar };
  const unknownLhs = `${out}/unknown-lhs`;
  const lines = unknown.map(([label, share]) => `${labels[label]} ${Number(share.toPrecision(6))}`);
  await writeLines(unknownLhs, lines.sort());
  return { glueGrammar, unknownLhs };
}

/** Moses scores a join with e to four digits, so that the feature counts joins. */
const JOIN_SCORE = "2.718";

function glueRule(symbols: string[], lhs: string, score: string): string {
  const side = symbols.join(" ");
  const links = symbols.map((_, i) => `${i}-${i}`).join(" ");
  return `${side} [X] ||| ${side} [${lhs}] ||| ${score} ||| ${links} ||| ||| |||`;
}

/** Rules that join `labels` from left to right, and that accept `topLabels` as a whole sentence. */
function glueLines(labels: string[], topLabels: string[]): string[] {
  const joined = new Set(["X", ...labels]);
  let top = joined.size === 1 ? "S" : "Q";
  while (joined.has(top) || topLabels.includes(top)) top += "Q";
  return [
    glueRule(["<s>"], top, "1"),
    glueRule([`[X][${top}]`, "</s>"], top, "1"),
    ...topLabels.toSorted().map((label) => glueRule(["<s>", `[X][${label}]`, "</s>"], top, "1")),
    ...[...joined].sort().map((label) =>
      glueRule([`[X][${top}]`, `[X][${label}]`], top, JOIN_SCORE)
    ),
  ];
}
