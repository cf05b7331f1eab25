import type { Command } from "commander";
import { FILE, type Taken, UsageError, wholeNumber } from "../options.ts";
import { InputError } from "../text/input_error.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { DocumentTranslator } from "../translate/documents/document.ts";
import {
  isFolder,
  readDocument,
  refuseLoss,
  translatePaths,
} from "../translate/documents/files.ts";
import { DOCUMENT_OPTIONS, forDocuments } from "../translate/documents/options.ts";
import { pooledTranslators } from "../translate/documents/pools.ts";
import { DECODING_OPTIONS, loadFlaggedModel, poolOptions } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { openOutput } from "./output.ts";
import { Progress } from "./progress.ts";

const PATH = { ...FILE, shape: "<path>" };

const OPTIONS = {
  input: { kind: PATH, help: "a document, or a folder of them", usually: "the standard input" },
  output: { kind: PATH, help: "the file or folder to write", usually: "the standard output" },
  ...DOCUMENT_OPTIONS,
  stats: { kind: FILE, help: "write counts and times as JSON" },
  verbose: { kind: wholeNumber(0), help: "0: only errors; 1: warnings", default: 1 },
  ...forDocuments(DECODING_OPTIONS),
} as const;

export const command: Command = defineCommand(
  "document",
  "translate a document, or a folder of them, and keep all that is not text",
  OPTIONS,
  translate,
);

async function translate(given: Taken<typeof OPTIONS>): Promise<void> {
  const start = performance.now(), flags = { ...given, inputFormat: "text" as const };
  const { input = "-", output = "-", targetLanguage } = flags;
  const isMany = input !== "-" && await isFolder(input);
  if (isMany && output === "-") {
    throw new UsageError("--output must name a folder, since --input does");
  }
  using single = isMany ? undefined : openOutput(output);
  using stats = flags.stats === undefined ? undefined : openOutput(flags.stats);

  const model = await loadFlaggedModel({ ...flags, encoding: undefined }, true);
  using translators = pooledTranslators(model, { ...poolOptions(flags), targetLanguage });
  const loaded = performance.now();
  using progress = new Progress();
  const warn = (message: string): void => void (flags.verbose > 0 && progress.warn(message));
  modeNotices(model, flags).forEach(warn);
  const documents = new DocumentTranslator(translators, { ...flags, warn }),
    { counts } = documents;
  const isWatched = Deno.stderr.isTerminal() && flags.verbose > 0 && input !== "-";
  const timer = isWatched ? setInterval(() => progress.progress(counts.sentences), 100) : undefined;
  try {
    if (!single) await translatePaths(documents, input, output);
    else {
      if (input !== "-" && output !== "-") await refuseLoss(documents, input, output);
      const bytes =
        await (input === "-" ? new Response(Deno.stdin.readable).bytes() : readDocument(input));
      const translation = await documents.translate(bytes, input === "-" ? "stdin" : input);
      progress.hide();
      single.write(translation);
      single.commit();
    }
  } finally {
    clearInterval(timer);
  }

  const seconds = {
    loadSeconds: (loaded - start) / 1000,
    decodeSeconds: (performance.now() - loaded) / 1000,
  };
  stats?.write(`${JSON.stringify({ ...counts, ...seconds })}\n`);
  stats?.commit();
  const of = `of ${counts.sentences} sentences`;
  if (counts.inPieces > 0) {
    warn(`${counts.inPieces} ${of} were translated in pieces, to keep their markup whole`);
  }
  if (counts.doubtful > 0) warn(`${counts.doubtful} ${of} are noted as doubtful`);
  if (counts.refused > 0) {
    throw new InputError(`${counts.refused} ${of} were refused and left as they were`);
  }
}
