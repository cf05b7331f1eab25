import type { Command } from "commander";
import type { Model } from "../model/model.ts";
import { ENCODING, FILE, oneOf, SWITCH, type Taken, wholeNumber } from "../options.ts";
import { formatByContent, formatByName, FORMATS } from "../text/documents/formats.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import { findWord, NOT_FOUND } from "../text/vocabulary.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { type InputRecord, inputRecords } from "../translate/input/records.ts";
import { LIST_OPTIONS } from "../translate/options.ts";
import { weightLines } from "../translate/output/formats.ts";
import { Pool } from "../translate/stream/pool.ts";
import { inOrder } from "../translate/stream/stream.ts";
import type { Format, Translation } from "../translate/translation.ts";
import { DECODING_OPTIONS, loadFlaggedModel, poolOptions } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { GRAPH_OPTIONS, openGraphOutput } from "./graph_output.ts";
import { openOutput, type Output, standardOutput } from "./output.ts";
import { Progress } from "./progress.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  input: { kind: FILE, help: "the text to translate", usually: "the standard input" },
  encoding: ENCODING,
  format: {
    kind: oneOf(["text", "jsonl"]),
    help: "jsonl adds confidence, flags, scores, features, derivation and alignment",
    default: "text",
  },
  ...LIST_OPTIONS,
  nBestFile: {
    kind: FILE,
    help: "write the list here, in Moses's format",
    usually: "in place of the text",
  },
  alignmentOutputFile: { kind: FILE, help: "write each line's word alignment, as 0-0 1-2" },
  ...GRAPH_OPTIONS,
  stats: { kind: FILE, help: "write counts and times as JSON" },
  showWeights: { kind: SWITCH, help: "print the model's weights and stop" },
  verbose: {
    kind: wholeNumber(0),
    help: "0: only errors; 1: warnings; 2: each line's score",
    default: 1,
  },
  ...DECODING_OPTIONS,
} as const;

type Flags = Taken<typeof OPTIONS>;

/** A translation, and the line of the input on which its source starts. */
interface Placed {
  translation: Translation;
  line: number;
}

interface Totals {
  sentences: number;
  refused: number;
  candidates: number;
}

export const command: Command = defineCommand(
  "translate",
  "translate each line of the standard input to a line of the standard output",
  OPTIONS,
  async (flags) => {
    if (flags.showWeights) standardOutput.write(weightLines(await loadFlaggedModel(flags, true)));
    else await translate(flags);
  },
).addHelpText(
  "after",
  "\nMoses's spellings work too, such as -config and -n-best-list FILE N distinct.",
);

async function translate(flags: Flags): Promise<void> {
  const start = performance.now(), name = flags.input ?? "stdin";
  const bytes = flags.input === undefined ? Deno.stdin.readable : (await Deno.open(flags.input)
    .catch((error) => Promise.reject(fileError(error, name)))).readable;
  const listPath = flags.nBestFile ?? (flags.nBest && flags.format === "text" ? "-" : undefined);
  using list = listPath === undefined ? undefined : openOutput(listPath);
  const { alignmentOutputFile: linksPath } = flags;
  using links = linksPath === undefined ? undefined : openOutput(linksPath);
  using graphs = await openGraphOutput(flags);
  using stats = flags.stats === undefined ? undefined : openOutput(flags.stats);

  const outputs = new Map<Format, Output>();
  if (list) outputs.set("n-best", list);
  if (links) outputs.set("alignment", links);
  if (graphs) outputs.set(graphs.format, graphs);
  if (flags.format === "jsonl") outputs.set(flags.nBest ? "jsonl-n-best" : "jsonl", standardOutput);

  const model = await loadFlaggedModel(flags, true);
  if (graphs && model.grammar.gaps) {
    throw new InputError("no format of search graphs can hold this model's discontinuous rules");
  }
  const pool = new Pool(model, {
    ...poolOptions(flags),
    nBest: flags.nBest ?? Math.min(outputs.size, 1),
    distinct: flags.distinct,
    force: flags.force,
    derivations: flags.format === "jsonl" || links !== undefined,
    confidence: flags.format === "jsonl",
    graphs: graphs !== undefined,
    formats: [...outputs.keys()],
  });
  await pool.ready;
  const loaded = performance.now();
  if (flags.verbose > 0) { for (const notice of modeNotices(pool.model, flags)) warn(notice); }

  const isPlain = flags.inputFormat === "text" && flags.verbose > 0;
  const lines = streamLines(isPlain ? warningOfDocuments(bytes, name) : bytes, name, flags);
  const records = inputRecords(lines, flags.inputFormat);
  const translations = ReadableStream.from(records).pipeThrough(
    new TransformStream<InputRecord, Placed>(
      inOrder(pool, (translation, { line }) => ({ translation, line })),
    ),
  );
  const { refused, ...totals } = await print(translations, pool.model, flags, outputs);
  const gpu = pool.gpuStats;
  list?.commit();
  links?.commit();
  graphs?.commit();
  stats?.write(`${
    JSON.stringify({
      ...totals,
      loadSeconds: (loaded - start) / 1000,
      decodeSeconds: (performance.now() - loaded) / 1000,
      gpuAdapter: gpu.adapter,
      gpuCandidates: gpu.candidates,
      gpuOverflows: gpu.overflows,
      gpuChecks: gpu.checks,
      gpuRounds: gpu.rounds,
      gpuBytes: gpu.bytes,
      gpuHostSeconds: gpu.hostSeconds,
    })
  }\n`);
  stats?.commit();
  // The input may never end, and reading it would keep the process alive.
  if (standardOutput.isClosed && refused === 0) Deno.exit(0);
  if (refused > 0) {
    throw new InputError(`${refused} of ${totals.sentences} lines were refused and left empty`);
  }
}

