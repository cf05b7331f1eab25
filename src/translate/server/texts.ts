/** The texts of a request. Each of their lines is translated as `translate` would. */
import { composeAccents } from "../../text/encodings.ts";
import { flagText } from "../confidence/flags.ts";
import type { DecoderOptions } from "../options.ts";
import type { Translation } from "../translation.ts";
import type { Client } from "./fair_queue.ts";
import { HttpError } from "./request.ts";
import type { ServedModel } from "./served_model.ts";
import { withDirectives } from "./weblate.ts";

/** Lists have one length whatever is asked for, since a worker needs a decoder for each. */
export const MAX_ALTERNATIVES = 5;
const LISTED: DecoderOptions = { nBest: MAX_ALTERNATIVES + 1, distinct: true };
const JUDGED: DecoderOptions = { confidence: true };

export interface Wanted {
  alternatives: number;
  hasDetails: boolean;
  isWeblate: boolean;
}

export interface TranslatedText {
  text: string;
  alternatives: string[];
  /** One for each line. */
  details: object[];
}

/** As the lines of a file are read. */
export function linesOf(text: string): string[] {
  return text.toWellFormed().split(/\r?\n/)
    .map((line) => composeAccents(line.replace(/^\ufeff/, "").replaceAll("\r", " ")));
}

/** Like `Promise.all` of a `map`, with at most `limit` under way. A failure starts no more. */
export async function mapFew<Item, Result>(
  items: Item[],
  limit: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  const takeItems = async (): Promise<void> => {
    try {
      for (let at; (at = next++) < items.length;) results[at] = await work(items[at]);
    } finally {
      next = items.length;
    }
  };
  await Promise.all(items.slice(0, limit).map(takeItems));
  return results;
}

function detailsOf({ text, confidence, flags = [], match, warnings }: Translation): object {
  const described = flags.map((flag) => ({ ...flag, text: flagText(flag) }));
  return { text, confidence, flags: described, match, warnings };
}

export async function translateTexts(
  texts: string[],
  model: ServedModel,
  client: Client,
  { alternatives: count, hasDetails, isWeblate }: Wanted,
): Promise<TranslatedText[]> {
  const split = texts.map(linesOf), lines = split.flat(), translate = model.open(client);
  for (const line of lines) model.check(line);
  const done = await mapFew(lines, model.pool.appetite, async (given) => {
    const marked = isWeblate ? withDirectives(given) : undefined, line = marked?.line ?? given;
    const best = await translate(line, hasDetails ? JUDGED : undefined);
    if (best.error) throw new HttpError(400, `a line was not translated: ${best.error}`);
    // A list may come from a wider search, whose best need not be that of `translate`.
    const listed = count > 0 ? (await translate(line, LISTED)).nBest.map(({ text }) => text) : [];
    const choices = [best.text, ...listed.filter((text) => text !== best.text)];
    return {
      choices: marked ? choices.map(marked.restore) : choices,
      details: hasDetails ? [detailsOf(best)] : [],
    };
  });
  let end = 0;
  return texts.map((given, i) => {
    const own = done.slice(end, end += split[i].length), ends = given.match(/\r?\n/g) ?? [];
    const ranked = (rank: number): string =>
      own.map(({ choices }, at) => (choices[rank] ?? choices[0]) + (ends[at] ?? "")).join("");
    const all = new Set([ranked(0)]);
    for (let rank = 1; rank <= MAX_ALTERNATIVES && all.size <= count; rank++) all.add(ranked(rank));
    const [text, ...alternatives] = all;
    return { text, alternatives, details: own.flatMap(({ details }) => details) };
  });
}
