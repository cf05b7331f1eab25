/** The options of every command that decodes. */
import { type Command, Option } from "commander";
import { loadModel } from "../model/load.ts";
import type { Model } from "../model/model.ts";
import {
  DEFAULT_GAP_LIMITS,
  type GapLimits,
  gapLimits,
  WIDEST_GAP_LIMIT,
} from "../parse/gap_limits.ts";
import { PARSER_NAMES, type ParserName } from "../parse/parser_names.ts";
import { type Device, DEVICES } from "../pipeline/devices.ts";
import { MAX_THREADS, type PoolOptions } from "../pipeline/pool.ts";
import { MAX_POP_LIMIT } from "../pipeline/translation.ts";
import { warn, wholeNumber } from "./report.ts";

export interface ModelFlags {
  config?: string;
  weights?: string;
}

export interface DecodingFlags extends ModelFlags, GapLimits {
  popLimit?: number;
  threads?: number;
  device: Device;
  parser: ParserName;
}

export function withModelOptions(command: Command): Command {
  return command
    .option(
      "-f, --config <path>",
      "a moses.ini, cdec.ini, joshua.config or model folder (default: the example model)",
    )
    .option("--weights <file>", "weights that replace the model's own, by name");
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
    .addOption(new Option("--device <name>", "what scores").choices(DEVICES).default("auto"))
    .addOption(new Option("--parser <name>", "how to parse").choices(PARSER_NAMES).default("auto"))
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

export function loadFlaggedModel({ config, weights }: ModelFlags): Promise<Model> {
  return loadModel(config, { weightsFile: weights, warn });
}

export function poolOptions(flags: DecodingFlags): PoolOptions {
  const { popLimit, threads, device, parser } = flags;
  return { popLimit, threads, device, parser, ...gapLimits(flags), warn };
}
