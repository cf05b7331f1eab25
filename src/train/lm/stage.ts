import { languageModel, wordPenalty } from "../../features/registry.ts";
import { readLanguageModel } from "../../model/lm/read.ts";
import { OTHER_WORDS, readWordClasses } from "../../model/lm/word_classes.ts";
import { InputError } from "../../text/input_error.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import { describeUnknownWords, sampleLines } from "../checks/vocabulary.ts";
import { encodersOf } from "../corpus/encode_text.ts";
import type { Corpus } from "../corpus/stage.ts";
import { relativeWeights, type WeightedRange } from "../corpus/weights.ts";
import { featurePart, type ModelParts } from "../model/parts.ts";
import { LM_PRUNE, type TrainingPlan } from "../options.ts";
import { PairCounter } from "../pair_index.ts";
import { LineWriter } from "../scratch/line_file.ts";
import { copyFile } from "../workspace/files.ts";
import { counted, type Workspace } from "../workspace/workspace.ts";
import { MARKERS, reservedMarker } from "./counts.ts";
import { estimateLanguageModel } from "./language_model.ts";
import { estimateWeightedModel } from "./weighted_model.ts";

function fingerprint(line: string): [number, number] {
  let high = 1, low = 2;
  for (let at = 0; at < line.length; at++) {
    high = Math.imul(high ^ line.charCodeAt(at), 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low + high, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return [high, low];
}

/** A set of lines that holds 64 bits of each, and not its text. */
class Fingerprints {
  /** A line's count is 1 once it is struck. */
  readonly #lines = new PairCounter();

  add(line: string): void {
    this.#lines.add(...fingerprint(line), 0);
  }

  strike(line: string): void {
    const number = this.#lines.find(...fingerprint(line));
    if (number >= 0) this.#lines.counts.items[number] = 1;
  }

  has(line: string): boolean {
    return this.#lines.counts.items[this.#lines.find(...fingerprint(line))] === 0;
  }
}

/**
 * Returns the paths of the estimated models and then of the user's, and that of the first text. The
 * monolingual text loses the sentences of `heldOut`, as the corpus did.
 */
export async function buildLanguageModels(
  workspace: Workspace,
  corpus: Corpus,
  options: TrainingPlan,
  heldOut: string[],
): Promise<{ languageModels: string[]; monolingual: string }> {
  const { monolingual = [], lm = [] } = options;
  const texts = monolingual.length + lm.length === 0 ? [corpus.wholeTarget] : [];
  for (const [index, path] of monolingual.entries()) {
    texts.push(await prepareText(workspace, index, path, corpus, options, heldOut));
  }
  const models: string[] = [];
  for (const text of texts) {
    const weights = text === corpus.wholeTarget ? relativeWeights(corpus.parts) : undefined;
    models.push(await estimate(workspace, models.length, text, options, weights));
  }
  for (const path of lm) models.push(await adopt(workspace, models.length, path, corpus));
  return { languageModels: models, monolingual: texts[0] ?? corpus.wholeTarget };
}

/**
 * Processes a text as the target side was. The first also gets the target sentences that it lacks,
 * so that every word of the grammar is known and no sentence counts twice.
 */
async function prepareText(
  workspace: Workspace,
  index: number,
  path: string,
  corpus: Corpus,
  { encoding }: TrainingPlan,
  heldOut: string[],
): Promise<string> {
  const target = index === 0 ? corpus.wholeTarget : undefined;
  const { file } = await workspace.run({
    name: `text${index}`,
    inputs: [path, corpus.textProcessing, corpus.subwords, target],
    options: [encoding, heldOut],
    async run({ file, resources: { meter } }) {
      using lines = new LineWriter(file("text.txt"));
      const wanted = new Fingerprints();
      if (target) await scanText(target, (line) => wanted.add(line), { meter });
      const encoders = await encodersOf(corpus);
      const held = new Set(heldOut.map((text) => encoders.target(text).join(" ")));
      await scanText(path, (text, line) => {
        const tokens = encoders.target(text), sentence = tokens.join(" ");
        const marker = tokens.find((token) => MARKERS.includes(token));
        if (marker) throw reservedMarker(marker, { file: path, line });
        if (tokens.length === 0 || held.has(sentence)) return;
        lines.push(sentence);
        wanted.strike(sentence);
      }, { encoding, meter });
      const own = lines.length;
      if (own === 0) throw new InputError("has no text", { file: path });
      if (target) {
        await scanText(target, (line) => line && wanted.has(line) && lines.push(line), { meter });
      }
      lines.finish();
      return { own, added: lines.length - own };
    },
    summarize: ({ own, added }) =>
      counted(own, "sentence") + (added > 0 ? `, and ${added} more from the target side` : ""),
  });
  return file("text.txt");
}

async function estimate(
  workspace: Workspace,
  index: number,
  text: string,
  { lmOrder: order, lmPrune: prune = LM_PRUNE }: TrainingPlan,
  weights?: WeightedRange[],
): Promise<string> {
  const name = `lm${index}`;
  const { file } = await workspace.run({
    name,
    inputs: [text],
    options: { order, prune, weights },
    run(context) {
      const job = { text, arpa: context.file(`${name}.arpa`), order, prune };
      return weights
        ? estimateWeightedModel(job, weights, context)
        : estimateLanguageModel(job, context.resources, context.notice);
    },
    summarize: (byOrder) => counted(byOrder.reduce((a, b) => a + b), "n-gram"),
  });
  return file(`${name}.arpa`);
}

export const INFLECTION_MODEL = "InflectionModel";
const CLASS_ORDER = 4, CLASS_PRUNE = [0, 0, 0, 1];
/** Its starting weight, and about what a word then costs, which the word penalty must make up for. */
const CLASS_WEIGHT = 0.25, CLASS_COST = 0.45;

/** Adds a model over the classes of a text's words. */
export async function addInflectionModel(
  workspace: Workspace,
  { features }: ModelParts,
  text: string,
  classes: string,
): Promise<void> {
  const arpa = "inflections.arpa", options = { order: CLASS_ORDER, prune: CLASS_PRUNE };
  const { file } = await workspace.run({
    name: "inflections",
    inputs: [text, classes],
    options,
    async run({ file, resources }) {
      const ofWord = await readWordClasses(classes), path = `${resources.folder}/classes`;
      const classOf = (word: string) => ofWord.get(word) ?? ofWord.get(OTHER_WORDS);
      using lines = new LineWriter(path);
      await scanText(text, (line) => line && lines.push(splitTokens(line).map(classOf).join(" ")));
      lines.finish();
      const job = { ...options, text: path, arpa: file(arpa) };
      // Hardly any class is rare, so the warning about fallback discounts would always come.
      return estimateLanguageModel(job, resources, () => {});
    },
    summarize: (byOrder) => counted(byOrder.reduce((a, b) => a + b), "n-gram"),
  });
  const penalty = features.find(({ kind }) => kind === wordPenalty.name)!;
  penalty.weights = [penalty.weights[0] - CLASS_COST];
  features.push(
    featurePart(languageModel, INFLECTION_MODEL, { path: file(arpa), classes }, [CLASS_WEIGHT]),
  );
}

/** Reads the user's model now, so that a fault in it shows before the slow stages. */
async function adopt(
  workspace: Workspace,
  index: number,
  path: string,
  { target }: Corpus,
): Promise<string> {
  const name = `lm${index}`;
  const { file } = await workspace.run({
    name,
    inputs: [path, target],
    async run({ file, notice, resources: { meter } }) {
      const table = await readLanguageModel(path, { warn: notice, meter });
      const finding = describeUnknownWords(table, await sampleLines(target, { meter }));
      if (finding) notice(`${path}: ${finding}`);
      await copyFile(path, file(name));
    },
    summarize: () => `taken from ${path}`,
  });
  return file(name);
}
