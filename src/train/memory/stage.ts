import { memory, MEMORY_FEATURE } from "../../features/builtin/memory.ts";
import { inWholeWords } from "../../features/memory/linker.ts";
import { writeArchive } from "../../model/archive.ts";
import { FORMAT_VERSION } from "../../model/folder.ts";
import {
  type LinkedPair,
  MEMORY_VERSION,
  pairCount,
  PairsBuilder,
  type TextPair,
} from "../../model/memory/pairs.ts";
import { openCorpus } from "../../text/corpora/corpora.ts";
import type { Languages } from "../../text/corpora/direction.ts";
import { asLine } from "../../text/encodings.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import { parseLinks } from "../align/links.ts";
import { readingOf, readSides } from "../corpus/read_sides.ts";
import { pairsOf } from "../corpus/revise_pairs.ts";
import type { Corpus } from "../corpus/stage.ts";
import { type FeaturePart, featurePart } from "../model/parts.ts";
import type { TrainingPlan } from "../options.ts";
import { linesOf, LineWriter } from "../scratch/line_file.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";

const FILE = "memory.bin";

/** Training makes a line of each side. This has the pairs that were written otherwise, by those lines. */
async function writtenForms(
  options: TrainingPlan,
  { languages }: Corpus,
): Promise<Map<string, TextPair>> {
  const forms = new Map<string, TextPair>();
  const expected = languages.map((code) => code === "und" ? undefined : code) as Languages;
  for (const file of options.corpus ?? []) {
    const corpus = await openCorpus(file, { ...options, expected, keepsSpaces: true }, () => {});
    for await (const pairs of corpus.pairs()) {
      for (const { source, target } of pairs) {
        const key = `${asLine(source)}\n${asLine(target)}`;
        if (key !== `${source}\n${target}`) forms.set(key, { source, target });
      }
    }
  }
  return forms;
}

/** Only a file in blocks can be read in step with another. */
async function inStep(file: string, copy: string): Promise<Generator<string>> {
  using lines = new LineWriter(copy);
  await scanText(file, (line) => lines.push(line));
  return linesOf(lines.finish());
}

/** Returns the feature that holds the corpus, with the pairs that were dropped or held out too. */
export async function keepMemory(
  workspace: Workspace,
  corpus: Corpus,
  alignment: string | undefined,
  given: TrainingPlan,
): Promise<FeaturePart> {
  const options = { ...given, heldOut: undefined }, reading = readingOf(options);
  const linked = alignment ? [corpus.source, corpus.target, alignment] : [];
  const { file } = await workspace.run({
    name: "memory",
    inputs: [...reading.inputs, ...linked],
    options: [MEMORY_VERSION, ...reading.options],
    async run(context) {
      const { folder } = context.resources, builder = new PairsBuilder();
      const { texts } = await readSides(options, { ...context, notice() {}, progress() {} });
      const forms = await writtenForms(options, corpus);
      const files = await Promise.all(linked.map((file, at) => inStep(file, `${folder}/${at}`)));
      for (const [source, target] of pairsOf(texts.map(({ blocks }) => blocks))) {
        const tokens = linkedPair(files.map((lines) => lines.next().value), corpus);
        if (source.trim() === "" || target.trim() === "") continue;
        builder.add(forms.get(`${source}\n${target}`) ?? { source, target }, tokens);
      }
      const pairs = builder.finish();
      await writeArchive(context.file(FILE), FORMAT_VERSION, pairs);
      return pairCount(pairs);
    },
    summarize: (pairs) => counted(pairs, "pair"),
  });
  return featurePart(memory, MEMORY_FEATURE, { path: file(FILE) });
}

function linkedPair(
  [source, target, links]: string[],
  { subwords }: Corpus,
): LinkedPair | undefined {
  if (!links) return undefined;
  const pair = {
    source: splitTokens(source),
    target: splitTokens(target),
    links: parseLinks(links, { source: Infinity, target: Infinity }, { file: FILE }),
  };
  return subwords ? inWholeWords(pair) : pair;
}
