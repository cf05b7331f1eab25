// saxes is CommonJS, which an import map cannot point at.
import { createRequire } from "node:module";

export const { SaxesParser } = createRequire(import.meta.url)("saxes");