/** Only the first chunk is looked at, since a line must be answered before the next is read. */
function warningOfDocuments(
  bytes: ReadableStream<Uint8Array>,
  name: string,
): ReadableStream<Uint8Array> {
  const named = formatByName(name);
  let isFirst = true;
  return bytes.pipeThrough(
    new TransformStream({
      transform(chunk, controller) {
        const format = isFirst && (named && named !== "text" ? named : formatByContent(chunk));
        if (format) {
          warn(
            `${name} looks like ${
              FORMATS[format].title
            }, which line by line loses its form; use chartloom document`,
          );
        }
        isFirst = false;
        controller.enqueue(chunk);
      },
    }),
  );
}

/** Returns what there is to say about each line, on stderr. */
function remarks(model: Model, { verbose }: Flags): (translation: Translation) => string[] {
  let hasWarnedOfRawText = false;
  return ({ warnings, source, score, candidates }) => {
    if (verbose === 0) return [];
    const said = [...warnings],
      sign = hasWarnedOfRawText ? undefined : signOfRawText(model, source);
    hasWarnedOfRawText ||= sign !== undefined;
    if (sign) {
      said.push(
        `"${sign}" looks like raw text, but this model needs its input tokenised and cased as in training`,
      );
    }
    if (verbose > 1) said.push(`score ${score.toFixed(4)} from ${candidates} candidates`);
    return said;
  };
}

async function print(
  translations: ReadableStream<Placed>,
  model: Model,
  flags: Flags,
  outputs: Map<Format, Output>,
): Promise<Totals> {
  const totals: Totals = { sentences: 0, refused: 0, candidates: 0 };
  const isTyped = flags.input === undefined && Deno.stdin.isTerminal();
  using counter = Deno.stderr.isTerminal() && !isTyped && flags.verbose > 0
    ? new Progress()
    : undefined;
  const sharesScreen = Deno.stdout.isTerminal(), remarksOn = remarks(model, flags);
  const printsText = flags.format === "text" && outputs.get("n-best") !== standardOutput;
  const writesFiles = outputs.values().some((output) => output !== standardOutput);
  for await (const { translation, line } of translations) {
    const { text, error, printed } = translation;
    totals.sentences++;
    const place = `${flags.input ?? "stdin"}:${line}: `;
    const said = error ? [error] : remarksOn(translation);
    if (sharesScreen || said.length > 0) counter?.hide();
    for (const remark of said) warn(remark.startsWith(place) ? remark : place + remark);
    if (error) totals.refused++;
    totals.candidates += translation.candidates;
    for (const [format, output] of outputs) output.write(printed![format]!);
    if (printsText) standardOutput.write(`${text}\n`);
    counter?.progress(totals.sentences);
    if (standardOutput.isClosed && !writesFiles) break;
  }
  return totals;
}

/**
 * The token that suggests a line is raw text, though the model wants it tokenised: an unknown first
 * word that is known in lower case, or an unknown last word that is known without its full stop.
 */
function signOfRawText({ grammar, resources }: Model, tokens: string[]): string | undefined {
  if (resources.text || tokens.length < 2) return undefined;
  const isKnown = (word: string): boolean => findWord(grammar.sourceWords, word) !== NOT_FOUND;
  const [first] = tokens, last = tokens.at(-1)!;
  if (!isKnown(first) && isKnown(first.toLowerCase())) return first;
  const bare = /^(\p{L}{3,40})[.!?]$/u.exec(last)?.[1];
  return bare && !isKnown(last) && (isKnown(bare) || isKnown(bare.toLowerCase()))
    ? last
    : undefined;
}
