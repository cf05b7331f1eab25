/** A thread that translates the lines it is sent, on the CPU or with the GPU. */
import type { GpuStats } from "../score/gpu_round.ts";
import { Decoder } from "./decoder.ts";
import type { FromWorker, ToWorker } from "./messages.ts";
import { refusal, type Translation } from "./translation.ts";
import { causeOf } from "../text/input_error.ts";

/** A slow batch reports what it has this often, so that no line waits long for its neighbours. */
const REPORT_EVERY_MS = 25;

const scope = self as unknown as {
  postMessage(message: FromWorker): void;
  onmessage(event: MessageEvent<ToWorker>): void;
};

type Start = Extract<ToWorker, { type: "start" }>;
type LineHandler = (ids: number[], lines: string[]) => void;

class Outbox {
  #ids: number[] = [];
  #translations: Translation[] = [];

  constructor(readonly gpu?: GpuStats) {}

  /** Returns how many are waiting. */
  add(id: number, translation: Translation): number {
    this.#ids.push(id);
    return this.#translations.push(translation);
  }

  send(): void {
    if (this.#ids.length === 0) return;
    const [ids, translations] = [this.#ids.splice(0), this.#translations.splice(0)];
    scope.postMessage({ type: "done", ids, translations, gpu: this.gpu });
  }
}

function startOnCpu({ model, options }: Start): LineHandler {
  const outbox = new Outbox();
  let decoder = new Decoder(model, options);
  return (ids, lines) => {
    let lastReport = performance.now();
    lines.forEach((line, i) => {
      try {
        outbox.add(ids[i], decoder.translate(line));
      } catch (error) {
        outbox.add(ids[i], refusal(causeOf(error)));
        decoder = new Decoder(model, options);
      }
      if (performance.now() - lastReport < REPORT_EVERY_MS) return;
      outbox.send();
      lastReport = performance.now();
    });
    outbox.send();
  };
}

async function startOnGpu({ kind, model, options }: Start): Promise<LineHandler | undefined> {
  const { findAdapter, openKernel, requireAdapter } = await import("../score/gpu.ts");
  const { GpuDecoder } = await import("./gpu_decoder.ts");
  const adapter = await (kind === "gpu" ? requireAdapter() : findAdapter());
  if (!adapter || (kind === "hardware-gpu" && adapter.info.isFallbackAdapter)) return undefined;
  const kernel = await openKernel(adapter, model), outbox = new Outbox(kernel.stats);
  const warn = (message: string): void => scope.postMessage({ type: "warning", message });
  const decoder = new GpuDecoder(new Decoder(model, options), kernel, warn);
  return (ids, lines) =>
    lines.forEach(async (line, i) => {
      const translation = await decoder.translate(line).catch((error) => refusal(causeOf(error)));
      if (outbox.add(ids[i], translation) === 1) setTimeout(() => outbox.send());
    });
}

let handleLines: LineHandler | undefined;

scope.onmessage = async ({ data }) => {
  if (data.type === "lines") return handleLines!(data.ids, data.lines);
  try {
    handleLines = data.kind === "cpu" ? startOnCpu(data) : await startOnGpu(data);
    scope.postMessage({ type: handleLines ? "ready" : "declined" });
  } catch (error) {
    scope.postMessage({ type: "declined", cause: causeOf(error) });
  }
};
