// require() finds the right version wherever npm put it, which an import map cannot.
import { createRequire } from "node:module";

export const { Argument, Command, CommanderError, InvalidArgumentError, Option } = createRequire(
  import.meta.url,
)("commander");
