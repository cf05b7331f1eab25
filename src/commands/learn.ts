import type { Command } from "commander";
import { type Correction, faultOf, readCorrections } from "../model/corrections.ts";
import { readStoredModel } from "../model/folder.ts";
import { languagesOf } from "../model/history.ts";
import type { CompiledModel } from "../model/model.ts";
import { textProcessingOf } from "../model/text.ts";
import {
  ENCODING,
  FILE,
  FOLDER,
  type Kind,
  several,
  SWITCH,
  type Taken,
  text,
  UsageError,
} from "../options.ts";
import { openCorpus, scanTwoFiles } from "../text/corpora/corpora.ts";
import { InputError } from "../text/input_error.ts";
import { findWord, NOT_FOUND } from "../text/vocabulary.ts";
import { CORPUS_FORMATS, LANGUAGE_OPTIONS } from "../train/tune/options.ts";
import { counted } from "../train/workspace/workspace.ts";
import { openCorrections, requireModelFolder } from "../translate/corrections.ts";
import { defineCommand } from "./define.ts";
import { standardOutput } from "./output.ts";
import { warn } from "./report.ts";

const NUMBERS: Kind<string, { first: number; last: number }> = {
  ...text("numbers"),
  demand: "a correction's number, or a range such as 4-9",
  take(range) {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
    return Number(first) <= Number(last) ? { first: Number(first), last: Number(last) } : undefined;
  },
};

const OPTIONS = {
  config: { kind: FOLDER, help: "the model folder", isRequired: true },
  corpus: { kind: several(FILE), help: `corrected pairs: ${CORPUS_FORMATS}`, excludes: ["source"] },
  source: { kind: FILE, help: "in place of that, sentences", needs: ["target"] },
  target: { kind: FILE, help: "their translations, line by line", needs: ["source"] },
  ...LANGUAGE_OPTIONS,
  encoding: ENCODING,
  list: {
    kind: SWITCH,
    help: "print each correction's number, time, source and target",
    excludes: ["corpus", "source", "undo"],
  },
  undo: {
    kind: several(NUMBERS),
    help: "take back corrections by number, as 2 4-9",
    excludes: ["corpus", "source"],
  },
} as const;

type Flags = Taken<typeof OPTIONS>;

/** All are checked before any is stored. */
async function readPairs(flags: Flags, model: CompiledModel): Promise<Correction[]> {
  const pairs: Correction[] = [];
  const add = ({ source, target }: Correction, file: string, line: number): void => {
    const fault = faultOf({ source, target });
    if (fault) throw new InputError(fault, { file, line });
    pairs.push({ source, target });
  };
  for (const file of flags.corpus ?? []) {
    const corpus = await openCorpus(file, { ...flags, expected: languagesOf(model) }, warn);
    for await (const batch of corpus.pairs()) {
      for (const pair of batch) if (pair.source) add(pair, file, pair.line);
    }
  }
  if (flags.source && flags.target) {
    const files = { source: flags.source, target: flags.target };
    const lines = { source: [] as string[], target: [] as string[] };
    await scanTwoFiles(files, (side, line) => lines[side].push(line.trim()), flags, warn);
    lines.source.forEach((source, at) => {
      const target = lines.target[at];
      if (source && target) add({ source, target }, files.source, at + 1);
    });
    const omitted = lines.source.length - pairs.length;
    if (omitted > 0) {
      warn(`${files.source}: left out ${counted(omitted, "pair")} with no text on one side`);
    }
  }
  return pairs;
}

/** A table does not say which of its columns is the source, but the model's words do. */
function seemReversed(pairs: Correction[], model: CompiledModel): boolean {
  const processing = textProcessingOf(model), sample = pairs.slice(0, 1000);
  const [source, target] = (["source", "target"] as const).map((side) => {
    const words = sample.flatMap((pair) => processing.read([pair[side]]).tokens)
      .filter((token) => /\p{L}{2}/u.test(token));
    const known = words.filter((word) => findWord(model.grammar.sourceWords, word) !== NOT_FOUND);
    return known.length / (words.length + 2);
  });
  return target > source + 0.25;
}

async function learn(flags: Flags): Promise<void> {
  const file = await openCorrections(flags.config), model = await readStoredModel(flags.config);
  const pairs = await readPairs(flags, model);
  if (pairs.length === 0) {
    throw new InputError("has no pairs to learn", { file: flags.corpus?.[0] ?? flags.source! });
  }
  const added = await file.add(pairs), repeated = pairs.length - added.length;
  const numbers = [...new Set([added[0]?.id, added.at(-1)?.id])].join("-");
  warn(
    `learnt ${counted(added.length, "correction")}${numbers && ` (${numbers})`}` +
      (repeated > 0 ? `; passed over ${repeated} that it had, or whose source came again` : ""),
  );
  if (seemReversed(added, model)) {
    warn(
      `the model knows the targets' words better than the sources'; if the sides are swapped, use --undo ${numbers}`,
    );
  }
}

async function undo(folder: string, ranges: NonNullable<Flags["undo"]>): Promise<void> {
  const file = await openCorrections(folder), held = file.corrections.map(({ id }) => id);
  const ids = new Set(ranges.flatMap(({ first, last }) => {
    const within = held.filter((id) => first <= id && id <= last);
    // The file refuses a number that it lacks.
    return within.length > 0 ? within : [first];
  }));
  await file.undo([...ids]);
  warn(`undid ${counted(ids.size, "correction")}`);
}

async function list(folder: string): Promise<void> {
  await requireModelFolder(folder);
  for (const { id, time, source, target } of await readCorrections(folder, warn)) {
    // A correction may come from the network, and must not steer the terminal.
    const fields = [time, source, target].map((field) =>
      field.replace(/\p{Cc}/gu, (sign) => `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`)
    );
    standardOutput.write(`${id}\t${fields.join("\t")}\n`);
  }
}

export const command: Command = defineCommand(
  "learn",
  "add corrected pairs to a model without training it again, or list or undo them",
  OPTIONS,
  (flags) => {
    if (flags.list) return list(flags.config);
    if (flags.undo) return undo(flags.config, flags.undo);
    if (flags.corpus || flags.source) return learn(flags);
    throw new UsageError("--corpus, --source and --target, --list or --undo is required");
  },
);
