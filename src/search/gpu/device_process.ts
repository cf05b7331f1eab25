/**
 * A device in a process of its own. Deno panics when a driver resets, and a driver may crash while it
 * shuts down; neither can then take the translations with it.
 */
import { InputError } from "../../text/input_error.ts";
import type { DeviceModel } from "./device_model.ts";
import { encodeFrame, type Frame, type FromDevice, readFrame, type ToDevice } from "./frames.ts";
import type { Device, DeviceTotals, RequestKind } from "./requests.ts";

/** One write moves at most this much, since Deno copies it first. */
const CHUNK_SIZE = 2 ** 22;

export function canStartDeviceProcess(): boolean {
  return !Deno.build.standalone &&
    Deno.permissions.querySync({ name: "run", command: Deno.execPath() }).state === "granted";
}

export class DeviceProcess implements Device {
  name = "";
  totals: DeviceTotals = { readBacks: 0, bytes: 0, hostSeconds: 0 };
  readonly #child = new Deno.Command(Deno.execPath(), {
    args: [
      ...[
        "run",
        "--quiet",
        "--no-config",
        "--no-prompt",
        "--allow-read",
        "--allow-env=XDG_RUNTIME_DIR",
      ],
      import.meta.resolve("./device_server.ts"),
    ],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  readonly #input = this.#child.stdin.getWriter();
  readonly #output = this.#child.stdout.getReader();
  readonly #complaints = new Response(this.#child.stderr).text();
  #unread: Uint8Array = new Uint8Array(0);

  /** Whether there is an adapter worth using. Either way, the caller closes the process. */
  async open({ settings, arrays }: DeviceModel): Promise<boolean> {
    const { name } = (await this.#ask({ head: { settings }, arrays })).head;
    this.name = name ?? "";
    return name !== undefined;
  }

  async answer(work: RequestKind, records: Int32Array[]): Promise<Int32Array[]> {
    const { head, arrays } = await this.#ask({ head: { work }, arrays: records });
    this.totals = head.totals!;
    return arrays;
  }

  close(): void {
    try {
      this.#child.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
    this.#input.abort().catch(() => {});
    this.#output.cancel().catch(() => {});
  }

  async #ask(question: Frame<ToDevice>): Promise<Frame<FromDevice>> {
    // If the process has died, how it ended says more than the broken pipe.
    await this.#send(question).catch(() => {});
    const reply = await readFrame<FromDevice>((into) => this.#read(into));
    if (!reply) throw new Error(await this.#causeOfDeath());
    if (reply.head.error !== undefined) throw new InputError(reply.head.error);
    return reply;
  }

  async #send(frame: Frame<ToDevice>): Promise<void> {
    for (const bytes of encodeFrame(frame)) {
      for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
        await this.#input.write(bytes.subarray(at, at + CHUNK_SIZE));
      }
    }
  }

  async #read(into: Uint8Array): Promise<number> {
    if (this.#unread.length === 0) this.#unread = (await this.#output.read()).value ?? this.#unread;
    const taken = this.#unread.subarray(0, into.length);
    into.set(taken);
    this.#unread = this.#unread.subarray(taken.length);
    return taken.length;
  }

  async #causeOfDeath(): Promise<string> {
    const { code, signal } = await this.#child.status;
    const panic = /panicked at .*\n(.+)/.exec(await this.#complaints)?.[1];
    return panic ?? `the device's process ended with ${signal ?? `status ${code}`}`;
  }
}
