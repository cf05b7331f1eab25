import { gunzipSync } from "node:zlib";
import { InputError, type Location } from "../../text/input_error.ts";

/** A line `key ||| value` of one of taco's files. */
export interface TacoRecord {
  key: string;
  value: string;
  at: Location;
}

/** The format has no room for a key with `#` first or `|||` in it. */
export function canBeKey(word: string): boolean {
  return !/^#|\|\|\||\|$/.test(word);
}

/** The lines of a file that a model keeps whole. */
export function resourceLines(resource: Uint8Array, file: string): string[] {
  try {
    const bytes = resource[0] === 0x1f && resource[1] === 0x8b ? gunzipSync(resource) : resource;
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).split("\n");
  } catch {
    throw new InputError("is damaged or not UTF-8 text; save it as UTF-8", { file });
  }
}

/** The records of a file, without its blank lines and comments. `shape` describes one for errors. */
export function* records(
  lines: Iterable<string>,
  file: string,
  shape: string,
): Generator<TacoRecord> {
  let line = 0;
  for (const text of lines) {
    const at = { file, line: ++line };
    if (/^\s*(#|$)/.test(text)) continue;
    const bar = text.indexOf("|||");
    const key = text.slice(0, Math.max(bar, 0)).trim(), value = text.slice(bar + 3).trim();
    if (!key || !value) throw new InputError(`expected "${shape}"`, at);
    yield { key, value, at };
  }
}
