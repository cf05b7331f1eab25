/**
 * A device in a process of its own. Deno panics when a driver resets, waits for ever when one hangs, and a
 * driver may crash while it shuts down; none of that can then take the user's work with it.
 */
import { InputError } from "../../text/input_error.ts";
import { encodeFrame, type Frame, type FromDevice, readFrame, type ToDevice } from "./frames.ts";
import type { Device, DeviceTotals } from "./requests.ts";

/** One write moves at most this much, since Deno copies it first. */
const CHUNK_SIZE = 2 ** 22;
/** A request may take this long, and so many times more than its size and the pace so far suggest. */
const LEAST_SECONDS = 30, MOST_SLOWDOWN = 10;
/** For an integer of the first request, as a software adapter needs them. */
const FIRST_PACE = 1e-5;
/** Opening includes compiling, and an upload at no less than this many integers a second. */
const OPENING_SECONDS = 60, UPLOAD_RATE = 5e6;

export function canStartDeviceProcess(): boolean {
  return !Deno.build.standalone &&
    Deno.permissions.querySync({ name: "run", command: Deno.execPath() }).state === "granted";
}

/** Runs one of our files with no more permissions than a device needs. */
export function deviceCommand(program: string, options: Deno.CommandOptions = {}): Deno.Command {
  const permissions = ["--no-prompt", "--allow-read", "--allow-env=XDG_RUNTIME_DIR"];
  const args = ["run", "--quiet", "--no-config", ...permissions, program];
  return new Deno.Command(Deno.execPath(), { args, stdout: "piped", stderr: "piped", ...options });
}

const sizeOf = (arrays: Int32Array[]): number =>
  arrays.reduce((sum, { length }) => sum + length, 0);

export class DeviceProcess implements Device {
  name = "";
  notice?: string;
  totals: DeviceTotals = { readBacks: 0, bytes: 0, hostSeconds: 0 };
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<Uint8Array>;
  readonly #closing = new AbortController();
  readonly #complaints: Promise<unknown>;
  #complaint = "";
  #unread: Uint8Array = new Uint8Array(0);
  #sent: Promise<unknown> = Promise.resolve();
  #received: Promise<unknown> = Promise.resolve();
  /** The integers of the open requests, and by kind of work, those of the answered ones with their time. */
  #openSize = 0;
  readonly #paces = new Map<number, { size: number; seconds: number }>();

  /** `program` calls `serveDevice`. A `deadline` in seconds replaces the estimate for each request. */
  constructor(program: string, readonly deadline?: number) {
    const child = this.#child = deviceCommand(program, { stdin: "piped" }).spawn();
    this.#input = child.stdin.getWriter();
    this.#output = child.stdout.getReader();
    const write = (text: string): void => void (this.#complaint += text);
    this.#complaints = child.stderr.pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write }), { signal: this.#closing.signal }).catch(() => {});
  }

  /** Whether there is an adapter worth using. Either way, the caller closes the process. */
  async open({ settings, arrays }: { settings: object; arrays: Int32Array[] }): Promise<boolean> {
    const seconds = Math.max(OPENING_SECONDS + sizeOf(arrays) / UPLOAD_RATE, this.deadline ?? 0);
    const { name, notice } = (await this.#ask({ head: { settings }, arrays }, seconds)).head;
    this.name = name ?? "";
    this.notice = notice;
    return name !== undefined;
  }

  async answer(work: number, records: Int32Array[]): Promise<Int32Array[]> {
    const size = sizeOf(records), start = performance.now(), known = this.#paces.get(work);
    const expected = (this.#openSize += size) * (known ? known.seconds / known.size : FIRST_PACE);
    const seconds = this.deadline ?? LEAST_SECONDS + MOST_SLOWDOWN * expected;
    const { head, arrays } = await this.#ask({ head: { work }, arrays: records }, seconds);
    const pace = this.#paces.get(work) ?? { size: 0, seconds: 0 };
    pace.size += size;
    pace.seconds += (performance.now() - start) / 1000;
    this.#paces.set(work, pace);
    this.#openSize -= size;
    this.totals = head.totals!;
    return arrays;
  }

  /** It waits for nothing, since a process that hangs in its driver may never end. */
  close(): void {
    try {
      this.#child.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
    this.#child.unref();
    this.#closing.abort();
    this.#input.abort().catch(() => {});
    this.#output.cancel().catch(() => {});
  }

  async #ask(question: Frame<ToDevice>, seconds: number): Promise<Frame<FromDevice>> {
    // If the process has died, how it ended says more than the broken pipe.
    this.#sent = this.#sent.then(() => this.#send(question)).catch(() => {});
    const reply = this.#received.then(() => this.#receive());
    this.#received = reply;
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(
      () => late.reject(new Error(`it gave no answer for ${Math.round(seconds)} s`)),
      Math.min(1000 * seconds, 2 ** 31 - 1),
    );
    return await Promise.race([reply, late.promise]).finally(() => clearTimeout(timer));
  }

  async #send(frame: Frame<ToDevice>): Promise<void> {
    for (const bytes of encodeFrame(frame)) {
      for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
        await this.#input.write(bytes.subarray(at, at + CHUNK_SIZE));
      }
    }
  }

  async #receive(): Promise<Frame<FromDevice>> {
    const reply = await readFrame<FromDevice>((into) => this.#read(into));
    const { error, isRefusal } = reply?.head ?? {};
    if (error !== undefined) throw isRefusal ? new InputError(error) : new Error(error);
    if (reply) return reply;
    this.#closing.signal.throwIfAborted();
    const [{ code, signal }] = await Promise.all([this.#child.status, this.#complaints]);
    const panic = /panicked at .*\n(.+)/.exec(this.#complaint)?.[1];
    throw new Error(panic ?? `the device's process ended with ${signal ?? `status ${code}`}`);
  }

  async #read(into: Uint8Array): Promise<number> {
    if (this.#unread.length === 0) this.#unread = (await this.#output.read()).value ?? this.#unread;
    const taken = this.#unread.subarray(0, into.length);
    into.set(taken);
    this.#unread = this.#unread.subarray(taken.length);
    return taken.length;
  }
}
