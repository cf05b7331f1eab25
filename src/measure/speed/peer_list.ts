import { InputError } from "../../text/input_error.ts";
import { readLines } from "../../text/lines.ts";

/** Another decoder, as the user describes it. */
export interface Peer {
  name: string;
  /** For `sh`, with `{pop}`, `{threads}`, `{input}` and `{scores}` to be filled in. */
  command: string;
  /** Instead of those of the sweep. */
  popLimits?: number[];
  /** Whether to trust the printed total, or weigh the printed feature values. */
  scores?: "total" | "features";
  /** Added to each sentence's score. */
  offset?: number;
}

const isText = (value: unknown) => typeof value === "string" && value.trim() !== "";
const isPopLimit = (value: unknown) => Number.isInteger(value) && Number(value) > 0;

const FIELDS = new Map<string, [need: string, holds: (value: unknown) => boolean]>([
  ["name", ["text", isText]],
  ["command", ["text", isText]],
  ["popLimits", [
    "a list of positive whole numbers",
    (value) => Array.isArray(value) && value.length > 0 && value.every(isPopLimit),
  ]],
  ["scores", ['"total" or "features"', (value) => value === "total" || value === "features"]],
  ["offset", ["a number", Number.isFinite]],
]);

function checkPeer(entry: unknown, index: number, file: string): Peer {
  const fields = { name: undefined, command: undefined, ...Object(entry) };
  for (const [key, value] of Object.entries(fields)) {
    const [need, holds] = FIELDS.get(key) ?? [];
    if (holds?.(value)) continue;
    const cause = need ? `must be ${need}` : `is not one of ${[...FIELDS.keys()].join(", ")}`;
    throw new InputError(`peer ${index + 1}: "${key}" ${cause}`, { file });
  }
  return fields;
}

export async function readPeers(file: string): Promise<Peer[]> {
  const text = (await readLines(file)).join("\n");
  let stored;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw new InputError(`is not JSON: ${(error as Error).message}`, { file });
  }
  if (stored?.version !== 1 || !Array.isArray(stored.peers)) {
    throw new InputError('expected {"version": 1, "peers": [...]}', { file });
  }
  return stored.peers.map((entry: unknown, index: number) => checkPeer(entry, index, file));
}
