// deno-lint-ignore-file no-import-prefix -- the library's users lack our import map
/** Files of messages, in which the values are translated and the keys stay. */
import { parseTree, printParseErrorCode } from "npm:jsonc-parser@3.3.1";
import type { Node, ParseError } from "npm:jsonc-parser@3.3.1";
import { InputError } from "../../input_error.ts";
import { messagePieces, withoutNewSyntax } from "../messages.ts";
import { lineFinder, type Segment, spell, type TextFormat } from "../segment.ts";

/** ARB and JSON Schema describe the file under such keys. */
const ABOUT_THE_FILE = /^(?:@|\$schema$)/;

function entriesOf(node: Node): [key: string, value: Node][] {
  return (node.children ?? []).map((child) =>
    child.type === "property" ? [child.children![0].value, child.children![1]] : ["", child]
  );
}

/** Browser extensions and FormatJS give every message an object, whose other keys are notes. */
function describedMessages(root: Node): Node[] | undefined {
  const messages = entriesOf(root).filter(([key]) => !ABOUT_THE_FILE.test(key)).map(([, value]) =>
    entriesOf(value).find(([key]) => key === "message" || key === "defaultMessage")?.[1]
  );
  return messages.every((node) => node?.type === "string") ? messages as Node[] : undefined;
}

function strings(node: Node): Node[] {
  if (node.type === "string") return [node];
  return entriesOf(node).flatMap(([key, value]) => ABOUT_THE_FILE.test(key) ? [] : strings(value));
}

function stringsIn(text: string, file: string): Node[] {
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true })!;
    if (errors.length === 0) return describedMessages(root) ?? strings(root);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("its values are nested too deep", { file });
  }
  const [{ error, offset }] = errors;
  const cause = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  throw new InputError(`malformed JSON: ${cause}`, { file, line: lineFinder(text)(offset) });
}

export const FORMAT: TextFormat = {
  segments(text, { file }) {
    const keepsToAscii = text.includes("\\u") && !/[^\s!-~]/.test(text);
    const escaped = (char: string): string =>
      `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return stringsIn(text, file).map(({ offset, length, value }): Segment => {
      const pieces = messagePieces([value]);
      return {
        span: [offset, offset + length],
        pieces,
        message: { text: value },
        write(translation) {
          const json = JSON.stringify(spell(withoutNewSyntax(translation, pieces)));
          return keepsToAscii ? json.replace(/[^ -~]/g, escaped) : json;
        },
      };
    });
  },
};
