/**
 * cdec's glue rules apply only at the start of a sentence, and know no sentence markers. Here each
 * one's label gets an anchored twin whose span includes `<s>`, which has the same effect and lets
 * the language model see the marker from the start.
 */
import type { GrammarBuilder } from "../../model/grammar/builder.ts";
import { HieroReader, type HieroTable } from "../../model/grammar/hiero.ts";
import { InputError, type Location } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";
import type { IniLine } from "../settings.ts";

const TOP = "[<sentence>]";

export function standardGlue(goal: string, label: string, at: Location): IniLine[] {
  return [
    `[${goal}] ||| [${label},1] ||| [1]`,
    `[${goal}] ||| [${goal},1] [${label},2] ||| [1] [2] ||| Glue=1`,
  ].map((text) => ({ text, at }));
}

function anchored(nonTerminal: string): string {
  return `[<s>${nonTerminal.slice(1)}`;
}

/** Adds the glue rules, and the rules that make a sentence of `goal`. */
export function addGlue(
  builder: GrammarBuilder,
  glue: IniLine[],
  goal: IniLine,
  table: HieroTable,
): void {
  const unlimited = { ...table, maxSpan: 0 };
  const rules = glue.map(({ text, at }) => {
    const [label, source, target, features = []] = text.split("|||").map(splitTokens);
    if (!target || source.length === 0 || !/^\[\S+\]$/.test(label.join(" "))) {
      throw new InputError('expected a rule, as "[S] ||| [S,1] [X,2] ||| [1] [2] ||| Glue=1"', at);
    }
    return { label: label[0], source, target, features, at };
  });
  const labels = new Set(rules.map(({ label }) => label));
  const reader = new HieroReader(builder, unlimited);
  for (const { label, source, target, features, at } of rules) {
    const add = (source: string[], target: string[]): void => {
      const fields = [[anchored(label)], source, target, features];
      reader.readText(fields.map((field) => field.join(" ")).join(" ||| "), at);
    };
    add(["<s>", ...source], ["<s>", ...target]);
    if (!labels.has(source[0].replace(/,\d+\]$/, "]"))) continue;
    if (!/^\[(.+,)?1\]$/.test(target[0] ?? "")) {
      throw new InputError("a glue rule that moves the glued words is not supported", at);
    }
    add([anchored(source[0]), ...source.slice(1)], target);
  }

  const closer = new HieroReader(builder, unlimited);
  closer.readText(`${TOP} ||| ${anchored(`[${goal.text}]`)} </s> ||| [1] </s>`, goal.at);
  closer.readText(`${TOP} ||| <s> [${goal.text}] </s> ||| <s> [1] </s>`, goal.at);
  closer.readText(`${TOP} ||| <s> </s> ||| <s> </s>`, goal.at);
}
