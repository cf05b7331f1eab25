/**
 * A text as the memory compares it: by words and marks, whatever their case and spacing. That needs no
 * model, and is several times faster than a model's text processing. Stored memories hold these hashes.
 */
import { composeAccents } from "../../text/encodings.ts";
import { PLACEHOLDER } from "../../text/reversible/placeholders.ts";
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";

const raw = String.raw;

/** What may differ between a text and its exact match. */
export interface Variable {
  kind: "number" | "placeholder" | "open" | "close";
  text: string;
  index: number;
}

const NUMBER = raw`(?<![\p{L}\p{N}])\d+(?:[.,]\d+)*(?![\p{L}\p{N}])`;
const TAG = raw`</?[A-Za-z][\w:.\-]{0,40}(?:\s[^<>=]{1,80}=[^<>]{1,500})?>`;
const MAY_HAVE_VARIABLES = /[%{$<`\d]/;
let variables: RegExp | undefined;

export function variablesOf(text: string): Variable[] {
  const found: Variable[] = [];
  if (!MAY_HAVE_VARIABLES.test(text)) return found;
  variables ??= new RegExp(`${PLACEHOLDER}|(${NUMBER})|(${TAG})`, "gv");
  for (let match; (match = variables.exec(text));) {
    const { 0: text, 1: number, 2: tag, index } = match;
    if (text === "%%" || text[0] === "\\") continue;
    const kind = number ? "number" : !tag ? "placeholder" : tag[1] === "/" ? "close" : "open";
    found.push({ kind, text, index });
  }
  return found;
}

const VARIABLE_HASHES = { number: 1, placeholder: 2, open: 3, close: 4 };

enum Role {
  Unknown,
  Space,
  /** As the mark of a menu's key is. */
  Ignored,
  Letter,
  Alone,
}

/** By UTF-16 unit, as far as they were needed. */
const roles = new Uint8Array(2 ** 16), lowerCase = new Uint16Array(2 ** 16);
let unspaced: RegExp | undefined;

function classify(unit: number): Role {
  const char = String.fromCharCode(unit);
  lowerCase[unit] = char.toLowerCase().charCodeAt(0);
  if (/\s/.test(char)) return Role.Space;
  if (/[&_]/.test(char)) return Role.Ignored;
  const isLetter = /[\p{L}\p{M}\p{N}\p{Cs}]/u.test(char) &&
    !(unspaced ??= new RegExp(UNSPACED_LETTER, "v")).test(char);
  return isLetter ? Role.Letter : Role.Alone;
}

const FIRST_HASH = 0x811c9dc5 | 0;

/** FNV-1a. */
export const extendHash = (hash: number, unit: number): number =>
  Math.imul(hash ^ unit, 0x01000193);

export function hashText(text: string): number {
  let hash = FIRST_HASH;
  for (let at = 0; at < text.length; at++) hash = extendHash(hash, text.charCodeAt(at));
  return hash;
}

/** A hash for each word and each mark. All variables of a kind have the same. */
export function wordsOf(given: string): number[] {
  const text = composeAccents(given), variables = variablesOf(text), words: number[] = [];
  for (let at = 0, next = 0; next <= variables.length; next++) {
    const variable = variables.at(next), end = variable?.index ?? text.length;
    for (let isInWord = false; at < end; at++) {
      const unit = text.charCodeAt(at), role = roles[unit] ||= classify(unit);
      if (role === Role.Ignored) continue;
      if (isInWord && role === Role.Letter) words.push(extendHash(words.pop()!, lowerCase[unit]));
      else if (role !== Role.Space) words.push(extendHash(FIRST_HASH, lowerCase[unit]));
      isInWord = role === Role.Letter;
    }
    if (!variable) break;
    words.push(VARIABLE_HASHES[variable.kind]);
    at += variable.text.length;
  }
  return words;
}
