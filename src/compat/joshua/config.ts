/** The syntax of joshua.config: `key = value` lines, and weights on the lines without `=`. */
import { parseWeightLine, type WeightLine } from "../../model/weights.ts";
import { describeLocation, InputError, type Location, type Warn } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";
import type { IniLine } from "../settings.ts";

/** A grammar or a feature function: `kind -key value ...`. */
export interface Declaration {
  kind: string;
  options: Map<string, string>;
  at: Location;
}

export interface JoshuaConfig {
  grammars: Declaration[];
  functions: Declaration[];
  weights: WeightLine[];
  /** The last line of each other setting, by its key in lower case without `-` and `_`. */
  settings: Map<string, IniLine>;
}

const READ = new Set([
  "poplimit",
  "defaultnonterminal",
  "goalsymbol",
  "weightsfile",
  "oovlist",
  "trueoovsonly",
  "numtranslationoptions",
]);

/** Switches that would change the translation, and that we lack. */
const MUST_BE_OFF =
  /^(parse|constrainparse|useposlabels|fuzzymatching|segmentoovs|sourceannotations|lowercase|projectcase|rescoreforest)$/;

/** Settings of Joshua's output, and what to use in their place. */
const REPLACED = new Map([
  ["topn", "--n-best"],
  ["useuniquenbest", "--distinct"],
  ["outputformat", "--format"],
  ["markoovs", "--mark-unknown"],
  ["includealignindex", "--alignment-output-file"],
  ["threads", "--threads"],
  ["numparalleldecoders", "--threads"],
]);

/** Settings of Joshua's own workings, and those that it has retired. */
const SILENT =
  /^(v|latticedecoding|maxlen|amortize|filtergrammar|nodotchart|cachedrulessize|reorderinglimit|moses|usesentspecifictm|addcombinedcost|usetreenbest|usekenlm|usecubeprune|usebeamandthresholdprune|regexpgrammar)$/;

/** Settings and weights that Joshua itself no longer reads, and the lines that took their place. */
const OUTDATED: [old: RegExp, instead: string][] = [
  [/^(tmfile|tmformat|spanlimit|phraseowner)=/, "tm = thrax -owner pt -maxspan SPAN -path FILE"],
  [/^glue(file|format|owner)=/, "tm = thrax -owner glue -maxspan -1 -path FILE"],
  [
    /^(lmfile|lmtype|lmceilingcost|order)=/,
    "feature-function = LanguageModel -lm_order ORDER -lm_file FILE",
  ],
  [/^phrasemodel /, "tm_OWNER_COLUMN WEIGHT, as in tm_pt_0 1.0"],
  [/^lm /, "lm_0 WEIGHT"],
  [/^wordpenalty /, "the two lines feature-function = WordPenalty and WordPenalty WEIGHT"],
  [/^oovpenalty /, "the two lines feature-function = OOVPenalty and OOVPenalty WEIGHT"],
];

/** The normal form of a setting's name. */
function keyOf(name: string): string {
  return name.trim().replace(/[-_]/g, "").toLowerCase();
}

/** Names them all at once, so that one edit mends the file. */
function refuseOutdated(lines: string[], file: string): void {
  const found = lines.flatMap((text, i) => {
    const [name] = text.trim().split(/[\s=]/);
    const head = text.includes("=") ? `${keyOf(name)}=` : `${name} `;
    const instead = OUTDATED.find(([old]) => old.test(head))?.[1];
    return instead ? [{ name, head, instead, line: i + 1 }] : [];
  });
  // Other old weights alone may be leftovers, which Joshua ignores.
  const first = found.find(({ head }) => /=$|^phrasemodel/.test(head));
  if (!first) return;
  const advice = Array.from(
    Map.groupBy(found, ({ instead }) => instead),
    ([instead, own]) => `for ${[...new Set(own.map(({ name }) => name))].join(", ")}: ${instead}`,
  );
  const cause =
    `${first.name} belongs to an old Joshua; write these lines in place of the old ones`;
  throw new InputError([cause, ...advice].join("\n  "), { file, line: first.line });
}

export const PHRASE_BASED = "phrase-based models are not supported; train with `chartloom train`";

export function parseJoshuaConfig(lines: string[], file: string, warn?: Warn): JoshuaConfig {
  refuseOutdated(lines, file);
  const config: JoshuaConfig = { grammars: [], functions: [], weights: [], settings: new Map() };
  const replaced: string[] = [];
  lines.forEach((raw, i) => {
    const line = raw.trim(), at = { file, line: i + 1 };
    if (line === "" || line.startsWith("#")) return;
    const equals = line.indexOf("=");
    if (equals < 0) return config.weights.push(parseWeightLine(line, at));
    const name = line.slice(0, equals).trim(), text = line.slice(equals + 1).trim();
    const key = keyOf(name), isOff = /^false$/i.test(text);
    if (key === "tm") config.grammars.push(parseGrammarLine(splitTokens(text), at));
    else if (key === "lm") config.functions.push(parseOldLmLine(splitTokens(text), at));
    else if (key === "featurefunction") config.functions.push(parseOptions(splitTokens(text), at));
    else if (READ.has(key)) config.settings.set(key, { text, at });
    else if (key === "search") {
      if (text !== "cky") throw new InputError(`search = ${text}: ${PHRASE_BASED}`, at);
    } else if (REPLACED.has(key)) {
      if (!isOff) replaced.push(`${name} (use ${REPLACED.get(key)})`);
    } else if (!SILENT.test(key) && !(MUST_BE_OFF.test(key) && isOff)) {
      throw new InputError(`the setting ${name} is not supported`, at);
    }
  });
  if (replaced.length > 0) warn?.(`${describeLocation({ file })}: ignored: ${replaced.join(", ")}`);
  return config;
}

function parseOptions([kind, ...words]: string[], at: Location): Declaration {
  if (kind === undefined) throw new InputError("there is nothing after the =", at);
  const options = new Map<string, string>();
  const isKey = (word: string): boolean => /^-[a-z]/i.test(word);
  for (let i = 0; i < words.length; i++) {
    const [key, next = "-end"] = words.slice(i, i + 2);
    if (key === "clamp-positive=true") options.set("clamp-positive", "true");
    else if (!isKey(key)) throw new InputError(`expected -key value, not "${key}"`, at);
    else options.set(key.slice(1), isKey(next) ? "" : words[++i]);
  }
  return { kind, options, at };
}

/** Older files have `tm = thrax OWNER MAXSPAN PATH`. */
function parseGrammarLine(words: string[], at: Location): Declaration {
  if (words.length !== 4 || words[1].startsWith("-")) return parseOptions(words, at);
  const [kind, owner, maxspan, path] = words;
  return { kind, options: new Map(Object.entries({ owner, maxspan, path })), at };
}

function parseOldLmLine(words: string[], at: Location): Declaration {
  if (words.length < 6) {
    throw new InputError("expected lm = TYPE ORDER LEFT RIGHT CEILING FILE", at);
  }
  const options = ["-lm_type", words[0], "-lm_order", words[1], "-lm_file", ...words.slice(5)];
  return parseOptions(["LanguageModel", ...options], at);
}
