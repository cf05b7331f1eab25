/**
 * Translates a group of lines together: this thread parses and plans them, and a device searches.
 * No device is trusted, so a sample of every group is translated here as well.
 */
import { isDeepStrictEqual } from "node:util";
import type { Chart } from "../../search/chart.ts";
import { joinRecords, RequestKind } from "../../search/gpu/requests.ts";
import { Outcome } from "../../search/layout.ts";
import { causeOf } from "../../text/input_error.ts";
import type { Decoder } from "../decoder.ts";
import type { NeuralRequest, Steps } from "../sentence_search.ts";
import { refusal, type Translation } from "../translation.ts";

/** Asks the device, and takes over the records. It gives nothing if the device is gone. */
export type Ask = (work: RequestKind, records: Int32Array[]) => Promise<Int32Array[] | undefined>;

export interface GpuCounts {
  /** Scored on the device. */
  candidates: number;
  /** Searches that did not fit a working device, and that ran on the CPU. */
  overflows: number;
  /** Lines that were translated on both devices, and those of them that differed. */
  checks: number;
  differences: number;
}

export function noCounts(): GpuCounts {
  return { candidates: 0, overflows: 0, checks: 0, differences: 0 };
}

/** Its multiples spread evenly. */
const GOLDEN_RATIO = 1.618034;

interface Line {
  text: string;
  chart: Chart;
  steps: Steps<Translation>;
  /** Whether the device did what the line last paused for. */
  isSearched: boolean;
  /** Whether it ever did. */
  wasOnDevice?: boolean;
  request?: NeuralRequest;
  result?: Translation;
}

export class GpuDecoder {
  counts: GpuCounts = noCounts();
  readonly #spareCharts: Chart[] = [];
  #groups = 0;

  constructor(readonly decoder: Decoder, readonly ask: Ask) {}

  /** Calls may overlap. Each line holds a chart until its group is done. See `counts` before trusting them. */
  async translate(texts: string[]): Promise<Translation[]> {
    const lines = texts.map((text): Line => {
      const chart = this.#spareCharts.pop() ?? this.decoder.search.newChart(true);
      return { text, chart, steps: this.decoder.steps(text, chart), isSearched: false };
    });
    for (let open = lines; open.length > 0;) {
      open = await this.#searchOnDevice(open);
      if (open.length > 0) continue;
      open = lines.filter(({ request }) => request);
      if (open.length > 0) await this.#rescoreOnDevice(open);
    }
    this.#spareCharts.push(...lines.map(({ chart }) => chart));
    for (const line of this.#sampleOf(lines)) this.#check(line);
    return lines.map(({ result }) => result!);
  }

  /** Any line that was refused, and one more: at first one of middling effort, and then each rank in turn. */
  #sampleOf(lines: Line[]): Line[] {
    const ranked = lines.filter(({ wasOnDevice }) => wasOnDevice)
      .sort((a, b) => a.result!.candidates - b.result!.candidates);
    const chosen = Math.floor((0.5 + GOLDEN_RATIO * this.#groups++) % 1 * ranked.length);
    return ranked.filter(({ result }, rank) => rank === chosen || result!.error);
  }

  /** A translation has its score and its count of candidates, so a slip anywhere in its search shows. */
  #check({ text, result }: Line): void {
    let expected: Translation;
    try {
      expected = this.decoder.translate(text);
    } catch (error) {
      expected = refusal(causeOf(error));
    }
    this.counts.checks++;
    this.counts.differences += Number(!isDeepStrictEqual(result, expected));
  }

  /** Takes a line on to its next search. False if it is done, or waits for the network. */
  #advance(line: Line): boolean {
    line.wasOnDevice ||= line.isSearched;
    try {
      const step = line.steps.next(line.isSearched);
      if (step.done) line.result = step.value;
      else line.request = step.value ?? undefined;
    } catch (error) {
      line.result = refusal(causeOf(error));
    }
    return line.result === undefined && line.request === undefined;
  }

  async #rescoreOnDevice(lines: Line[]): Promise<void> {
    const records = lines.map(({ request }) => joinRecords(request!.records));
    const scores = await this.ask(RequestKind.Rescore, records);
    lines.forEach((line, i) => {
      line.isSearched = scores !== undefined && scores[i].length > 0;
      if (line.isSearched) line.request!.scores = scores![i];
      else if (scores) this.counts.overflows++;
      line.request = undefined;
    });
  }

  /** Returns the lines that waited for a search. */
  async #searchOnDevice(lines: Line[]): Promise<Line[]> {
    const open = lines.filter((line) => this.#advance(line));
    if (open.length === 0) return open;
    if (this.decoder.search.cpu.kernel.layout.hostModels > 0) {
      for (const line of open) line.isSearched = false;
      this.counts.overflows += open.length;
      return open;
    }
    const outcomes = await this.ask(RequestKind.Search, open.map(({ chart }) => chart.plan));
    open.forEach((line, i) => {
      line.isSearched = outcomes !== undefined && outcomes[i].length > 0;
      if (line.isSearched) {
        line.chart.outcome = outcomes![i];
        this.counts.candidates += line.chart.outcome[Outcome.Candidates];
      } else if (outcomes) this.counts.overflows++;
    });
    return open;
  }
}
