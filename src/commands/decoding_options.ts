/** The options of every command that decodes. */
import { type Command, Option } from "commander";
import { loadModel } from "../model/load.ts";
import type { Model } from "../model/model.ts";
import { PARSER_NAMES, type ParserName } from "../parse/parser_names.ts";
import { type Device, DEVICES } from "../pipeline/devices.ts";
import { MAX_THREADS, type PoolOptions } from "../pipeline/pool.ts";
import { MAX_POP_LIMIT } from "../pipeline/translation.ts";
import { warn, wholeNumber } from "./report.ts";

export interface ModelFlags {
  config?: string;
  weights?: string;
}

export interface DecodingFlags extends ModelFlags {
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
  return withModelOptions(command)
    .option(
      "--pop-limit <n>",
      "lower is faster, higher searches better (default: the model's)",
      wholeNumber(1, MAX_POP_LIMIT),
    )
    .option("--threads <n>", "CPU workers (default: one a core)", wholeNumber(1, MAX_THREADS))
    .addOption(new Option("--device <name>", "what scores").choices(DEVICES).default("auto"))
    .addOption(new Option("--parser <name>", "how to parse").choices(PARSER_NAMES).default("auto"));
}

export function loadFlaggedModel({ config, weights }: ModelFlags): Promise<Model> {
  return loadModel(config, { weightsFile: weights, warn });
}

export function poolOptions({ popLimit, threads, device, parser }: DecodingFlags): PoolOptions {
  return { popLimit, threads, device, parser, warn };
}
