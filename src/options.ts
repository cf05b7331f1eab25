/**
 * Options that a command and the library share. One table of `OptionSpec`s, keyed in camel case, gives
 * the command's flags and help, the library's types, and through `takeOptions` the checks of both.
 */
import { fileURLToPath } from "node:url";

/** The command line prints its message alone and exits with 2. */
export class UsageError extends RangeError {}

export interface Kind<Given, Taken = Given> {
  /** The value's name in the help, as `<n>`. A switch has none. */
  shape?: string;
  choices?: readonly string[];
  /** Completes "It must be". */
  demand: string;
  /** The value that a flag's text stands for, unchecked. */
  read(text: string): unknown;
  /** Nothing if the value is not of this kind. */
  take(value: Given): Taken | undefined;
}

export interface OptionSpec {
  kind: Kind<never, unknown>;
  help: string;
  /** The heading over it in the help. */
  group?: string;
  isRequired?: true;
  default?: unknown;
  /** What the help says of the default, where `default` is absent or would not tell. */
  usually?: string;
  /** The forms of a switch: `--name`, `--no-name` or both. */
  forms?: readonly ("on" | "off")[];
  needs?: readonly string[];
  excludes?: readonly string[];
}

export type OptionTable = Record<string, OptionSpec>;

type KeysWith<Table, Mark> = { [K in keyof Table]: Table[K] extends Mark ? K : never }[keyof Table];
type Only<All, Keys extends keyof All> = Pick<All, Keys> & Partial<Omit<All, Keys>>;

export type Given<Table extends OptionTable> = Only<
  { [K in keyof Table]: Parameters<Table[K]["kind"]["take"]>[0] },
  KeysWith<Table, { isRequired: true }>
>;

export type Taken<Table extends OptionTable> = Only<
  { [K in keyof Table]: NonNullable<ReturnType<Table[K]["kind"]["take"]>> },
  KeysWith<Table, { isRequired: true } | { default: unknown }>
>;

/** How a message names an option: as a flag, or as the library's key. */
export type Spell = (key: string) => string;

