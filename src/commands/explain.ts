import { basename, resolve } from "node:path";
import { Command } from "commander";
import { PAGE_END, pageSection, pageStart } from "../explain/page.ts";
import { terminalText } from "../explain/terminal.ts";
import { Pool } from "../pipeline/pool.ts";
import { refusal, type Translation } from "../pipeline/translation.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { type InputLine, streamLines } from "../text/lines.ts";
import {
  type DecodingFlags,
  loadFlaggedModel,
  poolOptions,
  withDecodingOptions,
} from "./decoding_options.ts";
import { openOutput, standardOutput } from "./output.ts";
import { warn, wholeNumber } from "./report.ts";

const MAX_LISTED = 100, LINES_AT_ONCE = 64;

interface Flags extends DecodingFlags {
  input?: string;
  encoding?: string;
  out?: string;
  nBest: number;
}

export const command: Command = withDecodingOptions(new Command("explain"))
  .description("show how each line of the standard input is translated, as text or as a web page")
  .option("-i, --input <file>", "read this file instead")
  .option("--encoding <name>", "the input's encoding, if it is not UTF-8 or UTF-16")
  .option("--out <file>", "write one HTML page here (default: trees as text)")
  .option("--n-best <n>", "compare up to this many translations", wholeNumber(1, MAX_LISTED), 5)
  .action(explain);

async function explain(flags: Flags): Promise<void> {
  const name = flags.input ?? "stdin";
  const bytes = flags.input === undefined ? Deno.stdin.readable : (await Deno.open(flags.input)
    .catch((error) => Promise.reject(fileError(error, name)))).readable;
  using page = flags.out === undefined ? undefined : openOutput(flags.out);
  const model = await loadFlaggedModel(flags);
  // A second search for more runners-up could find another best than `translate` does.
  const lists = { nBest: flags.nBest, distinct: true, shortLists: true, derivations: true };
  const pool = new Pool(model, { ...poolOptions(flags), ...lists });
  page?.write(pageStart(flags.config ? basename(resolve(flags.config)) : "the example model"));
  let line = 0, refused = 0;
  for await (const [input, translation] of translated(streamLines(bytes, name, flags), pool)) {
    const place = `${name}:${++line}: `, { warnings, error } = translation;
    for (const note of error ? [error] : warnings) {
      warn(note.startsWith(place) ? note : place + note);
    }
    if (error) refused++;
    if (page) page.write(pageSection(line, input, translation, model));
    else standardOutput.write(terminalText(line, input, translation));
  }
  page?.write(PAGE_END);
  page?.commit();
  if (refused > 0) throw new InputError(`${refused} of ${line} lines were refused`);
}

/** Each line with its translation, in order. It closes the pool. */
async function* translated(
  batches: AsyncIterable<InputLine[]>,
  pool: Pool,
): AsyncGenerator<[string, Translation]> {
  const withTranslation = async ({ text, problem }: InputLine): Promise<[string, Translation]> => [
    text,
    problem ? refusal(problem) : await pool.translate(text),
  ];
  try {
    await pool.ready;
    for await (const batch of batches) {
      while (batch.length > 0) {
        yield* await Promise.all(batch.splice(0, LINES_AT_ONCE).map(withTranslation));
      }
    }
  } finally {
    pool.close();
  }
}
