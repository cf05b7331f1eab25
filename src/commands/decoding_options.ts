/** The options of every command that decodes. */
import { type Command, Option } from "commander";
import { XML_MODES, type XmlMode } from "../compat/moses/markup.ts";
import {
  CONSTRAINT_MODES,
  type ConstraintMode,
  PROJECTION_MODES,
  type ProjectionMode,
} from "../constraints/modes.ts";
import { loadModel } from "../decode/load_model.ts";
import { INPUT_FORMATS, type InputFormat, MAX_POP_LIMIT } from "../decode/translation.ts";
import type { Model } from "../model/model.ts";
import { parseWeightList } from "../model/weights.ts";
import {
  DEFAULT_GAP_LIMITS,
  type GapLimits,
  gapLimits,
  WIDEST_GAP_LIMIT,
} from "../parse/gap_limits.ts";
import { PARSER_NAMES, type ParserName } from "../parse/parser_names.ts";
import { type Device, DEVICES } from "../pipeline/devices.ts";
import { MAX_THREADS, type PoolOptions } from "../pipeline/pool.ts";
import { warn, wholeNumber } from "./report.ts";

export interface ModelFlags {
  config?: string;
  weights?: string;
  weightOverwrite?: string;
  encoding?: string;
}

export interface DecodingFlags extends ModelFlags, GapLimits {
  popLimit?: number;
  threads?: number;
  device: Device;
  parser: ParserName;
  dropUnknown?: boolean;
  markUnknown?: boolean;
  xmlInput: XmlMode;
  inputFormat?: InputFormat;
  constraints?: ConstraintMode;
  clauseProjection?: ProjectionMode;
}

export function withModelOptions(command: Command): Command {
  return command
    .option(
      "-f, --config <path>",
      "a moses.ini, cdec.ini, joshua.config or model folder (default: the example model)",
    )
    .option("--weights <file>", "weights that replace the model's own, by name")
    .option("--weight-overwrite <weights>", 'the same in one argument, as "LM0= 0.1 Glue= -1"');
}

export function withDecodingOptions(command: Command): Command {
  const { maxGappedSpan, maxGap, maxGappedEdges, maxGappedCells } = DEFAULT_GAP_LIMITS;
  const words = wholeNumber(1, WIDEST_GAP_LIMIT);
  return withModelOptions(command)
    .option(
      "--pop-limit <n>",
      "lower is faster, higher searches better (default: the model's)",
      wholeNumber(1, MAX_POP_LIMIT),
    )
    .option("--threads <n>", "CPU workers (default: one a core)", wholeNumber(1, MAX_THREADS))
    .addOption(new Option("--device <name>", "what searches").choices(DEVICES).default("auto"))
    .addOption(new Option("--parser <name>", "how to parse").choices(PARSER_NAMES).default("auto"))
    .addOption(new Option("--drop-unknown", "leave unknown words out").conflicts("markUnknown"))
    .option("--mark-unknown", "write UNK before each unknown word")
    .addOption(
      new Option("--xml-input <mode>", "how to take Moses's XML markup in the input")
        .choices(XML_MODES).default("pass-through"),
    )
    .addOption(
      new Option("--constraints <mode>", "how the model's constraints apply (default: as tuned)")
        .choices(CONSTRAINT_MODES),
    )
    .option("--max-gap <n>", "source words in the gap of a discontinuous item", words, maxGap)
    .option("--max-gapped-span <n>", "source words in its two blocks", words, maxGappedSpan)
    .option("--max-gapped-edges <n>", "ways to build it", wholeNumber(1), maxGappedEdges)
    .option(
      "--max-gapped-cells <n>",
      "its shapes for each start and size",
      wholeNumber(1),
      maxGappedCells,
    );
}

/** For commands that can read trees. */
export function withParsedInputOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--input-format <name>", "plain text, or English trees for the verb model")
        .choices(INPUT_FORMATS).default("text"),
    )
    .addOption(
      new Option(
        "--clause-projection <mode>",
        "when their clauses bind the search (default: as tuned)",
      )
        .choices(PROJECTION_MODES),
    );
}

export function loadFlaggedModel(flags: ModelFlags): Promise<Model> {
  const { config, weights: weightsFile, weightOverwrite = "", encoding } = flags;
  const weights = parseWeightList(weightOverwrite, { file: "--weight-overwrite" });
  return loadModel(config, { weightsFile, weights, encoding, warn });
}

export function poolOptions(flags: DecodingFlags): PoolOptions {
  const { popLimit, threads, device, parser, xmlInput } = flags;
  const { inputFormat, constraints, clauseProjection } = flags;
  const unknownWords = flags.dropUnknown ? "drop" : flags.markUnknown ? "mark" : "copy";
  return {
    popLimit,
    threads,
    device,
    parser,
    xmlInput,
    unknownWords,
    inputFormat,
    constraints,
    clauseProjection,
    ...gapLimits(flags),
    warn,
  };
}
