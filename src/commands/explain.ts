import { Command } from "commander";
import { terminalText } from "../explain/terminal.ts";
import { Pool } from "../pipeline/pool.ts";
import { streamLines } from "../text/lines.ts";
import {
  type DecodingFlags,
  loadFlaggedModel,
  poolOptions,
  withDecodingOptions,
} from "./decoding_options.ts";
import { standardOutput } from "./output.ts";

export const command: Command = withDecodingOptions(new Command("explain"))
  .description("show how each line of the standard input is translated")
  .action(explain);

async function explain(flags: DecodingFlags): Promise<void> {
  const options = { ...poolOptions(flags), nBest: 1, derivations: true };
  const pool = new Pool(await loadFlaggedModel(flags), options);
  for await (const batch of streamLines(Deno.stdin.readable, "stdin")) {
    for (const { text } of batch) standardOutput.write(terminalText(await pool.translate(text)));
  }
  pool.close();
}
