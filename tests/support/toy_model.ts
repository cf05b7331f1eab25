import type { scratch } from "./environment.ts";
import { TINY_LM } from "./tiny_models.ts";

/** A Moses model small enough to score in one's head. */
export const TOY = {
  "moses.ini": `[max-chart-span]
10
0
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=Rules num-features=1 path=rules
PhraseDictionaryMemory name=Glue num-features=1 path=glue
KENLM name=LM0 path=lm
[weight]
LM0= 0.5
WordPenalty0= -0.25
PhrasePenalty0= -0.125
Rules= 1
Glue= 1
`,
  rules: `das [X] ||| the [X] ||| 0.5 ||| 0-0
haus [X] ||| house [X] ||| 0.5 ||| 0-0
haus [X] ||| home [X] ||| 0.25 ||| 0-0
mann [X] ||| man [X] ||| 1 ||| 0-0
des [X][X] [X][X] [X] ||| the [X][X] of the [X][X] [X] ||| 0.5 ||| 0-3 1-4 2-1
`,
  glue: `<s> [X] ||| <s> [S] ||| 1 ||| 0-0
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 0.5 ||| 0-0 1-1
`,
  lm: TINY_LM,
};

/** Returns the path of the moses.ini. */
export function writeToy(folder: ReturnType<typeof scratch>, changes: Record<string, string> = {}) {
  return Object.entries({ ...TOY, ...changes }).map(([name, text]) => folder.write(name, text))[0];
}
