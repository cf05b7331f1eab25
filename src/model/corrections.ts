/**
 * The corrections of a model folder. Their file is a log with a JSON record a line, which only grows:
 * first its version, then pairs and the undoing of pairs. It holds raw text and nothing of the model,
 * so it outlasts a retraining.
 */
import { dirname, join } from "node:path";
import { fileError, writeAll } from "../text/files.ts";
import { InputError, type Location, type Warn } from "../text/input_error.ts";

export const CORRECTIONS_FILE = "corrections.jsonl";
const VERSION = 1, HEADER = { chartloom: "corrections", version: VERSION };
const MOST_CHARACTERS = 10_000;
const NEWLINE = 10;

/** One line of raw text, and its approved translation. */
export interface Correction {
  source: string;
  target: string;
}

export interface StoredCorrection extends Correction {
  /** From 1, and never used again. */
  id: number;
  /** When it was added, as in ISO 8601. */
  time: string;
}

type LogRecord = typeof HEADER | StoredCorrection | { undo: number[] };

/** Why a pair cannot be a correction, if it cannot. */
export function faultOf(pair: Correction): string | undefined {
  for (const side of ["source", "target"] as const) {
    const text = pair[side];
    if (typeof text !== "string" || text.trim() === "") return `the ${side} has no text`;
    if (/[\n\r]/.test(text)) return `the ${side} has a line break`;
    if (text.length > MOST_CHARACTERS) {
      return `the ${side} has ${text.length} characters, and the limit is ${MOST_CHARACTERS}`;
    }
  }
}

