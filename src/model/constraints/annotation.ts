import { InputError } from "../../text/input_error.ts";

/** What taco adds to a rule line. */
export interface Annotation {
  /** Field 8: the rule's constraint sets. */
  sets: { table: number; id: number }[];
  /** Field 9: a row of the feature selection table. */
  selection?: number;
}

/** Reads what follows field 6 of a rule line: `properties ||| 0:7 1:2 ||| 2`. */
export function parseAnnotation(text: string): Annotation {
  const [, ids = "", selection = ""] = text.split("|||").map((field) => field.trim());
  const sets = (ids.match(/\S+/g) ?? []).map((token) => {
    const match = /^(?:(\d+):)?(\d+)$/.exec(token);
    if (match) return { table: Number(match[1] ?? 0), id: Number(match[2]) };
    throw new InputError(`field 8 of a rule must hold table:id pairs, but has "${token}"`);
  });
  if (/^\d*$/.test(selection)) return selection ? { sets, selection: Number(selection) } : { sets };
  throw new InputError(`field 9 of a rule must be a number, but is "${selection}"`);
}

/** Fields 8 and 9 of a rule line. */
export function formatSetIds({ sets, selection = 0 }: Annotation): string {
  return `${sets.map(({ table, id }) => `${table}:${id}`).join(" ")} ||| ${selection}`;
}
