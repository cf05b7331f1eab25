/**
 * Translates a group of lines together: this thread parses and plans them, and a device searches.
 */
import type { Chart } from "../../search/chart.ts";
import { joinRecords, RequestKind, splitRecords, UNANSWERED } from "../../search/gpu/requests.ts";
import { SearchInRounds } from "../../search/gpu/rounds.ts";
import { Outcome } from "../../search/layout.ts";
import { causeOf } from "../../text/input_error.ts";
import type { Decoder } from "../decoder.ts";
import type { NeuralRequest, Steps } from "../sentence_search.ts";
import { refusal, type Translation } from "../translation.ts";

/** Asks the device, and takes over the records. It gives nothing if the device is gone. */
export type Ask = (work: RequestKind, records: Int32Array) => Promise<Int32Array | undefined>;

export interface GpuCounts {
  /** Scored on the device. */
  candidates: number;
  /** Searches that a working device had no room for, and that ran on the CPU. */
  overflows: number;
}

interface Line {
  chart: Chart;
  steps: Steps<Translation>;
  /** Whether the device did what the line last paused for. */
  isSearched: boolean;
  request?: NeuralRequest;
  result?: Translation;
}

export class GpuDecoder {
  readonly counts: GpuCounts = { candidates: 0, overflows: 0 };
  readonly #spareCharts: Chart[] = [];
  readonly #rounds: SearchInRounds;

  constructor(readonly decoder: Decoder, readonly ask: Ask) {
    this.#rounds = new SearchInRounds(decoder.search.cpu, async (round) => {
      const scored = await ask(RequestKind.Score, round);
      return scored?.length === UNANSWERED.length ? undefined : scored;
    });
  }

  /** Calls may overlap. Each line holds a chart until its group is done. */
  async translate(texts: string[]): Promise<Translation[]> {
    const lines = texts.map((text): Line => {
      const chart = this.#spareCharts.pop() ?? this.decoder.search.newChart(true);
      return { chart, steps: this.decoder.steps(text, chart), isSearched: false };
    });
    const isConstrained = lines.some(({ chart }) => chart.constraints);
    for (let open = lines; open.length > 0;) {
      open = await (isConstrained ? this.#scoreOnDevice(open) : this.#searchOnDevice(open));
      if (open.length > 0) continue;
      open = lines.filter(({ request }) => request);
      if (open.length > 0) await this.#rescoreOnDevice(open);
    }
    this.#spareCharts.push(...lines.map(({ chart }) => chart));
    return lines.map(({ result }) => result!);
  }

  /** Takes a line on to its next search. False if it is done, or waits for the network. */
  #advance(line: Line): boolean {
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
    // A sentence's requests go as one record, which begins with its length.
    const parts = lines.flatMap(({ request }) => [
      Int32Array.of(request!.records.reduce((sum, { length }) => sum + length, 1)),
      ...request!.records,
    ]);
    const answer = await this.ask(RequestKind.Rescore, joinRecords(parts));
    const scores = answer && splitRecords(answer);
    lines.forEach((line, i) => {
      line.isSearched = scores !== undefined && scores[i].length > UNANSWERED.length;
      if (line.isSearched) line.request!.scores = scores![i].subarray(1);
      else if (scores) this.counts.overflows++;
      line.request = undefined;
    });
  }

  /** These two return the lines that they searched. */
  async #searchOnDevice(lines: Line[]): Promise<Line[]> {
    const open = lines.filter((line) => this.#advance(line));
    if (open.length === 0) return open;
    const answer = await this.ask(
      RequestKind.Search,
      joinRecords(open.map(({ chart }) => chart.plan)),
    );
    const outcomes = answer && splitRecords(answer);
    open.forEach((line, i) => {
      line.isSearched = outcomes !== undefined && outcomes[i].length > UNANSWERED.length;
      if (line.isSearched) {
        line.chart.outcome = outcomes![i];
        this.counts.candidates += line.chart.outcome[Outcome.Candidates];
      } else if (outcomes) this.counts.overflows++;
    });
    return open;
  }

  async #scoreOnDevice(lines: Line[]): Promise<Line[]> {
    const open = lines.filter((line) => this.#advance(line));
    const scored = await this.#rounds.search(open.map(({ chart }) => chart));
    this.counts.candidates += scored;
    for (const line of open) line.isSearched = true;
    return open;
  }
}
