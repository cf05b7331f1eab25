import { createRequire } from "node:module";

export const { parseTree, printParseErrorCode } = createRequire(import.meta.url)("jsonc-parser");
