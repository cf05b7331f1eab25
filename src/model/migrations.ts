/** Opens model format 1, which stores the rules and the n-grams as their drafts. */
import { pack } from "../packed.ts";
import { type GrammarDraft, packGrammar } from "./grammar/draft.ts";
import { TARGET_END } from "./grammar/symbols.ts";
import { compact } from "./lm/draft.ts";
import type { CompiledModel, Programs } from "./model.ts";

interface Format1 extends Omit<CompiledModel, "grammar" | "programs"> {
  grammar: GrammarDraft;
  programs: Omit<Programs, "starts"> & { starts: Int32Array };
}

export function migrate(data: unknown): CompiledModel {
  const model = data as Format1,
    compacted = model.languageModels.map(({ table }) => compact(table));
  renumberStates(model.programs.code, compacted.map(({ moved }) => moved));
  return {
    ...model,
    grammar: packGrammar(model.grammar),
    languageModels: model.languageModels.map((lm, at) => ({ ...lm, table: compacted[at].table })),
    programs: { ...model.programs, starts: pack(model.programs.starts) },
  };
}

function renumberStates(code: Int32Array, movedByModel: Int32Array[]): void {
  for (let at = 0, lm = 0; at < code.length; at++) {
    if (code[at] === TARGET_END) lm = (lm + 1) % movedByModel.length;
    if (code[at] < 0) continue;
    const moved = movedByModel[lm];
    code[at] = 2 * moved[code[at] >> 1] + (code[at] & 1);
    code[at + 1] = moved[code[++at]];
  }
}
