/** A thread that translates the lines it is sent, alone or with the pool's GPU. */
import { withCorrections } from "../../features/corrections/model.ts";
import { importModules } from "../../features/modules.ts";
import { cached } from "../../maps.ts";
import type { RequestKind } from "../../search/gpu/requests.ts";
import { causeOf } from "../../text/input_error.ts";
import { threadSeconds } from "../../thread_time.ts";
import { Decoder } from "../decoder.ts";
import type { DecoderOptions } from "../options.ts";
import { withPrinted } from "../output/formats.ts";
import { refusal, type Translation } from "../translation.ts";
import { GpuDecoder, noCounts } from "./gpu_decoder.ts";
import type { FromWorker, GpuReport, Lines, ToWorker } from "./messages.ts";

/** A slow batch reports what it has this often, so that no line waits long for its neighbours. */
const REPORT_EVERY_MS = 25;

const scope = self as unknown as {
  postMessage(message: FromWorker, transfer?: Transferable[]): void;
  onmessage(event: MessageEvent<ToWorker>): void;
};

function linesWhere({ ids, numbers, lines, overrides = [] }: Lines, hasOverrides: boolean): Lines {
  const isKept = (_: unknown, i: number): boolean => Boolean(overrides[i]) === hasOverrides;
  return {
    ids: ids.filter(isKept),
    numbers: numbers.filter(isKept),
    lines: lines.filter(isKept),
    overrides: overrides.filter(isKept),
  };
}

class Translator {
  #decoder: Decoder;
  /** For lines with options of their own. */
  readonly #others = new Map<string, Decoder>();
  #gpu?: GpuDecoder;
  #reportedSeconds = 0;
  #ids: number[] = [];
  #translations: Translation[] = [];
  readonly #requests = new Map<number, (records?: Int32Array[]) => void>();
  #nextRequest = 0;

  constructor(readonly start: Extract<ToWorker, { type: "start" }>) {
    this.#decoder = new Decoder(start.model, start.options);
  }

  translateHere({ ids, numbers, lines, overrides }: Lines): void {
    let lastReport = performance.now();
    lines.forEach((line, i) => {
      try {
        this.#add(ids[i], numbers[i], this.#decoderFor(overrides?.[i]).translate(line));
      } catch (error) {
        this.#add(ids[i], numbers[i], refusal(causeOf(error)));
        this.#decoder = new Decoder(this.start.model, this.start.options);
        this.#others.clear();
      }
      if (performance.now() - lastReport < REPORT_EVERY_MS) return;
      this.#report();
      lastReport = performance.now();
    });
    this.#report();
  }

  async translateOnGpu(batch: Lines): Promise<void> {
    const { ids, numbers, lines } = linesWhere(batch, false);
    this.translateHere(linesWhere(batch, true));
    if (!this.#gpu) this.#reportedSeconds = threadSeconds();
    this.#gpu ??= new GpuDecoder(this.#decoder, (work, records) => this.#ask(work, records));
    const translations = await this.#gpu.translate(lines);
    translations.forEach((translation, i) => this.#add(ids[i], numbers[i], translation));
    this.#report();
  }

  /** Decoders follow their model's list, so only a model that gains features needs new ones. */
  withCorrections({ kept, added }: Extract<ToWorker, { type: "corrections" }>): Translator {
    const { model, model: { corrections = [] } } = this.start;
    const next = withCorrections(model, corrections.slice(0, kept).concat(added));
    if (next.features !== model.features) return new Translator({ ...this.start, model: next });
    model.corrections = next.corrections;
    return this;
  }

  takeAnswer(request: number, records?: Int32Array[]): void {
    this.#requests.get(request)!(records);
    this.#requests.delete(request);
  }

  #decoderFor(overrides?: DecoderOptions): Decoder {
    if (!overrides) return this.#decoder;
    const { model, options } = this.start;
    return cached(
      this.#others,
      JSON.stringify(overrides),
      () => new Decoder(model, { ...options, ...overrides }),
    );
  }

  #ask(work: RequestKind, records: Int32Array[]): Promise<Int32Array[] | undefined> {
    const request = this.#nextRequest++;
    scope.postMessage(
      { type: "request", request, work, records },
      records.map(({ buffer }) => buffer as ArrayBuffer),
    );
    return new Promise((resolve) => this.#requests.set(request, resolve));
  }

  #add(id: number, number: number, translation: Translation): void {
    const { model, formats } = this.start;
    this.#translations.push(withPrinted(translation, number, model, formats));
    this.#ids.push(id);
  }

  #report(): void {
    if (this.#ids.length === 0) return;
    const [ids, translations] = [this.#ids.splice(0), this.#translations.splice(0)];
    const printed = translations.flatMap(({ printed }) => Object.values(printed ?? {}));
    const buffers = printed.map(({ buffer }) => buffer as ArrayBuffer);
    scope.postMessage({ type: "done", ids, translations, gpu: this.#takeGpuCounts() }, buffers);
  }

  #takeGpuCounts(): GpuReport | undefined {
    if (!this.#gpu) return undefined;
    const { counts } = this.#gpu, seconds = threadSeconds() - this.#reportedSeconds;
    const taken = { ...counts, seconds };
    this.#gpu.counts = noCounts();
    this.#reportedSeconds += seconds;
    return taken;
  }
}

let translator: Translator;

async function start(data: Extract<ToWorker, { type: "start" }>): Promise<void> {
  try {
    await importModules(data.model.modules);
    translator = new Translator(data);
    scope.postMessage({ type: "ready" });
  } catch (error) {
    scope.postMessage({ type: "declined", cause: causeOf(error) });
  }
}

scope.onmessage = ({ data }) => {
  try {
    if (data.type === "answer") translator.takeAnswer(data.request, data.records);
    else if (data.type === "corrections") translator = translator.withCorrections(data);
    else if (data.type !== "lines") start(data);
    else if (data.onGpu) translator.translateOnGpu(data);
    else translator.translateHere(data);
  } catch (error) {
    // Until the pool stops this worker, it must not answer lines from a state that is out of date.
    scope.onmessage = () => {};
    throw error;
  }
};
