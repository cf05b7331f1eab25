/**
 * The options of whatever decodes, but for the model's. The flags, the library's types and the checks
 * of both come from these tables.
 */
import { XML_MODES } from "../compat/moses/markup.ts";
import { CONSTRAINT_MODES, PROJECTION_MODES } from "../model/constraints/settings.ts";
import {
  type Given,
  inGroup,
  numberWhere,
  oneOf,
  type OptionTable,
  SWITCH,
  take,
  wholeNumber,
} from "../options.ts";
import { DEFAULT_GAP_LIMITS, WIDEST_GAP_LIMIT } from "../search/parse/gap_limits.ts";
import { PARSER_NAMES } from "../search/parse/parser.ts";
import { UNKNOWN_WORDS } from "../search/parse/sentence.ts";
import { FORCE } from "./forced/options.ts";

export const MAX_POP_LIMIT = 10_000_000, MAX_N_BEST = 100_000, MAX_THREADS = 1024;

/** Each pair of the list is compared. */
export const MBR_SIZE = 200, MAX_MBR_SIZE = 10_000;

export const DEVICES = ["auto", "cpu", "gpu"] as const;
export type DeviceChoice = typeof DEVICES[number];
const INPUT_FORMATS = ["text", "penn", "conllu", "plf", "confusion"] as const;
export type InputFormat = typeof INPUT_FORMATS[number];

export const THREADS = {
  kind: wholeNumber(1, MAX_THREADS),
  help: "the most threads to use",
  default: navigator.hardwareConcurrency,
  usually: "one a core",
} as const;

export const POP_LIMIT = {
  kind: wholeNumber(1, MAX_POP_LIMIT),
  help: "lower is faster, higher searches better",
} as const;

const gapWords = wholeNumber(1, WIDEST_GAP_LIMIT), gaps = DEFAULT_GAP_LIMITS;

export const SEARCH_OPTIONS = {
  ...inGroup("Search", {
    popLimit: { ...POP_LIMIT, usually: "the model's" },
    // Without a default, since under Slurm a task's own CPUs count.
    threads: { kind: THREADS.kind, help: THREADS.help, usually: THREADS.usually },
    device: { kind: oneOf(DEVICES), help: "what searches", default: "auto" },
    gpuDeadline: {
      kind: wholeNumber(1),
      help: "seconds after which a silent GPU is given up",
      usually: "from its pace so far",
    },
    parser: { kind: oneOf(PARSER_NAMES), help: "how to parse", default: "auto" },
    inputFormat: { kind: oneOf(INPUT_FORMATS), help: "text, trees or lattices", default: "text" },
    xmlInput: {
      kind: oneOf(XML_MODES),
      help: "how to take Moses's XML markup",
      usually: "pass-through",
    },
    accelerators: { kind: SWITCH, help: "take the mark in &File or _File for a menu's key" },
    neural: { kind: SWITCH, help: "leave out the model's network", forms: ["off"] },
    constraints: {
      kind: oneOf(CONSTRAINT_MODES),
      help: "what a failure does",
      usually: "as tuned",
    },
    clauseProjection: {
      kind: oneOf(PROJECTION_MODES),
      help: "when the clauses of trees bind the search",
      usually: "as tuned",
    },
  }),
  ...inGroup("Minimum Bayes risk", {
    mbr: { kind: SWITCH, help: "choose the translation with the best expected BLEU" },
    mbrSize: { kind: wholeNumber(1, MAX_MBR_SIZE), help: "among so many", usually: `${MBR_SIZE}` },
    mbrScale: {
      kind: numberWhere("a number from 0", (x) => x >= 0),
      help: "times a score is its log odds",
      usually: "1",
    },
  }),
  ...inGroup("Discontinuous items", {
    maxGap: { kind: gapWords, help: "source words in the gap", default: gaps.maxGap },
    maxGappedSpan: {
      kind: gapWords,
      help: "source words in the two blocks",
      default: gaps.maxGappedSpan,
    },
    maxGappedEdges: {
      kind: wholeNumber(1),
      help: "ways to build one",
      default: gaps.maxGappedEdges,
    },
    maxGappedCells: {
      kind: wholeNumber(1),
      help: "shapes for each start and size",
      default: gaps.maxGappedCells,
    },
  }),
};

export const LIST_OPTIONS = {
  nBest: { kind: wholeNumber(1, MAX_N_BEST), help: "list this many translations a sentence" },
  distinct: { kind: SWITCH, help: "list each text once" },
  force: FORCE,
} as const;

/** The commands have two switches in place of the one that is added here. */
export const LIBRARY_SEARCH_OPTIONS = {
  ...SEARCH_OPTIONS,
  unknownWords: { kind: oneOf(UNKNOWN_WORDS), help: "what becomes of them" },
};

export const STREAM_OPTIONS = {
  ...LIBRARY_SEARCH_OPTIONS,
  ...LIST_OPTIONS,
  nBest: { ...LIST_OPTIONS.nBest, kind: wholeNumber(0, MAX_N_BEST) },
  derivations: { kind: SWITCH, help: "give each translation its derivation and alignment" },
  confidence: { kind: SWITCH, help: "give each translation its confidence and flags" },
} as const;

export type StreamOptions = Given<typeof STREAM_OPTIONS>;

export interface DecoderOptions extends Omit<StreamOptions, "threads" | "device"> {
  /** Whether a list may be as short as the beams leave it, which saves a second search. */
  shortLists?: boolean;
  /** Whether a line that the memory has is searched all the same, without that pair, as tuning needs. */
  hidesExactMatches?: boolean;
  /** Whether each entry has its main clause's verbal complex, as it has with `derivations`. */
  verbalComplexes?: boolean;
  /** Whether each entry has its search graphs. The grammar must have no gaps. */
  graphs?: boolean;
}

/** A switch takes any value. */
export function checkOptions(options: StreamOptions): void {
  for (const [key, value] of Object.entries(options)) {
    const kind = (STREAM_OPTIONS as OptionTable)[key]?.kind;
    if (kind?.shape && value !== undefined) take(kind, value as never, key);
  }
}