export const asKey: Spell = (key) => key;
export const asFlag: Spell = (key) => `--${key.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;

export function refuseUnknown(given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new UsageError(`there is no option ${unknown}; the options are ${known.join(", ")}`);
}

export function take<Value, Result>(kind: Kind<Value, Result>, value: Value, name: string): Result {
  const taken = kind.take(value);
  if (taken !== undefined) return taken;
  throw new UsageError(`${name} must be ${kind.demand}, not ${JSON.stringify(value)}`);
}

/** Checks the options, and adds the defaults. */
export function takeOptions<Table extends OptionTable>(
  table: Table,
  given: Given<Table>,
  spell: Spell = asKey,
): Taken<Table> {
  refuseUnknown(given, Object.keys(table));
  const values: Record<string, unknown> = given, taken: Record<string, unknown> = {};
  const isOn = (key: string): boolean =>
    values[key] !== undefined && (values[key] !== false || table[key].forms !== undefined);
  for (const [key, spec] of Object.entries(table)) {
    if (values[key] === undefined) {
      if (spec.isRequired) throw new UsageError(`${spell(key)} is required`);
      if ("default" in spec) taken[key] = spec.default;
      continue;
    }
    taken[key] = take(spec.kind, values[key] as never, spell(key));
    if (!isOn(key)) continue;
    const lacking = spec.needs?.find((other) => !isOn(other)), clash = spec.excludes?.find(isOn);
    if (lacking) throw new UsageError(`${spell(key)} needs ${spell(lacking)}`);
    if (clash) throw new UsageError(`${spell(key)} cannot be used with ${spell(clash)}`);
  }
  return taken as Taken<Table>;
}

/** Those of the options that belong to a table. */
export function pick<Table extends OptionTable>(all: Taken<Table>, table: Table): Taken<Table> {
  return Object.fromEntries(Object.entries(all).filter(([key]) => key in table)) as Taken<Table>;
}

export function inGroup<const Table extends OptionTable>(group: string, table: Table): Table {
  const specs = Object.entries(table).map(([key, spec]) => [key, { group, ...spec }]);
  return Object.fromEntries(specs);
}

/** A file's name, or its `file:` URL. */
export type Path = string | URL;

export const SWITCH: Kind<boolean> = {
  demand: "true or false",
  read: () => true,
  take: (value) => typeof value === "boolean" ? value : undefined,
};

export function text(shape: string): Kind<string> {
  const take = (value: string) => typeof value === "string" ? value : undefined;
  return { shape: `<${shape}>`, demand: "a string", read: (text) => text, take };
}

export const FILE: Kind<Path, string> = {
  ...text("file"),
  demand: "a path or a file: URL",
  take(path) {
    if (typeof path === "string" && !path.startsWith("file://")) return path;
    const url = URL.parse(String(path));
    return url?.protocol === "file:" ? fileURLToPath(url) : undefined;
  },
};

export const FOLDER: Kind<Path, string> = { ...FILE, shape: "<folder>" };

export function wholeNumber(least: number, most: number = 2 ** 31 - 1): Kind<number> {
  return {
    shape: "<n>",
    demand: `a whole number from ${least} to ${most}`,
    read: (text) => /^\d+$/.test(text) ? Number(text) : text,
    take: (value) => Number.isInteger(value) && value >= least && value <= most ? value : undefined,
  };
}

export function numberWhere(demand: string, holds: (value: number) => boolean): Kind<number> {
  return {
    shape: "<x>",
    demand,
    read: (text) => text.trim() === "" ? text : Number(text),
    take: (value) => Number.isFinite(value) && holds(value) ? value : undefined,
  };
}

export function numberBetween(least: number, most: number): Kind<number> {
  return numberWhere(`a number from ${least} to ${most}`, (x) => x >= least && x <= most);
}

export function oneOf<const Name extends string>(choices: readonly Name[]): Kind<Name> {
  const take = (value: Name) => choices.includes(value) ? value : undefined;
  return { ...text("name"), choices, demand: `one of ${choices.join(", ")}`, take };
}

export function orWord<Value, const Word extends string>(
  kind: Kind<Value>,
  word: Word,
): Kind<Value | Word> {
  return {
    shape: kind.shape,
    demand: `${kind.demand}, or "${word}"`,
    read: (text) => text === word ? word : kind.read(text),
    take: (value) => value === word ? word : kind.take(value as Value),
  };
}

/** A flag takes several of these, or may be repeated. */
export function several<Value, Result>(
  kind: Kind<Value, Result>,
): Kind<Value | readonly Value[], Result[]> {
  return {
    shape: kind.shape!.replace(">", "s...>"),
    demand: `one or more of: ${kind.demand}`,
    read: (text) => [kind.read(text)],
    take(given) {
      const items = ((Array.isArray(given) ? given : [given]) as Value[]).map(kind.take);
      return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
    },
  };
}

/** A flag takes these in one argument, with commas. */
export function listOf<Value>(
  kind: Kind<Value>,
  demand: string = `a list with commas, each ${kind.demand}`,
  holds: (items: Value[]) => boolean = () => true,
): Kind<readonly Value[], Value[]> {
  return {
    shape: "<list>",
    demand,
    read: (text) => text.trim().split(/\s*,\s*|\s+/).map(kind.read),
    take(given) {
      const items = Array.isArray(given) ? several(kind).take(given) : undefined;
      return items && holds(items) ? items : undefined;
    },
  };
}

/** The result has the order of `names`, and no repeats. */
export function someOf<const Name extends string>(
  names: readonly Name[],
): Kind<readonly Name[], Name[]> {
  const list = listOf(oneOf(names), `one or more of ${names.join(",")}`);
  return { ...list, take: (given) => list.take(given) && names.filter((n) => given.includes(n)) };
}

export const ENCODING = {
  kind: text("name"),
  help: "the text's encoding, if it is not UTF-8 or marked UTF-16",
} as const satisfies OptionSpec;
