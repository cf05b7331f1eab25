import type { Command } from "commander";
import { openConstraintModels, type Resources } from "../constraints/model.ts";
import { resourceLines } from "../constraints/records.ts";
import { loadModel } from "../decode/load_model.ts";
import { AGREEMENT_MODEL } from "../languages/german/agreement/relations.ts";
import { CHECKERS, clashFinding, type Finding } from "../languages/german/check.ts";
import { AGREEMENT, ANALYSES, CONSTRAINT_MODELS, LEARN } from "../languages/options.ts";
import {
  type Origin,
  scanTrees,
  type TreeOptions,
  TreeReader,
  type TreeVisitor,
} from "../languages/treebanks.ts";
import {
  checkerFromModel,
  checkerFromText,
  type WordChecker,
} from "../languages/universal/checker.ts";
import type { ParsedText } from "../languages/universal/learning.ts";
import { Relations, RELATIONS_RESOURCE } from "../languages/universal/relations.ts";
import { wordsOf } from "../languages/universal/words.ts";
import { ENCODING, FILE, oneOf, someOf, type Taken } from "../options.ts";
import { InputError } from "../text/input_error.ts";
import { readLines, readStandardInput, STANDARD_INPUT } from "../text/lines.ts";
import type { Tree } from "../trees/tree.ts";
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

type Flags = Taken<typeof OPTIONS>;

/** Visits the trees, as often as it is called. */
type Trees = (visit: TreeVisitor, options?: TreeOptions) => Promise<void>;

interface Check {
  units: string;
  run(tree: Tree, origin?: Origin): { checked: number; failures: Finding[] };
}

async function openTrees(file: string | undefined, encoding?: string): Promise<Trees> {
  if (file && (await Deno.stat(file).catch(() => undefined))?.isFile !== false) {
    return (visit, options) => scanTrees(file, visit, { ...options, encoding });
  }
  const lines = await (file ? readLines(file, { encoding }) : readStandardInput({ encoding }));
  return (visit, options) => {
    const reader = new TreeReader(file ?? STANDARD_INPUT, visit, options);
    lines.forEach((text, at) => reader.push(text, at + 1));
    return Promise.resolve(reader.end());
  };
}

/** The first tree tells. A fault shows when the trees are checked. */
async function isOtherThanGerman(trees: Trees): Promise<boolean> {
  const enough = new Error();
  let isOther = false;
  await trees((_, __, origin) => {
    isOther = origin?.style === "penn";
    throw enough;
  }).catch(() => {});
  return isOther;
}

function agreementLexicon(resources: Resources) {
  return openConstraintModels(resources).find(({ table }) => table === AGREEMENT_MODEL)?.lexicon;
}

function germanChecks(flags: Flags, resources: Resources): Promise<Check[]> {
  const lexicon = agreementLexicon(resources);
  return Promise.all(flags.constraints.map(async (name) => (
    { units: CHECKERS[name].units, run: await CHECKERS[name].open({ ...flags, lexicon }) }
  )));
}

function parsedText(trees: Trees, file: string = STANDARD_INPUT): ParsedText {
  return (visit) =>
    trees((tree, line, origin) => {
      if (origin && tree) visit(wordsOf(origin.sentence));
      else if (tree) {
        throw new InputError("agreement by Universal Dependencies needs CoNLL-U", { file, line });
      }
    }, { style: "penn" });
}

async function universalChecker(
  flags: Flags,
  resources: Resources,
  input: Trees,
): Promise<WordChecker> {
  const { agreement, analyses, encoding, learnFrom } = flags,
    stored = resources[RELATIONS_RESOURCE];
  const sources = { relations: agreement === LEARN ? undefined : agreement, analyses, encoding };
  if (stored) {
    const relations = Relations.parse(
      resourceLines(stored, RELATIONS_RESOURCE),
      RELATIONS_RESOURCE,
    );
    return checkerFromModel(relations, agreementLexicon(resources)!, sources);
  }
  if (learnFrom) {
    return checkerFromText(parsedText(await openTrees(learnFrom, encoding), learnFrom), sources);
  }
  return checkerFromText(parsedText(input, flags.input), { ...sources, isInDoubt: true });
}

async function universalCheck(flags: Flags, resources: Resources, input: Trees): Promise<Check> {
  const check = await universalChecker(flags, resources, input);
  return {
    units: "groups of agreeing words",
    run(_, origin) {
      if (!origin) {
        throw new InputError("agreement by Universal Dependencies needs CoNLL-U", {
          file: flags.input ?? STANDARD_INPUT,
        });
      }
      const { checked, failures } = check(wordsOf(origin.sentence));
      return { checked, failures: failures.map(clashFinding) };
    },
  };
}

async function run(flags: Flags): Promise<void> {
  const checksAgreement = flags.constraints.includes("agreement"),
    trees = await openTrees(flags.input, flags.encoding);
  const resources = flags.config && checksAgreement
    ? (await loadModel(flags.config, { warn })).resources
    : {};
  const hasLexicon = openConstraintModels(resources).some(({ table }) => table === AGREEMENT_MODEL);
  if (flags.config && checksAgreement && !hasLexicon) {
    warn(`${flags.config} has no agreement lexicon, so it plays no part in the check`);
  }
  const isUniversal = checksAgreement &&
    Boolean(
      flags.agreement || flags.learnFrom || resources[RELATIONS_RESOURCE] ||
        (!hasLexicon && await isOtherThanGerman(trees)),
    );
  const checks =
    (isUniversal
      ? [await universalCheck(flags, resources, trees)]
      : await germanChecks(flags, resources))
      .map((check) => ({ ...check, checked: 0, failed: 0 }));
  let sentence = 0;
  await trees((tree, line, origin) => {
    sentence++;
    const failures = checks.flatMap((check) => {
      if (!tree) return [];
      const report = check.run(tree, origin);
      check.checked += report.checked;
      check.failed += report.failures.length;
      return report.failures;
    });
    if (flags.format === "jsonl") console.log("%s", JSON.stringify({ sentence, line, failures }));
    else for (const { message } of failures) console.log("%s", `sentence ${sentence}: ${message}`);
  }, { style: isUniversal ? "penn" : "tiger" });
  for (const { units, checked, failed } of checks) {
    const share = checked > 0 ? ` (${(100 * failed / checked).toFixed(1)}%)` : "";
    warn(`${failed} of ${checked} ${units} fail${share}`);
  }
  if (sentence === 0 || checks.some(({ checked }) => checked > 0)) return;
  warn(
    isUniversal
      ? "found nothing to check; give a model with -f, or more parsed text with --learn-from"
      : "found nothing to check; the trees need STTS tags and Tiger labels, such as NP-SB",
  );
}

export const command: Command = defineCommand(
  "check",
  "report failures of agreement and government in trees, and of verbal complexes in German ones",
  OPTIONS,
  run,
);
