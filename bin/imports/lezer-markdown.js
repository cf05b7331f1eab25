import { createRequire } from "node:module";

export const { GFM, parser } = createRequire(import.meta.url)("@lezer/markdown");
