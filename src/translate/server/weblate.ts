/** What Weblate needs beyond LibreTranslate's API. No other client gets this treatment. */
import type { IncomingHttpHeaders } from "node:http";

export function isWeblate(headers: IncomingHttpHeaders): boolean {
  return headers["user-agent"]?.startsWith("Weblate/") ?? false;
}

/** Weblate saves a service only if it answers this, whatever languages it has. */
export function isTrial(texts: string[], source: string, target: string): boolean {
  return source === "en" && target === "de" && texts.join() === "test";
}

/**
 * Weblate writes each placeholder and tag as `[X12X]`, which a model would take apart. As `%s` it is
 * kept and in order, and a model of messages has rules for it.
 */
export function withDirectives(line: string): { line: string; restore(text: string): string } {
  const marks = line.match(/\[X\d+X\]|%%|%s/g)?.filter((mark) => mark !== "%%") ?? [];
  if (marks.every((mark) => mark === "%s") || /%\[X|%\d+\$s/.test(line)) {
    return { line, restore: (text) => text };
  }
  return {
    line: line.replace(/\[X\d+X\]/g, "%s"),
    restore(text) {
      let next = 0;
      // An approved translation may number them, to change their order.
      return text.replace(
        /%%|%(?:(\d+)\$)?s/g,
        (found, number) => found === "%%" ? found : marks[number ? number - 1 : next++] ?? found,
      );
    },
  };
}
