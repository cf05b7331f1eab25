import { InputError, type Warn } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { requireLength } from "../../text/parallel_lines.ts";
import { Skipping } from "../../text/skipping.ts";
import { alignCorpus } from "../align/aligner.ts";
import { formatLinks, parseLinks } from "../align/links.ts";
import type { Corpus } from "./corpus.ts";
import { counted, type Workspace } from "./workspace.ts";

export interface AlignmentOptions {
  corpus?: string;
  source?: string;
  /** The user's own alignment, in place of the aligner's. */
  alignment?: string;
  /** Its links are `target-source`. */
  flipAlignment?: boolean;
  /** The aligner's pull to the diagonal. */
  alignTension: number | "learn";
  tokenized?: boolean;
  splitCompounds?: boolean;
  threads: number;
  memory: number;
}

const FILE = "alignment.txt";

/** Returns the path of the `source-target` links, a line for each pair. */
export async function alignWords(
  workspace: Workspace,
  corpus: Corpus,
  options: AlignmentOptions,
): Promise<string> {
  const { alignment, flipAlignment, alignTension, threads, memory } = options;
  const tension = alignTension === "learn" ? undefined : alignTension;
  const { file } = await workspace.run({
    name: "alignment",
    inputs: alignment
      ? [corpus.source, corpus.wholeSource, corpus.wholeTarget, alignment]
      : [corpus.source, corpus.target],
    options: { flipAlignment, tension },
    async run({ file, progress, notice, signal }) {
      if (alignment && (!options.tokenized || options.splitCompounds)) {
        notice("the links must count the tokens of stages/corpus/*.whole.txt, not the raw words");
      }
      const lines = alignment
        ? await readAlignment(alignment, corpus, options, notice)
        : await alignCorpus(corpus.source, corpus.target, {
          threads,
          memory,
          tension,
          progress,
          signal,
        });
      const links = lines.reduce((sum, line) => sum + splitTokens(line).length, 0);
      if (links === 0) {
        throw new InputError("no words are aligned", {
          file: alignment ?? options.corpus ?? options.source!,
        });
      }
      await writeLines(file(FILE), lines);
      return links;
    },
    summarize: (links) => counted(links, "link"),
  });
  return file(FILE);
}

async function readAlignment(
  file: string,
  corpus: Corpus,
  options: AlignmentOptions,
  warn: Warn,
): Promise<string[]> {
  const lengths = async (path: string) => (await readLines(path)).map((l) => splitTokens(l).length);
  const kept = await lengths(corpus.source);
  const partner = { name: options.corpus ?? options.source!, lines: kept.length };
  const lines = requireLength(await readLines(file), file, partner), skipping = new Skipping();
  const sourceLengths = await lengths(corpus.wholeSource);
  const targetLengths = await lengths(corpus.wholeTarget);
  const sound = lines.map((line, at) => {
    const shape = {
      source: sourceLengths[at],
      target: targetLengths[at],
      flipped: options.flipAlignment,
    };
    try {
      const links = parseLinks(line, shape, { file, line: at + 1 });
      return kept[at] ? formatLinks(links) : "";
    } catch (error) {
      skipping.add(error);
      return "";
    }
  });
  skipping.finish(lines.length, "pairs", warn);
  return sound;
}
