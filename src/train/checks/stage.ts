/** Looks at the data before the slow stages, and warns of what would spoil the model. */
import { writeAtomically } from "../../text/files.ts";
import { describeLocation, type Location } from "../../text/input_error.ts";
import { encodersOf } from "../corpus/encode_text.ts";
import { readingOf, type Side } from "../corpus/read_sides.ts";
import { isRangeMark } from "../corpus/revise_pairs.ts";
import type { Corpus } from "../corpus/stage.ts";
import type { TrainingPlan } from "../options.ts";
import type { Resources } from "../shards/work.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { digestJson } from "../workspace/files.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import {
  areTooMany,
  describeWordList,
  type Repeats,
  repeatsInCorpus,
  repeatsInText,
} from "./development.ts";
import { findSlips, type Stretch } from "./slips.ts";
import { describeForeignText, sampleLines } from "./vocabulary.ts";

/** The development set with the names of its sides' files. */
interface NamedSet extends DevelopmentSet, Record<Side, string> {}

/** Of one text, only so many slips are named, the longest. */
const SHOWN_SLIPS = 5;

function* describeSlips(slips: Stretch[], place: (pair: number, side: Side) => string) {
  const sizeOf = ({ from, to }: Stretch): number => to - from;
  const longest = slips.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const others = longest.splice(SHOWN_SLIPS);
  for (const { from, to, offset } of longest.sort((a, b) => a.from - b.from)) {
    const at = place(from, "source"), pairs = `about ${counted(to - from, "pair")} from here on`;
    if (offset === undefined) {
      yield `${at}: the sides of ${pairs} do not seem to translate each other`;
      continue;
    }
    // The first lines of the stretch may have no translation at all.
    const example = Math.min(from + Math.max(0, -offset) + 2, to - 1);
    yield `${at}: the sides seem out of step for ${pairs}; ` +
      `${place(example, "source")} seems to belong with ${place(example + offset, "target")}`;
  }
  if (others.length === 0) return;
  const pairs = counted(others.map(sizeOf).reduce((a, b) => a + b), "pair");
  yield `the sides seem out of step in ${
    counted(others.length, "more place")
  }, for ${pairs} in all`;
}

/** What the checks of other texts compare them with. */
interface Training {
  corpus: Corpus;
  plan: TrainingPlan;
  resources: Resources;
  /** Tokenised lines of the corpus. */
  samples: Record<Side, string[]>;
  encode(lines: string[], side: Side): string[];
}

/** A check that has passed gives nothing. */
type Warnings = AsyncGenerator<string | undefined>;

const about = (file: string, finding?: string): string | undefined =>
  finding && `${file}: ${finding}`;

/** Names the first text that has too much of the set. */
async function describeRepeats(
  set: NamedSet,
  tokens: DevelopmentSet,
  { corpus, plan: { monolingual = [], encoding }, resources: { meter } }: Training,
): Promise<string | undefined> {
  const describe = (repeats: Repeats, things: string, locate: (line: number) => Location) => {
    if (!areTooMany(repeats, set)) return undefined;
    const [sentence, line] = [...repeats].reduce((a, b) => b[0] < a[0] ? b : a);
    return `${set.source}: ${repeats.size} of ${set.sources.length} development ${things} ` +
      `(the first is number ${sentence + 1}, at ${describeLocation(locate(line))}), ` +
      "so the score will be too high and the weights will not suit new text";
  };
  const { pairs, references } = await repeatsInCorpus(tokens, corpus, { meter });
  let finding = describe(pairs, "pairs are in the training text", corpus.locate) ??
    describe(
      references,
      "references are in the training text",
      (at) => corpus.locate(at, "target"),
    );
  for (const file of monolingual) {
    finding ??= describe(
      await repeatsInText(set, file, { encoding, meter }),
      "references are in the monolingual text",
      (at) => ({ file, line: at + 1 }),
    );
  }
  return finding;
}

async function* checkDevelopment(set: NamedSet, training: Training): Warnings {
  const { samples, encode, resources: { folder, meter } } = training;
  const sources = encode(set.sources, "source");
  const references = set.references.map((lines) => encode(lines, "target"));
  yield await describeRepeats(set, { sources, references }, training);
  yield about(set.source, describeForeignText(sources, "source", samples));
  yield about(set.target, describeForeignText(references[0], "target", samples));
  yield about(set.source, describeWordList(sources, samples.source));

  const mark = set.sources.findIndex((line, at) => [line, set.references[0][at]].some(isRangeMark));
  if (mark >= 0) {
    yield `${set.source}: number ${mark + 1} has the mark <range>; join its verse to the one above`;
  }
  const files = [`${folder}/source`, `${folder}/target`];
  await writeAtomically(files[0], `${sources.join("\n")}\n`);
  await writeAtomically(files[1], `${references[0].join("\n")}\n`);
  const slips = await findSlips(files, [{ from: 0, to: sources.length }], meter);
  yield* describeSlips(slips, (pair, side) => `number ${pair + 1} of ${set[side]}`);
}

async function* checkTexts(
  corpus: Corpus,
  set: NamedSet | undefined,
  plan: TrainingPlan,
  resources: Resources,
): Warnings {
  const { monolingual = [], encoding } = plan, { meter } = resources;
  const parts = corpus.parts.map(({ start, pairs }) => ({ from: start, to: start + pairs }));
  const slips = await findSlips([corpus.wholeSource, corpus.wholeTarget], parts, meter);
  yield* describeSlips(slips, (pair, side) => describeLocation(corpus.locate(pair, side)));
  if (!set && monolingual.length === 0) return;

  const encoders = await encodersOf(corpus);
  const encode: Training["encode"] = (lines, side) =>
    lines.map((line) => encoders[side](line).join(" "));
  const samples = {
    source: await sampleLines(corpus.source, { meter }),
    target: await sampleLines(corpus.target, { meter }),
  };
  for (const file of monolingual) {
    const lines = encode(await sampleLines(file, { encoding, meter }), "target");
    yield about(file, describeForeignText(lines, "target", samples));
  }
  if (set) yield* checkDevelopment(set, { corpus, plan, resources, samples, encode });
}

/** A set that was held out of the corpus needs no checks of its own. */
export async function checkData(
  workspace: Workspace,
  corpus: Corpus,
  plan: TrainingPlan,
  development?: DevelopmentSet,
): Promise<void> {
  const { monolingual = [], encoding, devCorpus, devSource, devTarget } = plan;
  const [source, target] = [devSource, devTarget].map((files) =>
    [devCorpus ?? files].flat().join(" and ")
  );
  const set = development && !plan.heldOut ? { ...development, source, target } : undefined;
  const { inputs } = readingOf(plan), { textProcessing, subwords } = corpus;
  await workspace.run({
    name: "checks",
    inputs: [
      ...inputs,
      corpus.source,
      corpus.wholeSource,
      corpus.wholeTarget,
      textProcessing,
      subwords,
      ...monolingual,
    ],
    // The warnings name files, so here their names count too.
    options: [corpus.parts, monolingual, encoding, set && digestJson(set)],
    async run({ notice, resources }) {
      let warnings = 0;
      for await (const warning of checkTexts(corpus, set, plan, resources)) {
        if (warning === undefined) continue;
        notice(warning);
        warnings++;
      }
      return warnings;
    },
    summarize: (warnings) => warnings === 0 ? "the texts seem sound" : counted(warnings, "warning"),
  });
}
