/** Text that must arrive whole in any document, whatever model translates it. For the flag `v`. */
import { PLACEHOLDER } from "../reversible/placeholders.ts";

const raw = String.raw;

/** A terminal's colour code, or another control character that is no space. */
export const CONTROL = raw`\x1b\[[\d;]{0,40}[A-Za-z]|(?![\t\r\n])\p{Cc}`;

export const KEPT = [
  // Addresses and the paths of Windows, which may hold what looks like a placeholder.
  raw`(?<![A-Za-z\d+])[A-Za-z](?:[A-Za-z\d+]{1,15}://|:\\)[^\s"<>\p{Pi}\p{Pf}]{0,2000}[\w\/=#]`,
  PLACEHOLDER,
  // What some model would read as markup of its own.
  raw`</?[A-Za-z_][^<>]{0,200}>|<(?=seg|tree)|\|\|\||\(\(\(|${CONTROL}`,
].join("|");
