import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { PAGE_END, pageSection, pageStart } from "../measure/explain/page.ts";
import { RivalSearch } from "../measure/explain/rivals.ts";
import { terminalText } from "../measure/explain/terminal.ts";
import { ENCODING, FILE, type Taken, wholeNumber } from "../options.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { readLines, streamLines } from "../text/lines.ts";
import { inputRecords } from "../translate/input/records.ts";
import { DECODING_OPTIONS, loadFlaggedModel, poolOptions } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { openOutput, standardOutput } from "./output.ts";
import { warn } from "./report.ts";

const MAX_LISTED = 100;

const OPTIONS = {
  input: { kind: FILE, help: "the text to translate", usually: "the standard input" },
  reference: { kind: FILE, help: "a translation of each line, to set beside the model's" },
  encoding: ENCODING,
  out: { kind: FILE, help: "write one HTML page here", usually: "trees as text" },
  nBest: {
    kind: wholeNumber(1, MAX_LISTED),
    help: "compare up to this many translations",
    default: 5,
  },
  ...DECODING_OPTIONS,
} as const;

export const command: Command = defineCommand(
  "explain",
  "show how each line is translated, as text or as a web page",
  OPTIONS,
  explain,
);

async function explain(flags: Taken<typeof OPTIONS>): Promise<void> {
  const name = flags.input ?? "stdin";
  const bytes = flags.input === undefined ? Deno.stdin.readable : (await Deno.open(flags.input)
    .catch((error) => Promise.reject(fileError(error, name)))).readable;
  const references = flags.reference === undefined
    ? undefined
    : await readLines(flags.reference, flags);
  using page = flags.out === undefined ? undefined : openOutput(flags.out);
  const model = await loadFlaggedModel(flags);
  using search = new RivalSearch(model, poolOptions(flags), flags.nBest);
  await search.ready;
  page?.write(pageStart(flags.config ? basename(resolve(flags.config)) : "the example model"));
  const records = inputRecords(streamLines(bytes, name, flags), flags.inputFormat);
  let count = 0, refused = 0;
  for await (const explained of search.explain(records, references)) {
    const place = `${name}:${explained.line}: `, { warnings, error } = explained.translation;
    for (const note of error ? [error] : warnings) {
      warn(note.startsWith(`${name}:`) ? note : place + note);
    }
    if (page) page.write(pageSection(explained, model, count === 0));
    else standardOutput.write(terminalText(explained));
    if (standardOutput.isClosed) Deno.exit(0);
    count++;
    if (error) refused++;
  }
  page?.write(PAGE_END);
  page?.commit();
  if (references && references.length !== count) {
    const cause = `has ${references.length} lines, but ${name} has ${count} sentences`;
    throw new InputError(cause, { file: flags.reference! });
  }
  if (refused > 0) throw new InputError(`${refused} of ${count} sentences were refused`);
}
