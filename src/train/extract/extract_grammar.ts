import { fileError } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { DEFAULT_MIN_SHARE } from "./annotation.ts";
import { type Corpus, readCorpus, speller } from "./corpus.ts";
import { glueLines } from "./glue.ts";
import { lexicalTableLines } from "./lexical_table.ts";
import {
  CONSTITUENT_DEFAULTS,
  type ExtractOptions,
  GHKM_DEFAULTS,
  HIERO_DEFAULTS,
  LOOSE_DEFAULTS,
  SCORING_DEFAULTS,
  withDefaults,
} from "./options.ts";
import { PAIRS_A_TASK, writeRuleTable } from "./passes.ts";
import { rowCount } from "./row_file.ts";
import { scoreNames } from "./scorer.ts";
import { PARTITIONS } from "./spill.ts";
import { labelName } from "./symbols.ts";

export interface ExtractedGrammar {
  ruleTable: string;
  glueGrammar: string;
  /** Only for a grammar with syntactic labels. */
  unknownLhs?: string;
  scoreNames: string[];
  rules: number;
  /** The rules left out for a count below `minCount`. */
  droppedRules: number;
  minCount: number;
  /** Of all rules, dropped or not; see pruning.ts. */
  census: number[];
  pairs: number;
  /** The pairs without links or without a usable tree. */
  skippedPairs: number;
}

const MIB = 2 ** 20;
const DEFAULT_MEMORY = 2048 * MIB;
/** A worker's heap and buffers. With less memory, fewer threads run. */
const MEMORY_A_THREAD = 192 * MIB;
/** A slice is held with its sort keys, and its text, three times as long, waits in several copies. */
const SLICES_IN_MEMORY = 64;

/** Writes the rule table, glue grammar, unknown-word labels and lexical tables into `options.out`. */
export async function extractGrammar(options: ExtractOptions): Promise<ExtractedGrammar> {
  const { out, grammar, extractor, warn = () => {} } = options;
  const settings = settingsOf(options);
  const targetTrees = needsTrees(options) ? options.targetTrees : undefined;
  const keepsUnary = grammar === "ghkm" ? settings.ghkm.allowUnary : settings.hiero.allLabels;
  const folder = `${out}/extraction.partial`;
  await makeEmptyFolder(folder);
  try {
    const corpus = await readCorpus({ ...options, targetTrees }, folder, keepsUnary, warn);
    const { sliceBytes, ...resources } = shareResources(options, rowCount(corpus.source));
    const job = { ...settings, ...resources, corpus, grammar, extractor, folder };
    const ruleTable = `${out}/rule-table`;
    const table = await writeRuleTable(ruleTable, job, sliceBytes, options);
    await writeLexicalTables(out, corpus);
    return {
      ruleTable,
      ...await writeLabelFiles(out, corpus, table.leftHandSides),
      scoreNames: scoreNames(settings.scoring),
      rules: table.rules,
      droppedRules: table.droppedRules,
      minCount: table.minCount,
      census: table.census,
      pairs: table.pairs,
      skippedPairs: rowCount(corpus.source) - table.pairs,
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function needsTrees({ grammar }: ExtractOptions): boolean {
  return grammar === "samt" || grammar === "constituent" || grammar === "ghkm";
}

function settingsOf(options: ExtractOptions) {
  const { grammar, annotator } = options;
  const scoring = withDefaults(SCORING_DEFAULTS, options.scoring);
  if (needsTrees(options) && options.targetTrees === undefined) {
    throw new InputError(`a ${grammar} grammar needs target trees`);
  }
  if (scoring.pcfg && grammar !== "ghkm" && grammar !== "constituent") {
    throw new InputError(`the PCFG score needs a ghkm or constituent grammar, not ${grammar}`);
  }
  if (annotator && !needsTrees(options)) {
    throw new InputError(`constraints need a grammar with syntactic labels, not ${grammar}`);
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

function shareResources(options: ExtractOptions, pairs: number) {
  const { threads: wanted = navigator.hardwareConcurrency, memory = DEFAULT_MEMORY } = options;
  const affordable = Math.floor(memory / MEMORY_A_THREAD) - 1;
  const threads = Math.max(1, Math.min(wanted, affordable, Math.ceil(pairs / PAIRS_A_TASK)));
  const share = memory / threads;
  return {
    threads,
    chunkBytes: Math.min(MIB / 16, share / 16 / PARTITIONS),
    sliceBytes: Math.max(1024, Math.min(128 * MIB, share / SLICES_IN_MEMORY)),
  };
}

/** Also clears what a killed run left behind. */
async function makeEmptyFolder(folder: string): Promise<void> {
  try {
    await Deno.mkdir(folder, { recursive: true });
    await Deno.remove(folder, { recursive: true });
    await Deno.mkdir(folder);
  } catch (error) {
    throw fileError(error, folder);
  }
}

async function writeLexicalTables(out: string, { lexicalCounts, words }: Corpus): Promise<void> {
  const spell = speller(words);
  await writeLines(`${out}/lex.f2e`, lexicalTableLines(lexicalCounts, "source", spell));
  await writeLines(`${out}/lex.e2f`, lexicalTableLines(lexicalCounts, "target", spell));
}

async function writeLabelFiles(out: string, corpus: Corpus, leftHandSides: number[]) {
  const { labels } = corpus.treeTables;
  const unknown = corpus.unknownWordLabels;
  const glueGrammar = `${out}/glue-grammar`;
  const joined = !corpus.trees ? [] : [...leftHandSides, ...unknown.map(([label]) => ~label)]
    .map((symbol) => labelName(labels, symbol));
  await writeLines(glueGrammar, glueLines(joined, corpus.topLabels.map((label) => labels[label])));
  if (!corpus.trees) return { glueGrammar };
  const unknownLhs = `${out}/unknown-lhs`;
  const lines = unknown.map(([label, share]) => `${labels[label]} ${Number(share.toPrecision(6))}`);
  await writeLines(unknownLhs, lines.sort());
  return { glueGrammar, unknownLhs };
}
