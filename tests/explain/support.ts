import { FIGURE_2, GLUE, writeModel } from "../discontinuous/support.ts";
import type { scratch } from "../support/environment.ts";

/** Gaps in the target of "ne veux plus jouer", and on both sides of "a a b c c d". */
export const GAPPED_RULES = [
  ...GLUE,
  ...FIGURE_2,
  "je [X] ||| I [X] ||| 0.8 ||| 0-0",
  "jouer [X] ||| to play [X] ||| 0.5 ||| 0-1",
  "jouer [X] ||| to gamble [X] ||| 0.125 ||| 0-1",
  "veux [X] ||| do <gap> want [X2] ||| 0.25 ||| 0-0 0-2",
  "ne [X][X2] plus [X][X] [X] ||| [X][X2] not [X][X2] [X][X] anymore [X] ||| 1 ||| 1-0 1-2 3-3 0-1 2-4",
];

/** A singular and a plural verb, of which the wrong one is more likely. */
export function writeOwlModel(folder: ReturnType<typeof scratch>) {
  folder.write(
    "lexicon",
    "owls ||| [AGR:[NUM:pl]]\nscreech ||| [AGR:[NUM:pl]]\nscreeches ||| [AGR:[NUM:sg;PER:3]]\n",
  );
  folder.write("constraints", '1 ||| <0"AGR">=<1"AGR">\n2 ||| <1"AGR">=<2"AGR">\n');
  const ini = writeModel(folder, [
    ...GLUE,
    "eulen [X] ||| owls [NP] ||| 1 ||| 0-0 ||| ||| ||| ||| 0:1",
    "[X][NP] schreien [X] ||| [X][NP] screeches [X] ||| 0.5 ||| 0-0 1-1 ||| ||| ||| ||| 0:2",
    "[X][NP] schreien [X] ||| [X][NP] screech [X] ||| 0.25 ||| 0-0 1-1 ||| ||| ||| ||| 0:2",
  ]);
  const resources = "[resources]\nconstraints.0.lexicon lexicon\nconstraints.0.table constraints\n";
  return folder.write("owls.ini", Deno.readTextFileSync(ini) + resources);
}
