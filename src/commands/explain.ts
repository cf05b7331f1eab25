import { basename, resolve } from "node:path";
import { Command } from "commander";
import { inputRecords } from "../decode/input_records.ts";
import { PAGE_END, pageSection, pageStart } from "../explain/page.ts";
import { RivalSearch } from "../explain/rivals.ts";
import { terminalText } from "../explain/terminal.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import {
  type DecodingFlags,
  loadFlaggedModel,
  poolOptions,
  withDecodingOptions,
  withParsedInputOptions,
} from "./decoding_options.ts";
import { openOutput, standardOutput } from "./output.ts";
import { warn, wholeNumber } from "./report.ts";

const MAX_LISTED = 100;

interface Flags extends DecodingFlags {
  input?: string;
  out?: string;
  nBest: number;
}

export const command: Command = withParsedInputOptions(withDecodingOptions(new Command("explain")))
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
  using search = new RivalSearch(model, poolOptions(flags), flags.nBest);
  await search.ready;
  page?.write(pageStart(flags.config ? basename(resolve(flags.config)) : "the example model"));
  const records = inputRecords(streamLines(bytes, name, flags), flags.inputFormat ?? "text");
  let count = 0, refused = 0;
  for await (const explained of search.explain(records)) {
    const place = `${name}:${explained.line}: `, { warnings, error } = explained.translation;
    for (const note of error ? [error] : warnings) {
      warn(note.startsWith(`${name}:`) ? note : place + note);
    }
    if (page) page.write(pageSection(explained, model, count === 0));
    else standardOutput.write(terminalText(explained));
    count++;
    if (error) refused++;
  }
  page?.write(PAGE_END);
  page?.commit();
  if (refused > 0) throw new InputError(`${refused} of ${count} sentences were refused`);
}
