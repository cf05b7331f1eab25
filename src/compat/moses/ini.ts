/** The syntax of moses.ini. */
import { describeLocation, InputError, type Location } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";
import type { IniLine, ReaderOptions } from "../settings.ts";
import { FACTORED, findSetting } from "./settings.ts";

export interface FeatureLine {
  kind: string;
  name: string;
  options: Map<string, string>;
  at: Location;
}

export const PHRASE_BASED = "this is a phrase-based model, and only chart models are supported; " +
  "retrain it with `chartloom train`";
const BINARY_TABLE = "Moses's binary tables cannot be read; name the text table that it was made " +
  "from in a PhraseDictionaryMemory line, and run `chartloom compile` for a fast start";

/** Why a section or a feature is not supported, and what to do. */
const REASONS: [RegExp, string][] = [
  [/^(distortion-file|Distortion|LexicalReordering|OpSequenceModel)$/, PHRASE_BASED],
  [/^(generation-file|Generation)$/, FACTORED],
  [/^(PhraseDictionary(OnDisk|Compact|Binary|BitextSampling)|ProbingPT|Mmsapt)$/, BINARY_TABLE],
  [/^ConstrainedDecoding$/, "give lines of source ||| reference, and --force reference"],
  [/^(SRILM|IRSTLM|RANDLM|DALM)$/, "name the model's ARPA file in a KENLM line"],
  [
    /^PhraseDictionary(ALSuffixArray|FuzzyMatch)$/,
    "it makes a table for each sentence; name one text table for all",
  ],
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

export type Sections = Map<string, IniLine[]>;

/** Only lines before the first header have none. A comment starts a line or follows a space. */
export function splitSections(
  lines: string[],
  file: string,
): { header?: IniLine; lines: IniLine[] }[] {
  const sections: ReturnType<typeof splitSections> = [{ lines: [] }];
  lines.forEach((raw, i) => {
    const text = raw.replace(/(^|\s|(?<=\]))#.*/, "").trim(), at = { file, line: i + 1 };
    const name = /^\[([^\]]*)\]$/.exec(text)?.[1].trim();
    if (name !== undefined) sections.push({ header: { text: name, at }, lines: [] });
    else if (text !== "") sections.at(-1)!.lines.push({ text, at });
  });
  return sections;
}

/** The lines of each section, by its name in settings.ts. One that we do not support is refused. */
export function parseSections(text: string[], file: string, options: ReaderOptions): Sections {
  const sections: Sections = new Map();
  for (const { header, lines } of splitSections(text, file)) {
    if (!header && lines.length > 0) {
      throw new InputError("expected a section such as [feature]", lines[0].at);
    }
    if (!header) continue;
    const setting = findSetting(header.text), title = `[${header.text}]`;
    if (!setting) throw unsupported(`the setting ${title}`, header.text, header.at);
    for (const { text, at } of lines) {
      if (setting.use !== "fixed" || setting.values.test(text)) continue;
      throw new InputError(`${title} ${text}: ${setting.reason}`, at);
    }
    if (
      setting.use === "ignored" ||
      (setting.use === "flag" && !setting.isKept && !options.takesFlags)
    ) {
      options.warn?.(`${describeLocation(header.at)}: ${title} is ignored`);
    }
    sections.set(setting.name, [...sections.get(setting.name) ?? [], ...lines]);
  }
  for (const [name, ...values] of (options.sections ?? []).map(splitTokens)) {
    const setting = findSetting(name ?? ""), at = { file: `-${name}` };
    if (setting?.use !== "model") throw new InputError("is no section of the model", at);
    sections.set(setting.name, values.map((text) => ({ text, at })));
  }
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
