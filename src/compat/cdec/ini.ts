/** The syntax of cdec.ini: `key=value` lines, of which some may repeat. */
import { describeLocation, InputError, type Warn } from "../../text/input_error.ts";
import type { IniLine } from "../settings.ts";

const READ = new Set([
  "grammar",
  "weights",
  "feature_function",
  "cubepruning_pop_limit",
  "add_pass_through_rules",
  "goal",
  "scfg_default_nt",
  "scfg_max_span_limit",
  "scfg_extra_glue_grammar",
  "scfg_no_hiero_glue_grammar",
]);

/** Settings that change nothing as long as their values match, and the reason if not. */
const FIXED = new Map<string, [RegExp, string]>([
  ["formalism", [/^scfg$/i, "only scfg models are supported"]],
  ["intersection_strategy", [/^(fast_)?cube_pruning(_2)?$|^full$/i, "no such strategy"]],
  ["add_extra_pass_through_features", [/^0$/, "features of a word's length are not supported"]],
]);

/** Settings of cdec's own search and output, which change no score. */
const IGNORED = /^(k_best|unique_k_best|input|(density|beam)_prune|scale_prune_srclen|show_\w+)$/;
/** The last is a flag of `translate`. */
const SILENT = /^(quiet|warn_0_weight|freeze_feature_set|forest_output)$/;

export class CdecSettings {
  #lines = new Map<string, IniLine[]>();

  constructor(lines: string[], readonly file: string, warn?: Warn) {
    lines.forEach((raw, i) => {
      const line = raw.replace(/#.*/, "").trim(), at = { file, line: i + 1 };
      if (line === "") return;
      const [, key, text] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
      if (!key) throw new InputError("expected key=value", at);
      const fixed = FIXED.get(key);
      if (READ.has(key)) this.#lines.set(key, [...this.all(key), { text, at }]);
      else if (IGNORED.test(key)) warn?.(`${describeLocation(at)}: ${key} is ignored`);
      else if (fixed && !fixed[0].test(text)) throw new InputError(`${line}: ${fixed[1]}`, at);
      else if (!fixed && !SILENT.test(key)) {
        throw new InputError(`the setting ${key} is not supported`, at);
      }
    });
  }

  all(key: string): IniLine[] {
    return this.#lines.get(key) ?? [];
  }

  one(key: string): IniLine | undefined {
    const [first, second] = this.all(key);
    if (second) throw new InputError(`${key} is set twice`, second.at);
    return first;
  }

  /** As in cdec, naming a switch turns it on, whatever its value. */
  isOn(key: string, warn?: Warn): boolean {
    const line = this.one(key);
    if (line && /^(false|no|off|0)$/i.test(line.text)) {
      warn?.(`${describeLocation(line.at)}: as in cdec, ${key} is on unless its line is removed`);
    }
    return line !== undefined;
  }

  label(key: string, fallback: string): string {
    const line = this.one(key);
    if (!line || /^[^\s[\]]+$/.test(line.text)) return line?.text ?? fallback;
    throw new InputError(`${key} must be a label such as ${fallback}`, line.at);
  }
}
