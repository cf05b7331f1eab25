import type { Command } from "commander";
import {
  AGREEMENT,
  agreementLexicon,
  ANALYSES,
  type Check,
  checksFromInput,
  chosenChecks,
  CONSTRAINT_MODELS,
  germanChecks,
  type Parse,
  scanTrees,
  type TreeOptions,
  TreeReader,
  type TreeVisitor,
} from "../languages/train.ts";
import type { Resources } from "../model/constraints/model.ts";
import { readStoredModel } from "../model/folder.ts";
import { ENCODING, FILE, oneOf, someOf, type Taken } from "../options.ts";
import { scanStandardInput, STANDARD_INPUT } from "../text/lines.ts";
import { readModel } from "../translate/load_model.ts";
import { CONFIG } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  input: { kind: FILE, help: "the trees", usually: "the standard input" },
  encoding: ENCODING,
  config: { kind: CONFIG.kind, help: "a model whose agreement lexicon comes first" },
  analyses: ANALYSES,
  agreement: { ...AGREEMENT, usually: "the model's; German's own; otherwise learn" },
  learnFrom: {
    kind: FILE,
    help: "CoNLL-U of right text, to learn agreement from",
    usually: "the input",
    excludes: ["config"],
  },
  constraints: {
    kind: someOf(CONSTRAINT_MODELS),
    help: "what to check; verbs only in German",
    default: CONSTRAINT_MODELS,
  },
  format: { kind: oneOf(["text", "jsonl"]), help: "the report's format", default: "text" },
} as const;

async function scanStandardTrees(visit: TreeVisitor, options: TreeOptions): Promise<void> {
  const reader = new TreeReader(STANDARD_INPUT, visit, options);
  await scanStandardInput((text, line) => reader.push(text, line), options);
  reader.end();
}

class Reporter {
  #sentence = 0;
  readonly #tallies: (Check & { checked: number; failed: number })[];

  constructor(checks: Check[], readonly format: string) {
    this.#tallies = checks.map((check) => ({ ...check, checked: 0, failed: 0 }));
  }

  /** A failed parse has only its line. */
  add(line: number, parse?: Parse): void {
    const sentence = ++this.#sentence;
    const failures = this.#tallies.flatMap((tally) => {
      if (!parse) return [];
      const report = tally.run(parse);
      tally.checked += report.checked;
      tally.failed += report.failures.length;
      return report.failures;
    });
    if (this.format === "jsonl") console.log("%s", JSON.stringify({ sentence, line, failures }));
    else for (const { message } of failures) console.log("%s", `sentence ${sentence}: ${message}`);
  }

  finish(): void {
    for (const { units, checked, failed } of this.#tallies) {
      const share = checked > 0 ? ` (${(100 * failed / checked).toFixed(1)}%)` : "";
      warn(`${failed} of ${checked} ${units} fail${share}`);
    }
    if (this.#sentence > 0 && this.#tallies.every(({ checked }) => checked === 0)) {
      warn(`found nothing to check; ${this.#tallies[0].needs}`);
    }
  }
}

/** A stored model gives them without the modules of its features. */
async function resourcesOf(path: string): Promise<Resources> {
  const isFolder = await Deno.stat(path).then(({ isDirectory }) => isDirectory, () => false);
  return (await (isFolder ? readStoredModel(path) : readModel(path, { warn }))).resources;
}

async function run(flags: Taken<typeof OPTIONS>): Promise<void> {
  const { config, input: file = STANDARD_INPUT, format } = flags;
  const usesModel = config && flags.constraints.includes("agreement");
  const choices = {
    ...flags,
    resources: usesModel ? await resourcesOf(config) : {},
  };
  if (usesModel && !agreementLexicon(choices.resources)) {
    warn(`${config} has no agreement lexicon, so it plays no part in the check`);
  }
  const chosen = await chosenChecks(choices), waiting: [number, Parse?][] = [];
  // CoNLL-U waits for its language to show. Other trees are German; a fault in --analyses then
  // shows below.
  const early = chosen ??
    (flags.agreement ? undefined : await germanChecks(choices).catch(() => undefined));
  let reporter = chosen && new Reporter(chosen, format);
  const visit: TreeVisitor = (tree, line, origin) => {
    const parse = tree ? { tree, sentence: origin?.sentence, at: { file, line } } : undefined;
    if (!origin && early) reporter ??= new Reporter(early, format);
    if (reporter) reporter.add(line, parse);
    else waiting.push([line, parse]);
  };
  const options: TreeOptions = { style: "tiger", encoding: flags.encoding };
  await (flags.input ? scanTrees(flags.input, visit, options) : scanStandardTrees(visit, options));
  reporter ??= new Reporter(
    await checksFromInput(waiting.flatMap(([, parse]) => parse ?? []), choices),
    format,
  );
  for (const [line, parse] of waiting) reporter.add(line, parse);
  reporter.finish();
}

export const command: Command = defineCommand(
  "check",
  "report failures of agreement and government in trees, and of verbal complexes in German ones",
  OPTIONS,
  run,
);
