/** Moses's command line, and the sections of a moses.ini that are flags, respelled as ours. */
import { UsageError } from "../../options.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { isOn } from "../settings.ts";
import { splitSections } from "./ini.ts";
import { findSetting, type Setting } from "./settings.ts";

const graphFlags = (
  path: string,
  format: string,
): string[] => [`--search-graph=${path}`, `--search-graph-format=${format}`];

function ourFlags(
  { flag, isSwitch }: Extract<Setting, { use: "flag" }>,
  values: string[],
): string[] {
  if (flag === "n-best-list") {
    const [file, size, ...rest] = values.length === 1 ? splitTokens(values[0]) : values;
    if (size === undefined || rest.join() !== (rest.length > 0 ? "distinct" : "")) {
      throw new UsageError("n-best-list takes a file, a size and perhaps the word distinct");
    }
    return [`--n-best-file=${file}`, `--n-best=${size}`, ...rest.map((word) => `--${word}`)];
  }
  // Moses first takes the word true, which it does not read.
  if (flag === "output-search-graph-hypergraph") {
    const [, packing = "txt", folder = "hypergraph"] = values.length === 1
      ? splitTokens(values[0])
      : values;
    if (!["txt", "gz"].includes(packing)) {
      throw new UsageError(`${flag} writes txt or gz, not ${packing}`);
    }
    return graphFlags(folder, packing === "gz" ? "hypergraph-gz" : "hypergraph");
  }
  if (flag === "forest_output" && values.length > 0) return graphFlags(values.join(" "), "cdec");
  if (isSwitch) {
    const verdict = values.length === 0 || isOn(values.join(" "));
    if (verdict === undefined) {
      throw new UsageError(`${flag} must be true or false, not "${values.join(" ")}"`);
    }
    return verdict ? [`--${flag}`] : [];
  }
  if (values.length === 0) throw new UsageError(`${flag} needs a value`);
  return flag === "threads" && values[0] === "all" ? [] : [`--${flag}=${values.join(" ")}`];
}

/** Moses's trees are markup, which needs no flag. */
function inputFormatFlags(setting: string | undefined, value: string): string[] {
  const format = setting === "inputtype" && [undefined, "confusion", "plf"][Number(value)];
  return format ? [`--input-format=${format}`] : [];
}

const isFlag = (arg: string): boolean => /^--?[A-Za-z]/.test(arg);

function respellFlags(args: string[], warn: (message: string) => void): string[] {
  const rest = [...args], ours: string[] = [];
  for (let arg; (arg = rest.shift()) !== undefined;) {
    // cdec has its flags in this form too.
    if (arg.startsWith("--forest_output=")) {
      rest.unshift("--forest_output", arg.slice(arg.indexOf("=") + 1));
      continue;
    }
    // Moses's -feature is another thing than ours.
    const setting = isFlag(arg) && arg !== "--feature" ? findSetting(arg) : undefined;
    if (!setting) {
      // Left alone, -feature-add would be read as -f with the value "eature-add".
      if (/^-[a-z][a-z-]+$/.test(arg)) throw new UsageError(`${arg} is not supported`);
      ours.push(arg);
      continue;
    }
    const end = rest.findIndex(isFlag), values = rest.splice(0, end < 0 ? rest.length : end);
    if (setting.use === "flag") {
      // Our own spelling keeps commander's reading, and its messages.
      const isOurs = arg === `--${setting.flag}` &&
        !/^(n-best-list|output-search-graph-hypergraph|forest_output)$/.test(setting.flag) &&
        values[0] !== "all";
      ours.push(...isOurs ? [arg, ...values] : ourFlags(setting, values));
    } else if (setting.use === "ignored") warn(`${arg} is ignored`);
    else if (setting.use === "fixed") {
      if (!setting.values.test(values.join(" "))) {
        throw new UsageError(`${arg} ${values.join(" ")}: ${setting.reason}`);
      }
      ours.push(...inputFormatFlags(setting.name, values[0]));
    } else if (setting.name === "weight-file") {
      ours.push(...ourFlags({ use: "flag", flag: "weights" }, values), "--section=weight-file");
    } else if (/^(feature|weight|mapping|resources)$/.test(setting.name)) {
      throw new UsageError(`${arg} is not supported as a flag; edit the section in moses.ini`);
    } else ours.push(`--section=${[setting.name, ...values].join(" ")}`);
  }
  return ours;
}

/** The flags that a moses.ini or a cdec.ini gives. Whatever is wrong with the file is left to its reader. */
async function flagsInFile(file: string | undefined): Promise<string[]> {
  const isFile = file && await Deno.stat(file).then(({ isFile }) => isFile, () => false);
  const lines = isFile ? await readLines(file).catch(() => []) : [];
  const forests = lines.map((line) => /^\s*forest_output\s*=\s*([^#]*[^#\s])/.exec(line)?.[1]).find(
    Boolean,
  );
  if (forests) return graphFlags(forests, "cdec");
  return splitSections(lines, file!).flatMap(({ header, lines }) => {
    const setting = findSetting(header?.text ?? "");
    if (setting?.use === "fixed") return inputFormatFlags(setting.name, lines[0]?.text);
    if (setting?.use !== "flag" || setting.isKept || setting.flag === "config") return [];
    try {
      return ourFlags(setting, lines.map(({ text }) => text));
    } catch (error) {
      throw error instanceof UsageError ? new InputError(error.message, header!.at) : error;
    }
  });
}

/** The arguments of `translate`, after those of its moses.ini, which they override. */
export async function withMosesFlags(
  args: string[],
  warn: (message: string) => void,
): Promise<string[]> {
  const ours = respellFlags(args, warn),
    at = ours.findLastIndex((arg) => /^--config(=|$)/.test(arg));
  const config = at < 0 ? undefined : ours[at].slice("--config=".length) || ours[at + 1];
  return [...await flagsInFile(config), ...ours];
}
