/**
 * The pairs of words that might agree. One of each is the controller, mostly a noun, and the other
 * its satellite, which takes features from it.
 */
import { isNominal, type Word } from "./words.ts";

export interface Link {
  /** `DET det NOUN`: the dependent's tag, the relation and the head's tag. */
  kind: string;
  controller: number;
  satellite: number;
  /**
   * Set where the satellite answers to a larger phrase, whose features the controller does not
   * show.
   */
  phraseMaker?: number;
}

const SUBJECT = /^nsubj/, HELPER = /^(aux|cop)/, GOVERNING_NUMERAL = /:(num)?gov$/;
/** Their dependents are not ruled by their heads. */
const LOOSE = /^(conj|punct|root|parataxis|flat|fixed|list|orphan|dep|_)/;

export function tagsOf(kind: string): [controller: string, satellite: string] {
  const [dependent, relation, head] = kind.split(" ");
  return dependentControls(dependent, relation, head) ? [dependent, head] : [head, dependent];
}

function dependentControls(dependent: string, relation: string, head: string): boolean {
  return SUBJECT.test(relation) || (isNominal(dependent) && !isNominal(head));
}

/**
 * `nsubj+aux` leads from a subject to its verb's auxiliary. A later conjunct of an adjective agrees
 * as the first does.
 */
export function linksOf(words: Word[]): Link[] {
  const dependents = Map.groupBy(words.keys(), (at) => words[at].head), links: Link[] = [];
  const below = (at: number, relation: RegExp): number[] =>
    dependents.get(at)?.filter((other) => relation.test(words[other].relation)) ?? [];
  const add = (dependent: number, relation: string, head: number): void => {
    const [from, to] = [words[dependent].tag, words[head].tag];
    const [controller, satellite] = dependentControls(from, relation, to)
      ? [dependent, head]
      : [head, dependent];
    const isOutside = controller === dependent;
    const [phraseMaker] = [
      ...isOutside ? below(controller, /^conj/) : [],
      ...isOutside || relation === "case" ? below(controller, GOVERNING_NUMERAL) : [],
    ];
    links.push({ kind: `${from} ${relation} ${to}`, controller, satellite, phraseMaker });
  };
  words.forEach(({ tag, head, relation }, at) => {
    if (head < 0 || LOOSE.test(relation)) return;
    add(at, relation, head);
    for (const helper of SUBJECT.test(relation) ? below(head, HELPER) : []) {
      add(at, `${relation}+${words[helper].relation.split(":")[0]}`, helper);
    }
    for (const conjunct of relation === "amod" ? below(at, /^conj/) : []) {
      if (words[conjunct].tag === tag && below(conjunct, /^(det|case)/).length === 0) {
        add(conjunct, relation, head);
      }
    }
  });
  return links;
}
