/** The syntax of moses.ini, and the settings that a chart model of ours may have. */
import { describeLocation, InputError, type Location, type Warn } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";
import type { IniLine } from "../settings.ts";

export interface FeatureLine {
  kind: string;
  name: string;
  options: Map<string, string>;
  at: Location;
}

const READ_SECTIONS = new Set([
  "feature",
  "weight",
  "mapping",
  "max-chart-span",
  "cube-pruning-pop-limit",
  "non-terminals",
  "unknown-lhs",
  "always-create-direct-transopt",
  "resources",
  "constraints",
  "clause-projection",
]);

const FACTORED = "factored models are not supported; train on surface words alone";

const PHRASE_BASED = "this is a phrase-based model, and only chart models are supported; " +
  "retrain it with `chartloom train`";
const BINARY_TABLE = "Moses's binary tables cannot be read; name the text table that it was made " +
  "from in a PhraseDictionaryMemory line, and run `chartloom compile` for a fast start";

/** Why a section or a feature is not supported, and what to do. */
const REASONS: [RegExp, string][] = [
  [/^(distortion-\w+|Distortion|LexicalReordering|OpSequenceModel)$/, PHRASE_BASED],
  [/^(generation-file|Generation)$/, FACTORED],
  [/^(PhraseDictionary(OnDisk|Compact|Binary|BitextSampling)|ProbingPT|Mmsapt)$/, BINARY_TABLE],
  [/^(SRILM|IRSTLM|RANDLM|DALM)$/, "name the model's ARPA file in a KENLM line"],
  [
    /^(ttable-\w+|lmodel-file|weight-[dltw])$/,
    "this is the old form of moses.ini; convert it with Moses's convert-moses-ini-to-v2.perl",
  ],
];

/** The refusal of a section or a feature of this name. */
export function unsupported(what: string, name: string, at: Location): InputError {
  const reason = REASONS.find(([pattern]) => pattern.test(name))?.[1];
  return new InputError(`${what} is not supported${reason ? `: ${reason}` : ""}`, at);
}

/** Settings of Moses's own search and workings, which change no score. */
const IGNORED_SECTIONS = new Set([
  "stack",
  "beam-threshold",
  "rule-limit",
  "translation-option-threshold",
  "cube-pruning-diversity",
  "cube-pruning-lazy-scoring",
  "s2t-parsing-algorithm",
  "n-best-factor",
  "threads",
  "verbose",
  "v",
]);

/** Settings that change nothing for us as long as their values match, and the reason if not. */
const FIXED_SECTIONS = new Map<string, [RegExp, string]>([
  ["input-factors", [/^0$/, FACTORED]],
  ["output-factors", [/^0$/, FACTORED]],
  ["search-algorithm", [
    /^[356]$/,
    "only chart models (3, 5 or 6) are supported; retrain a phrase-based one with `chartloom train`",
  ]],
  ["inputtype", [/^[03]$/, "only plain sentences (0 or 3) are supported as input"]],
]);

/** The lines of each section. A section that we do not support is refused. */
export function parseSections(lines: string[], file: string, warn?: Warn): Map<string, IniLine[]> {
  const sections = new Map<string, IniLine[]>();
  let name: string | undefined;
  lines.forEach((raw, i) => {
    const text = raw.replace(/(^|\s)#.*/, "").trim(), at = { file, line: i + 1 };
    if (text === "") return;
    const header = /^\[([^\]]*)\]$/.exec(text);
    if (header) {
      name = header[1].trim();
      if (IGNORED_SECTIONS.has(name)) warn?.(`${describeLocation(at)}: [${name}] is ignored`);
      else if (!READ_SECTIONS.has(name) && !FIXED_SECTIONS.has(name)) {
        throw unsupported(`the setting [${name}]`, name, at);
      }
      if (!sections.has(name)) sections.set(name, []);
      return;
    }
    if (name === undefined) throw new InputError("expected a section such as [feature]", at);
    const fixed = FIXED_SECTIONS.get(name);
    if (fixed && !fixed[0].test(text)) throw new InputError(`[${name}] ${text}: ${fixed[1]}`, at);
    sections.get(name)!.push({ text, at });
  });
  return sections;
}

/** Features without a name are numbered by kind, as in Moses: WordPenalty0. */
export function parseFeatureLines(lines: IniLine[]): FeatureLine[] {
  const unnamed = new Map<string, number>(), names = new Set<string>();
  return lines.map(({ text, at }) => {
    const [kind, ...settings] = splitTokens(text);
    const options = new Map(settings.map((setting): [string, string] => {
      const equals = setting.indexOf("=");
      if (equals < 1) throw new InputError(`expected key=value, not "${setting}"`, at);
      return [setting.slice(0, equals), setting.slice(equals + 1)];
    }));
    for (const key of ["factor", "input-factor", "output-factor"]) {
      if ((options.get(key) ?? "0") !== "0") throw new InputError(`${key}: ${FACTORED}`, at);
    }
    let name = options.get("name");
    if (name === undefined) {
      name = `${kind}${unnamed.get(kind) ?? 0}`;
      unnamed.set(kind, (unnamed.get(kind) ?? 0) + 1);
    }
    if (names.has(name)) throw new InputError(`two features are named ${name}`, at);
    names.add(name);
    return { kind, name, options, at };
  });
}
