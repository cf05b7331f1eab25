/** Where `translate` writes its search graphs. */
import { join } from "node:path";
import { FILE, oneOf, type Taken } from "../options.ts";
import { fileError } from "../text/files.ts";
import type { Format } from "../translate/translation.ts";
import { openOutput, type Output } from "./output.ts";

/** With an ending, each line has a file of its own. */
const GRAPH_FORMATS = {
  "moses": ["search-graph"],
  "hypergraph": ["hypergraph", "txt"],
  "hypergraph-gz": ["hypergraph", "gz"],
  "cdec": ["forest", "bin.gz"],
} as const;

export const GRAPH_OPTIONS = {
  searchGraph: {
    kind: { ...FILE, shape: "<path>" },
    help: "write all that the search found to this file, or but for moses to this folder",
  },
  searchGraphFormat: {
    kind: oneOf(Object.keys(GRAPH_FORMATS) as (keyof typeof GRAPH_FORMATS)[]),
    help: "whose format it has",
    usually: "moses",
    needs: ["searchGraph"],
  },
} as const;

export async function openGraphOutput(
  { searchGraph: path, searchGraphFormat = "moses" }: Taken<typeof GRAPH_OPTIONS>,
): Promise<Output & { format: Format } | undefined> {
  if (path === undefined) return undefined;
  const [format, ending] = GRAPH_FORMATS[searchGraphFormat];
  if (!ending) return { ...openOutput(path), format };
  await Deno.mkdir(path, { recursive: true })
    .catch((error) => Promise.reject(fileError(error, path)));
  const { gzipSync } = await import("node:zlib");
  let id = 0;
  return {
    format,
    write(graph) {
      const name = `${id++}.${ending}`;
      if (graph.length === 0) return;
      using file = openOutput(join(path, name));
      file.write(ending.endsWith("gz") ? gzipSync(graph) : graph);
      file.commit();
    },
    commit() {},
    [Symbol.dispose]() {},
  };
}
