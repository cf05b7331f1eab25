import type { CompiledModel } from "../../model/model.ts";
import { InputError } from "../../text/input_error.ts";
import type { FeatureKind, Hooks } from "../feature.ts";
import { Consensus } from "../neural/consensus.ts";
import { type Network, type Networks, NeuralValue, Request } from "../neural/network.ts";
import { Affiliation } from "../neural/queries.ts";
import { NetworkScorer } from "../neural/scorer.ts";
import { readTrained, TRAINED_FILE } from "../trained_file.ts";

/** The features that `NeuralValue.Rules` repeats, and how many values of each. */
const RULE_VALUES = Object.entries({
  PhrasePenalty0: 1,
  TranslationModel0: 4,
  TranslationModel1: 1,
});

type Weighed = Pick<CompiledModel, "features" | "languageModels">;

/** The values from `NeuralValue.LanguageModel` on. A place is undefined if the model lacks it. */
function repeatedValues({ features, languageModels }: Weighed): { name: string; place?: number }[] {
  const ofRules = RULE_VALUES.flatMap(([name, count]) => {
    const { offset = 0, size = 0 } = features.find((each) => each.name === name) ?? {};
    return Array.from(
      { length: count },
      (_, i) => ({
        name: count > 1 ? `${name}:${i + 1}` : name,
        place: i < size ? offset + i : undefined,
      }),
    );
  });
  return [{ name: "a language model", place: languageModels[0]?.feature }, ...ofRules];
}

function complaint(model: Weighed): string | undefined {
  const lacking = repeatedValues(model).find(({ place }) => place === undefined);
  return lacking && `the networks weigh ${lacking.name} again, but the model lacks it`;
}

/** The networks' log probabilities, and what must be weighed anew beside them. See `NeuralValue`. */
export const neural: FeatureKind<{ path: string }, Networks> = {
  name: "Neural",
  // Each word lowers the log probabilities, which its own weight makes up for.
  weights: new Array<number>(NeuralValue.Size).fill(0).fill(0.1, 0, NeuralValue.Words).with(
    NeuralValue.Words,
    0.5,
  ),
  options: TRAINED_FILE,
  isSparse: true,
  lengthValue: NeuralValue.Words,
  tuning: () => "last",
  load(own, model) {
    const cause = complaint(model);
    if (cause) {
      throw new InputError(`${cause}; keep the names that train gives the features`, own.at);
    }
    return readTrained<Networks>(own, model.features, "networks");
  },
  // Version 0.2 stored such models, so they must open.
  notice: (model) => complaint(model)?.concat(", so it counts as 0"),
  open({ data }, model): Hooks {
    const places = repeatedValues(model).map(({ place = -1 }) => place);
    const affiliation = new Affiliation(), consensus = new Consensus();
    let opened: NetworkScorer[] | undefined;
    return {
      rescore({ derivations, candidates, speller, nat, valuesAt }) {
        const scorers = opened ??= data!.networks.map((network, view) =>
          new NetworkScorer(view, network, speller)
        );
        for (const scorer of scorers) scorer.begin();
        candidates.forEach(({ source: own, tokens, alignment }, i) => {
          // The paths of a lattice differ, and one may be empty.
          const source = own.length > 0 ? own : [""], before = candidates[i - 1]?.source;
          if (own !== before && own.join(" ") !== before?.join(" ")) {
            for (const scorer of scorers) scorer.setSource(source);
          }
          affiliation.begin(source.length, tokens.length);
          for (const [from, to] of alignment) affiliation.link(from, to);
          affiliation.finish(source.length, tokens.length);
          for (const scorer of scorers) scorer.add(derivations[i], affiliation);
        });
        const questions = scorers.map((scorer) => scorer.finish()), repeated = valuesAt(places);
        const values = consensus.of(derivations, speller.words, nat).map((agreement, i) => [
          ...new Array<number>(NeuralValue.Consensus).fill(0),
          agreement,
          candidates[i].tokens.length,
          ...repeated[i],
        ]);
        return {
          requests: questions.map(({ request }) => request),
          values(scores) {
            let end = 0;
            questions.forEach((question, n) => {
              const own = scores?.subarray(end, end += question.request[Request.Queries]);
              scorers[n].answer(question, values, own);
            });
            return values;
          },
        };
      },
    };
  },
};

export function networksOf({ features }: CompiledModel): Network[] | undefined {
  const feature = features.find(({ kind }) => kind === neural.name);
  return (feature?.data as Networks | undefined)?.networks;
}
