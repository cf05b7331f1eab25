/** The options of whatever decodes, but for the model's. */
import { XML_MODES } from "../compat/moses/markup.ts";
import { CONSTRAINT_MODES, PROJECTION_MODES } from "../model/constraints/settings.ts";
import { inGroup, oneOf, SWITCH, wholeNumber } from "../options.ts";
import { DEFAULT_GAP_LIMITS, WIDEST_GAP_LIMIT } from "../search/parse/gap_limits.ts";
import { PARSER_NAMES } from "../search/parse/parser.ts";
import { DEVICES } from "./stream/devices.ts";
import { MAX_THREADS } from "./stream/pool.ts";
import { INPUT_FORMATS, MAX_POP_LIMIT } from "./translation.ts";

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
    parser: { kind: oneOf(PARSER_NAMES), help: "how to parse", default: "auto" },
    inputFormat: { kind: oneOf(INPUT_FORMATS), help: "plain text or trees", default: "text" },
    xmlInput: {
      kind: oneOf(XML_MODES),
      help: "how to take Moses's XML markup",
      usually: "pass-through",
    },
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
