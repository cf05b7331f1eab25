import { createRequire } from "node:module";

export const { diffArrays } = createRequire(import.meta.url)("diff");
