/** Whether a translation has the words that must not be translated. */
import type { Word } from "./words.ts";

/** The digits of every script come in runs of ten, from zero. */
function digitValue(digit: string): number {
  let below = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0)! - below - 1))) below++;
  return below % 10;
}

/** What a translation must keep of a word. A number may change its format, and gain a suffix. */
function essence({ kind, text }: Word): string {
  if (kind === "verbatim") return text;
  return (text.match(/\p{Nd}/gu) ?? []).map(digitValue).join("");
}

export function mustArrive({ kind }: Word): boolean {
  return kind === "verbatim" || kind === "number";
}

/** The positions of the words of `from` that must arrive, and that `to` has too few of. */
export function unmatched(from: readonly Word[], to: readonly Word[]): number[] {
  const spare = new Map<string, number>();
  for (const key of to.map(essence)) spare.set(key, (spare.get(key) ?? 0) + 1);
  const keys = from.map((word) => mustArrive(word) ? essence(word) : undefined);
  for (const key of keys) if (key !== undefined) spare.set(key, (spare.get(key) ?? 0) - 1);
  return [...keys.keys()].filter((at) => keys[at] !== undefined && spare.get(keys[at])! < 0);
}
