/** Which relations share which features, and the file that says so. */
import { InputError } from "../../text/input_error.ts";
import { tagsOf } from "./links.ts";

export const RELATIONS_RESOURCE = "agreement.relations";
const HEADER = "chartloom agreement 1";

export class Relations {
  /** By tag, all that it shares in any relation. */
  readonly #ofTag = new Map<string, string[]>();

  /** `shared` has the features by the kind of link. */
  constructor(readonly shared: ReadonlyMap<string, string[]>) {
    for (const [kind, features] of shared) {
      for (const tag of tagsOf(kind)) {
        this.#ofTag.set(tag, [...new Set([...this.featuresOf(tag), ...features])].sort());
      }
    }
  }

  static parse(lines: readonly string[], file: string): Relations {
    const shared = new Map<string, string[]>();
    let hasHeader = false;
    lines.forEach((text, i) => {
      const fields = text.replace(/#.*/, "").match(/\S+/g), at = { file, line: i + 1 };
      if (!fields) return;
      if (!hasHeader) {
        hasHeader = fields.join(" ") === HEADER;
        if (hasHeader) return;
        throw new InputError(`a file of agreement relations must start with "${HEADER}"`, at);
      }
      const [dependent, relation, head, ...features] = fields;
      const fits = features.length > 0 && [dependent, head].every((tag) =>
        /^[A-Z][\w+-]*$/.test(tag)
      ) &&
        /^[a-z]/.test(relation) && features.every((name) => /^\w+$/.test(name));
      if (!fits) {
        throw new InputError(
          'expected dependent, relation, head and features, as "DET det NOUN Gender Number"',
          at,
        );
      }
      const kind = `${dependent} ${relation} ${head}`;
      shared.set(kind, [...new Set([...shared.get(kind) ?? [], ...features])].sort());
    });
    if (shared.size === 0) throw new InputError("names no agreement relation", { file });
    return new Relations(shared);
  }

  featuresOf(tag: string): string[] {
    return this.#ofTag.get(tag) ?? [];
  }

  /** `remark` gives the comment on a line. */
  format(remark: (kind: string) => string | undefined = () => undefined): string {
    const rows = [...this.shared].map((
      [kind, features],
    ) => [...kind.split(" "), features.join(" "), remark(kind)]);
    const table = [["# dependent", "relation", "head", "shared features"], ...rows];
    const widths = table[0].map((_, column) =>
      Math.max(...table.map((row) => row[column]!.length)) + 2
    );
    const lines = table.map((row) =>
      (widths.map((width, column) => row[column]!.padEnd(width)).join("") +
        (row[4] ? `# ${row[4]}` : "")).trimEnd()
    );
    return [HEADER, ...lines, ""].join("\n");
  }
}
