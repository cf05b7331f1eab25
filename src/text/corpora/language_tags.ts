/** Languages as files and users name them: by a tag such as `pt_BR`, or in words. */
import { cached } from "../../maps.ts";

const SCRIPT_MODIFIERS: Record<string, string> = { latin: "Latn", cyrillic: "Cyrl" };

/** Also takes POSIX's `sr_RS.UTF-8@latin`. Nothing if the text is no tag. */
function localeOf(tag: string): Intl.Locale | undefined {
  const [, name, modifier] = /^([a-z]{2,3}(?:[-_]\w+)*)(?:\.[\w-]+)?(?:@(\w+))?$/i.exec(tag) ?? [];
  if (!name) return undefined;
  const script = SCRIPT_MODIFIERS[modifier], variant = modifier && !script ? `-${modifier}` : "";
  for (const candidate of [name + variant, name]) {
    try {
      return new Intl.Locale(candidate.replaceAll("_", "-"), { script });
    } catch { /* The shorter one may do. */ }
  }
}

/** The standard spelling, as `de-AT` for `DEU_at`. What is no tag is only put in lower case. */
export function standardTag(tag: string): string {
  return localeOf(tag)?.toString() ?? tag.toLowerCase().replaceAll("_", "-");
}

/** The language without its variety, as `pt` for `pt-BR`. */
export function baseLanguage(tag: string): string {
  return standardTag(tag).split("-")[0];
}

/** The script that a tag names or implies, as `Hant` for `zh-TW`. */
export function scriptOf(tag: string): string | undefined {
  return localeOf(tag)?.maximize().script;
}

/** Whether text in `found` is in `wanted`, as far as `found` tells. Both are standard tags. */
export function mayBeIn(found: string, wanted: string): boolean {
  const [base, ...subtags] = wanted.split("-");
  if (baseLanguage(found) !== base) return false;
  if (subtags.length === 0 || found === base) return true;
  const own = found.split("-"), locale = localeOf(found), asked = localeOf(wanted);
  return scriptOf(found) === scriptOf(wanted) &&
    subtags.every((subtag) =>
      own.includes(subtag) || subtag === asked?.script ||
      (subtag === asked?.region && !locale?.region)
    );
}

const namers = new Map<string, Intl.DisplayNames>();

function nameOf(tag: string, locale: string): string | undefined {
  const options = { type: "language", fallback: "none" } as const;
  return cached(namers, locale, () => new Intl.DisplayNames(locale, options)).of(tag)
    ?.toLowerCase();
}

let twoLetterCodes: string[] | undefined;

function commonLanguages(): string[] {
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  return twoLetterCodes ??= letters.flatMap((first) => letters.map((second) => first + second))
    .filter((code) => standardTag(code) === code && nameOf(code, "en"));
}

/** The standard tag, if the text is one of a language that is well known or among `others`. */
export function knownTag(text: string, others: string[] = []): string | undefined {
  const locale = localeOf(text);
  if (!locale) return undefined;
  const isKnown = nameOf(locale.language, "en") ||
    others.map(baseLanguage).includes(locale.language);
  return isKnown ? locale.toString() : undefined;
}

/** The language that has this name in English, in itself, or in one of `others`. */
export function languageCalled(name: string, others: string[] = []): string | undefined {
  const lower = name.toLowerCase(), locales = others.filter(localeOf).map(baseLanguage);
  return [...locales, ...commonLanguages()].find((code) =>
    ["en", code, ...locales].some((locale) => nameOf(code, locale) === lower)
  );
}
