import { SentenceScorer } from "../../model/lm/sentence_scorer.ts";
import { lmWord, SENTENCE_END, UNKNOWN_WORD } from "../../model/lm/table.ts";
import { mapTargetWords } from "../../model/programs.ts";
import { FILE, SWITCH } from "../../options.ts";
import { describeLocation } from "../../text/input_error.ts";
import type { FeatureKind, Hooks } from "../feature.ts";

export interface LanguageModelOptions {
  path: string;
  classes?: string;
  oovFeature?: boolean;
  clampPositive?: boolean;
  flatUnknown?: boolean;
  /** Whether its value is in log10 and not in nats. */
  isLog10?: boolean;
  /** The order that the configuration states, if that is meant to hold. */
  statedOrder?: number;
}

/**
 * The log probability of the translation and, with `oovFeature`, the number of words that the model
 * lacks. cdec and Joshua name that second value as a feature of its own.
 */
export const languageModel: FeatureKind<LanguageModelOptions> = {
  name: "LanguageModel",
  weights: [0.5],
  options: {
    path: { kind: FILE, help: "an ARPA or KenLM file", isRequired: true },
    classes: { kind: FILE, help: "the class of each word, for a model over classes" },
    oovFeature: { kind: SWITCH, help: "count the words that it lacks" },
    clampPositive: { kind: SWITCH, help: "take a positive log probability as 0" },
  },
  size: ({ oovFeature }) => oovFeature ? 2 : 1,

  async load({ feature: { offset }, options, at, warn, meter }, { grammar, languageModels }) {
    const { readLanguageModel } = await import("../../model/lm/read.ts");
    const { readWordClasses, withClasses } = await import("../../model/lm/word_classes.ts");
    const { path, classes, oovFeature, clampPositive, isLog10, statedOrder = Infinity } = options;
    const { flatUnknown } = options;
    let table = await readLanguageModel(path, { warn, meter, clampPositive, flatUnknown });
    if (classes) table = withClasses(table, await readWordClasses(classes));
    if (statedOrder < table.order) {
      warn?.(
        `${
          describeLocation(at!)
        }: the model is used at its order of ${table.order}, not ${statedOrder}`,
      );
    }
    languageModels.push({
      table,
      words: mapTargetWords(grammar.targetWords, table),
      feature: offset,
      scale: isLog10 ? 1 : Math.LN10,
      unknownFeature: oovFeature ? offset + 1 : -1,
    });
  },

  open({ offset }, { languageModels }): Hooks {
    const { table, words, scale, unknownFeature } = languageModels.find((lm) =>
      lm.feature === offset
    )!;
    let scorer: SentenceScorer | undefined;
    return {
      word: unknownFeature < 0
        ? undefined
        : (word, id) => Number((words[id] ?? lmWord(table, word)) === UNKNOWN_WORD),
      wordValue: 1,
      total({ start, end }, speller) {
        (scorer ??= new SentenceScorer(table)).begin();
        for (let i = start; i < end; i++) {
          const id = speller.words[i];
          scorer.add(id < words.length ? words[id] : lmWord(table, speller.scoredAs(id)));
        }
        scorer.add(SENTENCE_END);
        return scale * scorer.log10Probability;
      },
    };
  },
};
