/** An approved translation for a text that differs from its source only in its variables and margins. */
import { composeAccents } from "../../text/encodings.ts";
import { digitsOf } from "../../text/reversible/numbers.ts";
import { isOrdered } from "../../text/reversible/placeholders.ts";
import type { TextPair } from "./pairs.ts";
import { type Variable, variablesOf } from "./words.ts";

/** Gives a number of the source language as the target language writes it. */
export type WriteNumber = (number: string) => string;

const LINE_END = /(?<![ \t])[ \t]*[\n-\r\x85\u2028\u2029]\s*/g;

export const onOneLine = (text: string): string => text.replace(LINE_END, " ");

function withValues(text: string, variables: Variable[], values: string[]): string {
  let done = 0;
  return variables.map(({ index, text: { length } }, at) => {
    const before = text.slice(done, index);
    done = index + length;
    return before + values[at];
  }).join("") + text.slice(done);
}

/** A line end counts as a space, since a line of input cannot hold one. */
function frameOf(text: string, variables: Variable[]): string {
  return onOneLine(withValues(text, variables, variables.map(({ kind }) => `\0${kind}\0`))).trim();
}

const keyOf = ({ kind, text }: Variable): string => kind === "number" ? digitsOf(text) : text;

/** `translated` is what `old` became. Nothing if that does not show how to write `now`. */
function rewritten(
  [old, now, translated]: string[],
  writeNumber: WriteNumber,
): string | undefined {
  // The words around a 1 are singular.
  if (old === "1" || now === "1") return undefined;
  if (translated === old && /\D/.test(old)) return now;
  return writeNumber(old) === translated ? writeNumber(now) : undefined;
}

/** The values for the target's variables. Nothing if one that has changed cannot be told there. */
function adaptedValues(
  [old, now, translated]: Variable[][],
  writeNumber: WriteNumber,
): string[] | undefined {
  const values = translated.map(({ text }) => text);
  for (const [key, places] of Map.groupBy(old.keys(), (at) => keyOf(old[at]))) {
    if (places.every((at) => now[at].text === old[at].text)) continue;
    const copies = [...translated.keys()].filter((at) => keyOf(translated[at]) === key);
    // Only placeholders such as `%s` are sure to have kept their order.
    const isClear = isOrdered(key) || places.every((at) => now[at].text === now[places[0]].text);
    if (copies.length !== places.length || !isClear) return undefined;
    for (const [i, at] of places.entries()) {
      const value = old[at].kind === "number"
        ? rewritten([old[at].text, now[at].text, values[copies[i]]], writeNumber)
        : now[at].text;
      if (value === undefined) return undefined;
      values[copies[i]] = value;
    }
  }
  const hasChanged = old.some(({ kind, text }, at) => kind !== "number" && text !== now[at].text);
  const ordered = (texts: string[]): string => texts.filter(isOrdered).join("\0");
  return hasChanged && ordered(values) !== ordered(now.map(({ text }) => text))
    ? undefined
    : values;
}

/** Nothing if the text differs in more than that, or the change cannot be carried over safely. */
export function adapt(given: string, pair: TextPair, writeNumber: WriteNumber): string | undefined {
  const texts = [composeAccents(given), composeAccents(pair.source), pair.target.trim()];
  const [now, old, translated] = texts.map(variablesOf);
  if (frameOf(texts[0], now) !== frameOf(texts[1], old)) return undefined;
  const values = adaptedValues([old, now, translated], writeNumber);
  return values && given.slice(0, -given.trimStart().length) +
      withValues(texts[2], translated, values) + given.slice(given.trimEnd().length);
}
