/** HTML and SVG from templates. All that is put into one is text, unless it came from another. */
import { visible } from "./notation.ts";

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join("");
  if (typeof content === "number") return String(Math.round(content * 10) / 10);
  return visible(content || "").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A line break in the template vanishes with its indentation. Numbers keep one decimal. */
export function markup(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(
    template.map((part, i) => part.replace(/\n */g, "") + render(contents[i])).join(""),
  );
}

export function spaced(contents: Content[]): Content[] {
  return contents.map((content, i) => i === 0 ? content : [" ", content]);
}
