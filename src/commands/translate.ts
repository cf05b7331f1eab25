import { Command, Option } from "commander";
import { jsonLine, nBestLines } from "../pipeline/formats.ts";
import { Pool, spawnWorker } from "../pipeline/pool.ts";
import { inOrder } from "../pipeline/stream.ts";
import { MAX_N_BEST, type Translation } from "../pipeline/translation.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { type InputLine, streamLines } from "../text/lines.ts";
import {
  type DecodingFlags,
  loadFlaggedModel,
  poolOptions,
  withDecodingOptions,
} from "./decoding_options.ts";
import { openOutput, type Output, standardOutput } from "./output.ts";
import { SentenceCounter } from "./progress.ts";
import { warn, wholeNumber } from "./report.ts";

interface Flags extends DecodingFlags {
  input?: string;
  encoding?: string;
  format: "text" | "jsonl";
  nBest?: number;
  nBestFile?: string;
  distinct?: boolean;
  stats?: string;
}

interface Totals {
  sentences: number;
  refused: number;
  candidates: number;
}

export const command: Command = withDecodingOptions(new Command("translate"))
  .description("translate each line of the standard input to a line of the standard output")
  .option("-i, --input <file>", "read this file instead")
  .option("--encoding <name>", "the input's encoding, if it is not UTF-8 or UTF-16")
  .addOption(
    new Option("--format <name>", "jsonl adds scores, features, derivation and alignment")
      .choices(["text", "jsonl"]).default("text"),
  )
  .option("--n-best <n>", "list this many translations a sentence", wholeNumber(1, MAX_N_BEST))
  .option(
    "--n-best-file <file>",
    "write the list here, in Moses's format (default: in place of text)",
  )
  .option("--distinct", "list each text once")
  .option("--stats <file>", "write counts and times as JSON")
  .action(translate);

async function translate(flags: Flags): Promise<void> {
  const start = performance.now(), name = flags.input ?? "stdin";
  const bytes = flags.input === undefined ? Deno.stdin.readable : (await Deno.open(flags.input)
    .catch((error) => Promise.reject(fileError(error, name)))).readable;
  const listPath = flags.nBestFile ?? (flags.nBest && flags.format === "text" ? "-" : undefined);
  using list = listPath === undefined ? undefined : openOutput(listPath);
  using stats = flags.stats === undefined ? undefined : openOutput(flags.stats);

  // The first worker compiles its code while the model loads.
  const early = [spawnWorker()];
  const pool = new Pool(await loadFlaggedModel(flags), {
    ...poolOptions(flags),
    nBest: flags.nBest ?? (list || flags.format === "jsonl" ? 1 : 0),
    distinct: flags.distinct,
    derivations: flags.format === "jsonl",
  }, () => early.pop() ?? spawnWorker());
  await pool.ready;
  const loaded = performance.now();

  const translations = ReadableStream.from(eachLine(streamLines(bytes, name, flags)))
    .pipeThrough(new TransformStream(inOrder(pool, (translation) => translation)));
  const { refused, ...totals } = await print(translations, pool, flags, list);
  list?.commit();
  stats?.write(`${
    JSON.stringify({
      ...totals,
      loadSeconds: (loaded - start) / 1000,
      decodeSeconds: (performance.now() - loaded) / 1000,
      gpuCandidates: pool.gpuStats.candidates,
      gpuRounds: pool.gpuStats.rounds,
      gpuBytes: pool.gpuStats.bytes,
    })
  }\n`);
  stats?.commit();
  if (refused > 0) {
    throw new InputError(`${refused} of ${totals.sentences} lines were refused and left empty`);
  }
}

async function* eachLine(batches: AsyncIterable<InputLine[]>): AsyncGenerator<InputLine> {
  for await (const batch of batches) yield* batch;
}

async function print(
  translations: ReadableStream<Translation>,
  { model: { features } }: Pool,
  flags: Flags,
  list?: Output,
): Promise<Totals> {
  const totals: Totals = { sentences: 0, refused: 0, candidates: 0 };
  const isTyped = flags.input === undefined && Deno.stdin.isTerminal();
  const counter = new SentenceCounter(Deno.stderr.isTerminal() && !isTyped);
  const sharesScreen = Deno.stdout.isTerminal();
  for await (const translation of translations) {
    const id = totals.sentences++, { text, warnings, error } = translation;
    const place = `${flags.input ?? "stdin"}:${id + 1}: `;
    if (sharesScreen || error || warnings.length > 0) counter.hide();
    for (const warning of warnings) warn(place + warning);
    if (error) {
      warn(error.startsWith(place) ? error : place + error);
      totals.refused++;
    }
    totals.candidates += translation.candidates;
    list?.write(nBestLines(id, translation, features));
    if (flags.format === "jsonl") {
      standardOutput.write(jsonLine(id, translation, features, flags.nBest !== undefined));
    } else if (list !== standardOutput) standardOutput.write(`${text}\n`);
    counter.show(totals.sentences);
  }
  counter.hide();
  return totals;
}
