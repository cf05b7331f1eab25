import { createRequire } from "node:module";

export const { Parser } = createRequire(import.meta.url)("htmlparser2");
