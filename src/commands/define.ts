/** Makes a command of an option table, so that all commands parse and describe their flags alike. */
import { Command, InvalidArgumentError, Option } from "commander";
import {
  asFlag,
  FILE,
  type Given,
  type OptionSpec,
  type OptionTable,
  type Taken,
  takeOptions,
} from "../options.ts";
import { warn } from "./report.ts";

const SHORT_FLAGS: Record<string, string> = {
  config: "-f",
  input: "-i",
  output: "-o",
  verbose: "-v",
};

function describe({ kind, help, isRequired, ...spec }: OptionSpec): string {
  const usually = spec.usually ?? spec.default?.toString();
  const notes = [
    kind.choices?.join("|"),
    usually && `default: ${usually}`,
    isRequired && "required",
  ]
    .filter(Boolean);
  return notes.length > 0 ? `${help} (${notes.join("; ")})` : help;
}

function flagsOf(key: string, spec: OptionSpec): Option[] {
  const { kind, group, forms = ["on"] } = spec;
  return forms.map((form, i) => {
    const name = form === "on" ? asFlag(key) : asFlag(key).replace("--", "--no-");
    const flags = [SHORT_FLAGS[key] && `${SHORT_FLAGS[key]},`, name, kind.shape].filter(Boolean);
    const option = new Option(flags.join(" "), i === 0 ? describe(spec) : "the opposite");
    if (group) option.helpGroup(`${group}:`);
    return !kind.shape ? option : option.argParser((text, earlier?: unknown) => {
      const value = kind.read(text);
      if (kind.take(value as never) === undefined) {
        throw new InvalidArgumentError(`It must be ${kind.demand}.`);
      }
      if (option.variadic) return [earlier ?? [], value].flat();
      if (kind.shape === FILE.shape && earlier !== undefined && earlier !== value) {
        warn(`${name} takes one file, so ${value} replaces ${earlier}`);
      }
      return value;
    });
  });
}

/** `run` gets the checked options with their defaults, the operands, and the options as given. */
export function defineCommand<Table extends OptionTable>(
  name: string,
  description: string,
  table: Table,
  run: (flags: Taken<Table>, operands: string[], given: Given<Table>) => Promise<void>,
): Command {
  const command = new Command(name).description(description);
  for (const [key, spec] of Object.entries(table)) {
    for (const option of flagsOf(key, spec)) command.addOption(option);
  }
  return command.action(() => {
    const given = Object.fromEntries(
      Object.entries(command.opts()).filter(([key]) => command.getOptionValueSource(key) === "cli"),
    ) as Given<Table>;
    return run(takeOptions(table, given, asFlag), command.args, given);
  });
}
