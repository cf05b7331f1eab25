/** Splits the 1,000 parallel sentences of PUD, and spells them as multi30k is spelt. */
import { join } from "node:path";
import type { LabelStyle } from "../../src/languages/phrase_structure.ts";
import { readTrees } from "../../src/languages/treebanks.ts";
import type { Model } from "../../src/model/model.ts";
import { escapeToken } from "../../src/text/escape.ts";
import { writeLines } from "../../src/text/line_files.ts";
import { readLines } from "../../src/text/lines.ts";
import { formatPenn } from "../../src/trees/penn.ts";
import { leaves } from "../../src/trees/tree.ts";
import { ANALYSES, DATA, multi30k, WORK } from "./lab.ts";
import { type Corpus, trainedModel } from "./models.ts";

/** Every fifth block of 20, so that few articles are split between training and test. */
const isHeldOut = (sentence: number): boolean => Math.floor(sentence / 20) % 5 === 4;

async function side(
  language: string,
  style: LabelStyle,
): Promise<[text: string[], trees: string[]]> {
  const trees = await readTrees(join(DATA, `treebanks/${language}_pud-ud-test.conllu.gz`), {
    style,
  });
  const text = trees.map((tree) =>
    leaves(tree!).map((leaf) =>
      leaf.label = escapeToken(leaf.label.toLowerCase().replace(/\s/g, "_"))
    ).join(" ")
  );
  return [text, trees.map((tree) => formatPenn(tree!))];
}

/** The model of multi30k with 800 of the pairs added, and the other 200. */
export async function pudExperiment(): Promise<{ model: Model; test: Corpus }> {
  const folder = join(WORK, "pud"), captions = multi30k("train");
  await Deno.mkdir(folder, { recursive: true });
  const [source, sourceTrees] = await side("en", "penn"),
    [target, targetTrees] = await side("de", "tiger");
  const pud = { source, sourceTrees, target, targetTrees };
  const train = { ...captions }, test = { ...captions };
  const write = async (name: string, lines: string[]): Promise<string> => {
    await writeLines(join(folder, name), lines);
    return join(folder, name);
  };
  const added = async (
    file: string,
    lines: string[],
  ) => [...await readLines(file), ...lines.filter((_, i) => !isHeldOut(i))];
  for (const part of Object.keys(pud) as (keyof Corpus)[]) {
    train[part] = await write(`train.${part}`, await added(captions[part], pud[part]));
    test[part] = await write(`test.${part}`, pud[part].filter((_, i) => isHeldOut(i)));
  }
  const monolingual = [join(DATA, "multi30k/mono.de.gz")];
  return {
    model: await trainedModel(folder, { ...train, monolingual, analyses: ANALYSES }, [test.source]),
    test,
  };
}
