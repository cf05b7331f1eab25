import { createRequire } from "node:module";

export const { decodeHTML, decodeHTMLAttribute, decodeHTMLStrict } = createRequire(import.meta.url)(
  "entities",
);
