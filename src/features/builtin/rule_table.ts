import { isTiedRuleFeature } from "../../languages/mod.ts";
import type { MosesTableFormat } from "../../model/grammar/moses.ts";
import { FILE, wholeNumber } from "../../options.ts";
import type { FeatureKind } from "../feature.ts";

export interface TableOptions extends Pick<MosesTableFormat, "sourceLabels"> {
  path: string;
  numFeatures: number;
  tableLimit?: number;
  maxSpan?: number;
}

/** The scores that rules bring from their file. `addTableValues` reads them. */
export const ruleTable: FeatureKind<TableOptions> = {
  name: "RuleTable",
  weights: [],
  options: {
    path: { kind: FILE, help: "the rules, in Moses's format", isRequired: true },
    numFeatures: { kind: wholeNumber(1, 10_000), help: "scores of a rule", isRequired: true },
    tableLimit: { kind: wholeNumber(0), help: "target sides of a source side; 0 is all" },
  },
  size: ({ numFeatures }) => numFeatures,
  async addRules({ feature, options, meter }, builder, constants, place) {
    const { readMosesRules } = await import("../../model/grammar/moses.ts");
    const { path, sourceLabels, maxSpan = 20, tableLimit: limit = 20 } = options;
    const { name, offset: denseOffset, size: denseCount } = feature;
    builder.beginTable({ maxSpan, limit, denseOffset, denseCount, constants });
    const sparseFeature = (own: string): number => place(`${name}_${own}`);
    await readMosesRules(
      path,
      builder,
      { scoreCount: denseCount, sourceLabels, sparseFeature },
      meter,
    );
  },
  tuning: ({ name }) => isTiedRuleFeature(name) ? "tied" : "free",
};