function parseRecord(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** What a file says. */
class Log {
  /** Those that were undone too. */
  readonly all = new Map<number, StoredCorrection>();
  readonly undone = new Set<number>();
  hasHeader = false;
  lastId = 0;
  /** The bytes that hold whole records. A writer that was killed may have left part of one more. */
  length: number;
  lacksNewline: boolean;

  constructor(bytes: Uint8Array, file: string) {
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    // No beginning of a record is JSON, so this one was only left open by an editor.
    this.lacksNewline = parseRecord(new TextDecoder().decode(bytes.subarray(end))) !== undefined;
    this.length = this.lacksNewline ? bytes.length : end;
    let text: string;
    try {
      text = new TextDecoder("utf-8", { fatal: true }).decode(bytes.subarray(0, this.length));
    } catch {
      throw new InputError("is not UTF-8", { file });
    }
    text.split("\n").forEach((line, at) => {
      if (line.trim()) this.take(this.#checked(Object(parseRecord(line)), { file, line: at + 1 }));
    });
  }

  get corrections(): StoredCorrection[] {
    return [...this.all.values()].filter(({ id }) => !this.undone.has(id));
  }

  take(record: LogRecord): void {
    if (!this.hasHeader) this.hasHeader = true;
    else if ("undo" in record) record.undo.forEach((id) => this.undone.add(id));
    else if ("id" in record) {
      this.all.set(record.id, record);
      this.lastId = record.id;
    }
  }

  #checked(record: Record<string, unknown>, at: Location): LogRecord {
    const { chartloom, version, undo, id, time, source, target } = record;
    if (!this.hasHeader) {
      if (chartloom !== HEADER.chartloom) throw new InputError("is not a file of corrections", at);
      if (version === VERSION) return HEADER;
      throw new InputError(`has version ${version}, and this Chartloom reads ${VERSION}`, at);
    }
    if (Array.isArray(undo) && undo.every(Number.isInteger)) return { undo };
    const pair = { id, time, source, target } as StoredCorrection;
    const fault = !Number.isSafeInteger(id) || typeof time !== "string"
      ? "the record is damaged"
      : pair.id <= this.lastId
      ? `the number ${id} is out of order`
      : faultOf(pair);
    if (fault) throw new InputError(`${fault}; mend or delete this line`, at);
    return pair;
  }
}

/** Oldest first, without those that were undone. A folder without the file has none. */
export async function readCorrections(folder: string, warn?: Warn): Promise<StoredCorrection[]> {
  const file = join(folder, CORRECTIONS_FILE);
  const bytes = await Deno.readFile(file).catch((error) => {
    if (error instanceof Deno.errors.NotFound) return new Uint8Array();
    throw fileError(error, file);
  });
  const log = new Log(bytes, file);
  if (log.length < bytes.length) warn?.(`${file}: the last record is unfinished, and is left out`);
  return log.corrections;
}

function stampOf({ ino, size, mtime }: Deno.FileInfo): string {
  return `${ino} ${size} ${mtime?.getTime()}`;
}

/** Makes a new file's name as durable as its bytes, where folders can be synced. */
async function syncFolder(folder: string): Promise<void> {
  using file = await Deno.open(folder).catch(() => undefined);
  await file?.sync().catch(() => {});
}

/**
 * Changes the corrections of a folder. Calls may overlap, also with those of other processes. Each
 * change is on the disk before it resolves.
 */
export class CorrectionFile {
  readonly path: string;
  #log: Log;
  /** Of the file as `#log` has it. */
  #stamp?: string;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(folder: string) {
    this.path = join(folder, CORRECTIONS_FILE);
    this.#log = new Log(new Uint8Array(), this.path);
  }

  /** Fails unless the file can be written. */
  static async open(folder: string): Promise<CorrectionFile> {
    const opened = new CorrectionFile(folder);
    await opened.refresh();
    return opened;
  }

  /** Oldest first, as of the last call. */
  get corrections(): StoredCorrection[] {
    return this.#log.corrections;
  }

  /** Takes in what other processes have written. */
  async refresh(): Promise<void> {
    await this.#append(() => []);
  }

  /** Stores the last pair of each source, unless that is in force already, and returns those. */
  add(pairs: readonly Correction[]): Promise<StoredCorrection[]> {
    const fault = pairs.map(faultOf).find(Boolean);
    if (fault) return Promise.reject(new InputError(fault));
    return this.#append(({ corrections }) => {
      const targets = new Map(corrections.map(({ source, target }) => [source, target]));
      const last = new Map(pairs.map(({ source }, at) => [source, at]));
      return this.#numbered(
        pairs.filter(({ source, target }, at) =>
          last.get(source) === at && targets.get(source) !== target
        ),
      );
    });
  }

  /** Adds those that the file has never held, so that nothing comes back that was undone in it. */
  async merge(pairs: readonly Correction[]): Promise<void> {
    const keyOf = ({ source, target }: Correction): string => `${source}\n${target}`;
    await this.#append(({ all }) => {
      const held = new Set(all.values().map(keyOf));
      return this.#numbered(pairs.filter((pair) => !held.has(keyOf(pair))));
    });
  }

  async undo(ids: readonly number[]): Promise<void> {
    await this.#append(({ all, undone }) => {
      const unknown = ids.find((id) => !all.has(id) || undone.has(id));
      if (unknown === undefined) return ids.length > 0 ? [{ undo: [...ids] }] : [];
      throw new InputError(`has no correction ${unknown}`, { file: this.path });
    });
  }

  #numbered(pairs: readonly Correction[]): StoredCorrection[] {
    const time = new Date().toISOString().replace(/\.\d+/, ""), first = this.#log.lastId + 1;
    return pairs.map(({ source, target }, at) => ({ id: first + at, time, source, target }));
  }

  /** `decide` sees the file as it is, and no other writer comes between. */
  #append<R extends LogRecord>(decide: (log: Log) => R[]): Promise<R[]> {
    const done = this.#turn.then(async () => {
      using file = await Deno.open(this.path, { read: true, write: true, create: true });
      // Some network file systems have no locks.
      await file.lock(true).catch(() => {});
      const stamp = stampOf(await file.stat());
      if (stamp !== this.#stamp) this.#log = new Log(await Deno.readFile(this.path), this.path);
      this.#stamp = stamp;
      const records = decide(this.#log);
      if (records.length > 0) await this.#write(file, records);
      return records;
    }).catch((error) => Promise.reject(fileError(error, this.path)));
    this.#turn = done.catch(() => {});
    return done;
  }

  async #write(file: Deno.FsFile, added: LogRecord[]): Promise<void> {
    const log = this.#log, records = log.hasHeader ? added : [HEADER, ...added];
    const lines = records.map((record) => `${JSON.stringify(record)}\n`);
    const bytes = new TextEncoder().encode((log.lacksNewline ? "\n" : "") + lines.join(""));
    this.#stamp = undefined;
    try {
      await file.truncate(log.length);
      await file.seek(log.length, Deno.SeekMode.Start);
      await writeAll(file, bytes);
      await file.syncData();
    } catch (error) {
      await file.truncate(log.length).catch(() => {});
      throw error;
    }
    if (!log.hasHeader) await syncFolder(dirname(this.path));
    for (const record of records) log.take(record);
    log.length += bytes.length;
    log.lacksNewline = false;
    this.#stamp = stampOf(await file.stat());
  }
}
