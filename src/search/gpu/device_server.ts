// The program of the device's process: it answers the frames of its standard input until that ends.
import { causeOf } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { encodeFrame, type Frame, type FromDevice, readFrame, type ToDevice } from "./frames.ts";
import { LocalDevice } from "./local_device.ts";

function receive(): Promise<Frame<ToDevice> | undefined> {
  return readFrame<ToDevice>((into) => Deno.stdin.readSync(into));
}

function send(head: FromDevice, arrays: Int32Array[] = []): void {
  for (const bytes of encodeFrame({ head, arrays })) {
    for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
  }
}

/** A function of its own, so that the model's arrays can be collected afterwards. */
async function open(): Promise<LocalDevice | undefined> {
  const frame = await receive();
  if (!frame || !("settings" in frame.head)) return undefined;
  return await LocalDevice.open({ settings: frame.head.settings, arrays: frame.arrays });
}

try {
  const device = await open(), opened = threadSeconds();
  send({ name: device?.name });
  for (let frame; device && (frame = await receive()) && "work" in frame.head;) {
    const answers = await device.answer(frame.head.work, frame.arrays);
    send({ totals: { ...device.totals, hostSeconds: threadSeconds() - opened } }, answers);
  }
} catch (error) {
  send({ error: causeOf(error) });
}
