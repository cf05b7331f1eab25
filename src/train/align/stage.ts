import { requireLength } from "../../text/corpora/parallel_lines.ts";
import { Skipping } from "../../text/corpora/skipping.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import { nameOfSide } from "../corpus/read_sides.ts";
import type { Corpus } from "../corpus/stage.ts";
import type { TrainingPlan } from "../options.ts";
import { linesOf, LineWriter } from "../scratch/line_file.ts";
import type { Resources } from "../shards/work.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { alignCorpus, partsFor } from "./aligner.ts";
import { linkByLetters } from "./letters.ts";
import { formatLinks, type Link, parseLinks } from "./links.ts";

const FILE = "alignment.txt";
/**
 * A corpus of fewer words, on both sides, is aligned by stems. Both were chosen on development
 * text.
 */
const FEW_WORDS = 4_000_000, STEM_LENGTH = 5;

/** Returns the path of the `source-target` links, a line for each pair. */
export async function alignWords(
  workspace: Workspace,
  corpus: Corpus,
  options: TrainingPlan,
): Promise<string> {
  const { alignment, flipAlignment, alignTension, memory } = options;
  const tension = alignTension === "learn" ? undefined : alignTension;
  const parts = alignment || corpus.respells ? 1 : partsFor(corpus.words, memory);
  const stemLength = corpus.words < FEW_WORDS && corpus.isOfWords ? STEM_LENGTH : undefined;
  const sides: [string, string] = [corpus.source, corpus.target];
  const { file } = await workspace.run({
    name: "alignment",
    inputs: alignment ? [corpus.source, corpus.wholeSource, corpus.wholeTarget, alignment] : sides,
    options: { flipAlignment, tension, parts, stemLength },
    async run({ file, notice, resources }) {
      if (alignment && (!options.tokenized || options.splitCompounds || options.subwords)) {
        notice("the links must count the tokens of stages/corpus/*.whole.txt, not the raw words");
      }
      if (parts > 1) {
        notice(
          `aligning in ${parts} parts to keep within --memory; one part would align rare words better`,
        );
      }
      using lines = new LineWriter(file(FILE));
      let links = 0;
      const write = (line: string): void => {
        lines.push(line);
        for (let at = 0; (at = line.indexOf("-", at) + 1) > 0;) links++;
      };
      if (alignment) await readAlignment(alignment, corpus, options, write, notice);
      else if (corpus.respells) await alignLetters(corpus, resources, write);
      else await alignCorpus(sides, { tension, parts, stemLength }, resources, write);
      if (links === 0) {
        throw new InputError("no words are aligned", {
          file: alignment ?? nameOfSide(options, "source"),
        });
      }
      lines.finish();
      return links;
    },
    summarize: (links) => counted(links, "link"),
  });
  return file(FILE);
}

async function alignLetters(
  { source, target }: Corpus,
  { folder, meter }: Resources,
  write: (line: string) => void,
): Promise<void> {
  // Only a file in blocks can be read in step with another.
  using copy = new LineWriter(`${folder}/target`);
  await scanText(target, (line) => copy.push(line));
  const targets = linesOf(copy.finish());
  await scanText(source, (line) => {
    write(formatLinks(linkByLetters(splitTokens(line), splitTokens(targets.next().value))));
  }, { meter });
}

async function readAlignment(
  file: string,
  corpus: Corpus,
  options: TrainingPlan,
  write: (line: string) => void,
  warn: Warn,
): Promise<void> {
  const kept = await lengthsOf(corpus.source), skipping = new Skipping();
  const sources = await lengthsOf(corpus.wholeSource),
    targets = await lengthsOf(corpus.wholeTarget);
  // A missing line also puts links outside their sentences, so the count is checked first.
  requireLength(await lengthsOf(file), file, {
    name: nameOfSide(options, "source"),
    lines: kept.length,
  });
  await scanText(file, (text, line) => {
    const shape = {
      source: sources[line - 1],
      target: targets[line - 1],
      flipped: options.flipAlignment,
    };
    // A pair that is held out has no words for its links.
    if (shape.source + shape.target === 0) return write("");
    let links: Link[] = [];
    try {
      links = parseLinks(text, shape, { file, line });
    } catch (error) {
      skipping.add(error);
    }
    write(kept[line - 1] ? formatLinks(links) : "");
  });
  skipping.finish(kept.length, "pairs", warn);
}

/** The tokens of each line. */
async function lengthsOf(file: string): Promise<number[]> {
  const lengths: number[] = [];
  await scanText(file, (text) => lengths.push(splitTokens(text).length));
  return lengths;
}
