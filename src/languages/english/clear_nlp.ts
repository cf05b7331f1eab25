/** spaCy's English models write ClearNLP's dependencies. This turns them into universal ones. */
import type { ConlluWord } from "../../text/trees/conllu.ts";

export const CLEAR_NLP_LABELS: ReadonlyMap<string, string> = new Map(
  `nsubjpass=nsubj:pass csubjpass=csubj:pass auxpass=aux:pass dobj=obj dative=iobj attr=obj
   acomp=xcomp oprd=xcomp relcl=acl:relcl prt=compound:prt neg=advmod poss=nmod:poss
   npadvmod=obl predet=det preconj=cc quantmod=advmod intj=discourse prep=obl agent=obl pobj=obl
   pcomp=advcl`.split(/\s+/).map((pair) => {
    const [own, universal] = pair.split("=");
    return [own, universal];
  }),
);

export function fromClearNlp(original: ConlluWord[]): ConlluWord[] {
  const words = original.map((word) => ({
    ...word,
    relation: word.xpos === "TO" && word.relation === "aux"
      ? "mark"
      : CLEAR_NLP_LABELS.get(word.relation) ?? word.relation,
  }));
  const dependentOf = (head: number | undefined, relation: RegExp, after: number = 0) =>
    words[original.findIndex((w) => w.head === head && w.id > after && relation.test(w.relation))];
  for (const word of words) {
    // A conjunction belongs to the conjunct after it.
    const conjunct = word.relation === "cc" &&
      dependentOf(original[word.id - 1].head, /^conj$/, word.id);
    if (conjunct) word.head = conjunct.id;
    // The object of a preposition takes its place, and its other dependents.
    const object = dependentOf(word.id, /^(pobj|pcomp)$/);
    if (!object) continue;
    const relation = object.relation === "advcl" ? "mark" : "case";
    for (const other of words) if (other.head === word.id) other.head = object.id;
    Object.assign(object, { head: word.head, relation: word.relation });
    Object.assign(word, { head: object.id, relation });
  }
  return words;
}
