/** Moses's command line, as scripts such as mert-moses.pl write it, respelled as ours. */
import { UsageError } from "../../options.ts";

/** Flags that only change their name. */
const RENAMED = new Map([
  ["config", "config"],
  ["input-file", "input"],
  ["th", "threads"],
  ["cube-pruning-pop-limit", "pop-limit"],
  ["cbp", "pop-limit"],
  ["du", "drop-unknown"],
  ["mu", "mark-unknown"],
  ["xi", "xml-input"],
  ...[
    "threads",
    "verbose",
    "weight-overwrite",
    "show-weights",
    "drop-unknown",
    "mark-unknown",
    "alignment-output-file",
    "xml-input",
  ].map((name): [string, string] => [name, name]),
]);

/** Flags that are accepted with the values that describe what we do anyway. */
const SETTLED = new Map([["inputtype", /^[03]$/], ["search-algorithm", /^[356]$/]]);

export function respellMosesFlags(args: string[]): string[] {
  const rest = [...args], ours: string[] = [];
  for (let arg; (arg = rest.shift()) !== undefined;) {
    const name = /^--?([a-z][a-z-]+)$/.exec(arg)?.[1] ?? "";
    if (name === "n-best-list") {
      const [file, size] = rest.splice(0, 2);
      if (size === undefined) throw new UsageError(`${arg} takes a file and a size`);
      ours.push("--n-best-file", file, "--n-best", size);
      if (rest[0] === "distinct") ours.push(`--${rest.shift()}`);
    } else if (SETTLED.has(name)) {
      const value = rest.shift() ?? "";
      if (SETTLED.get(name)!.test(value)) continue;
      throw new UsageError(
        `${arg} ${value} is not supported: only chart models on text are`,
      );
    } else if (RENAMED.get(name) === "threads" && rest[0] === "all") rest.shift();
    else if (RENAMED.has(name)) ours.push(`--${RENAMED.get(name)}`);
    // Left alone, -feature-add would be read as -f with the value "eature-add".
    else if (name && arg[1] !== "-") throw new UsageError(`${arg} is not supported`);
    else ours.push(arg);
  }
  return ours;
}
