/** Which trees go with which grammar and which constraints. */
import type { CONSTRAINT_OPTIONS } from "../../languages/train.ts";
import { type Spell, type Taken, UsageError } from "../../options.ts";
import type { Warn } from "../../text/input_error.ts";
import type { DEVELOPMENT_OPTIONS } from "../tune/options.ts";
import { type GrammarKind, SYNTACTIC } from "./options.ts";

export interface GrammarWithTrees {
  grammar: GrammarKind;
  sourceTrees?: string;
  targetTrees?: string;
}

type TreeOptions = GrammarWithTrees & Taken<typeof CONSTRAINT_OPTIONS & typeof DEVELOPMENT_OPTIONS>;

/** Where both sides have trees, the source's are for the verb model. */
export function isTreeToString({ grammar, sourceTrees, targetTrees }: GrammarWithTrees): boolean {
  return grammar === "ghkm" && sourceTrees !== undefined && targetTrees === undefined;
}

export function checkTreeOptions(options: TreeOptions, spell: Spell, warn: Warn): void {
  const { grammar, constraints, sourceTrees, targetTrees, devSourceTrees } = options;
  const hasDevelopment = options.devSource || options.devCorpus;
  const hasLabels = SYNTACTIC.includes(grammar), hasVerbs = constraints?.includes("verbs");
  const labelsSource = isTreeToString(options);
  const grammars = (names: string): string => `${spell("grammar")} ${names}`;
  const refuse = (what: string, needed: string): never => {
    throw new UsageError(`${what} needs ${needed}`);
  };
  if (devSourceTrees && !hasVerbs && !labelsSource) {
    refuse(spell("devSourceTrees"), `${spell("constraints")} verbs, or a tree-to-string grammar`);
  }
  if (devSourceTrees && !hasDevelopment) refuse(spell("devSourceTrees"), spell("devSource"));
  if (labelsSource && hasDevelopment && !devSourceTrees) {
    refuse("tuning a tree-to-string grammar", spell("devSourceTrees"));
  }
  if (hasLabels && !targetTrees && !labelsSource) {
    const other = grammar === "ghkm" ? `, or ${spell("sourceTrees")} for tree-to-string rules` : "";
    refuse(grammars(grammar), spell("targetTrees") + other);
  }
  if (constraints && !hasLabels && grammar !== "discontinuous") {
    refuse(spell("constraints"), `one of ${grammars(SYNTACTIC.join(", "))}, discontinuous`);
  }
  if (constraints && !targetTrees) refuse(spell("constraints"), spell("targetTrees"));
  if (hasVerbs && (grammar === "samt" || !hasLabels)) {
    const cause = hasLabels ? "a label of samt may hide a verb" : "only a label shows a clause";
    throw new UsageError(
      `verb constraints need ${grammars("ghkm or constituent")}, since ${cause}`,
    );
  }
  if (!hasLabels && !constraints && targetTrees) {
    const labelled = grammars(SYNTACTIC.join(", "));
    warn(`the rules take labels from ${spell("targetTrees")} only with ${labelled}`);
  }
  if (sourceTrees && !hasVerbs && !labelsSource) {
    const labelled = `${grammars("ghkm")} and without ${spell("targetTrees")}`;
    warn(`the rules take labels from ${spell("sourceTrees")} only with ${labelled}`);
  }
  if (hasVerbs && !sourceTrees) {
    const trees = spell("sourceTrees");
    warn(`without ${trees}, the verb model cannot learn which complex suits a source clause`);
  }
}
