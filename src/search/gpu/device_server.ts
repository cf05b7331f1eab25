/** The other side of device_process.ts: it answers the frames of its standard input until that ends. */
import { causeOf, InputError } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { encodeFrame, type Frame, type FromDevice, readFrame, type ToDevice } from "./frames.ts";
import type { Device } from "./requests.ts";

type Open<Settings> = (
  held: { settings: Settings; arrays: Int32Array[] },
) => Promise<Device | undefined>;

/** Only the wait for a frame's start lets a read-back go on. The rest is on its way by then. */
function receive<Settings>(): Promise<Frame<ToDevice<Settings>> | undefined> {
  let reads = 0;
  return readFrame((into) => reads++ > 0 ? Deno.stdin.readSync(into) : Deno.stdin.read(into));
}

function send(head: FromDevice, arrays: Int32Array[] = []): void {
  for (const bytes of encodeFrame({ head, arrays })) {
    for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
  }
}

function fail(error: unknown): never {
  send({ error: causeOf(error), isRefusal: error instanceof InputError });
  Deno.exit(1);
}

/** A function of its own, so that the arrays can be collected afterwards. */
async function openFirst<Settings>(open: Open<Settings>): Promise<Device | undefined> {
  const frame = await receive<Settings>();
  if (!frame || !("settings" in frame.head)) return undefined;
  return await open({ settings: frame.head.settings, arrays: frame.arrays });
}

export async function serveDevice<Settings>(open: Open<Settings>): Promise<void> {
  const device = await openFirst(open).catch(fail), opened = threadSeconds();
  send({ name: device?.name, notice: device?.notice });
  let replied = Promise.resolve();
  for (let frame; device && (frame = await receive()) && "work" in frame.head;) {
    const answers = device.answer(frame.head.work, frame.arrays).catch(fail);
    replied = replied.then(async () => {
      const arrays = await answers;
      send({ totals: { ...device.totals, hostSeconds: threadSeconds() - opened } }, arrays);
    });
  }
}
