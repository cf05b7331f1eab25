import type { ConlluWord } from "../../../text/trees/conllu.ts";
import {
  type Dependency,
  hasFeature,
  having,
  isClause,
  labelTable,
  without,
} from "../../../text/trees/dependency.ts";
import { type Draft, draftWord } from "../../../text/trees/draft.ts";
import { sttsTag } from "./stts.ts";

const CLAUSE_ROLES = labelTable(
  "nsubj=SB csubj=SB obj=OA iobj=DA ccomp=OC xcomp=OC expl=EP parataxis=PAR vocative=VO appos=APP",
);
const CASE_ROLES = new Map([["Dat", "DA"], ["Gen", "OG"], ["Acc", "OA"]]);
export const NOMINAL_ROLES: ReadonlySet<string> = new Set([
  "SB",
  "OA",
  "DA",
  "OG",
  "PD",
  "AG",
  "APP",
  "MO",
  "CJ",
  "TOP",
]);
/** What a predicate noun or adjective keeps for itself; its other dependents are the clause's. */
const INSIDE_PREDICATE = "det amod nummod nmod case compound flat appos acl fixed".split(" ");

export function germanWord(word: ConlluWord, auxiliaries: ConlluWord[] = []): Draft {
  return draftWord(sttsTag(word, auxiliaries), word.form, word.id - 1);
}

/** A Tiger-style phrase with the function `role`: flat NPs and PPs, and S around a finite verb. */
export function germanPhrase(node: Dependency, role: string): Draft {
  const conjuncts = having(node, "conj");
  if (conjuncts.length > 0) return coordination(node, conjuncts, role);
  const attributive = node.relation === "amod";
  return isClause(node) && !attributive ? clause(node, role) : nonVerbal(node, role);
}

export function phrase(category: string, role: string, head: Draft, others: Draft[]): Draft {
  return { label: `${category}-${role}`, head, children: [head, ...others] };
}

function coordination(node: Dependency, conjuncts: Dependency[], role: string): Draft {
  // In "mit Hund und Katze" the preposition governs both nouns.
  const shared = isClause(node) || conjuncts.some((c) => having(c, "case").length > 0)
    ? []
    : having(node, "case");
  const first = germanPhrase(without(node, [...conjuncts, ...shared]), "CJ");
  const rest = conjuncts.flatMap((conjunct) => {
    const conjunctions = having(conjunct, "cc");
    const relation = node.relation === "amod" ? "amod" : conjunct.relation;
    return [
      ...conjunctions.map((conjunction) => germanPhrase(conjunction, "CD")),
      germanPhrase({ ...without(conjunct, conjunctions), relation }, "CJ"),
    ];
  });
  const category = `C${first.word ? categoryOf(node) : first.label.replace(/-CJ$/, "")}`;
  if (shared.length === 0) return phrase(category, role, first, rest);
  return phrase("PP", role, phrase(category, "NK", first, rest), shared.flatMap(inNounPhrase));
}

function categoryOf({ word }: Dependency): string {
  if (word.upos === "ADJ" || word.upos === "VERB") return "AP";
  return /^(NOUN|PROPN|PRON|DET|NUM|X|SYM)$/.test(word.upos) ? "NP" : "AVP";
}

function nonVerbal(node: Dependency, role: string): Draft {
  const head = germanWord(node.word);
  const category = having(node, "case").length > 0 ? "PP" : categoryOf(node);
  if (node.dependents.length === 0 && !(category === "NP" && NOMINAL_ROLES.has(role))) return head;
  const isName = node.word.upos === "PROPN" && node.dependents.length > 0 &&
    node.dependents.every((dependent) => dependent.relation === "flat");
  const others = categoryOf(node) === "NP"
    ? node.dependents.flatMap(inNounPhrase)
    : node.dependents.map(inClause);
  return phrase(isName ? "PN" : category, role, head, others);
}

function inNounPhrase(node: Dependency): Draft[] {
  const { relation, word } = node;
  if (/^(case|flat|fixed|compound)$/.test(relation)) {
    return [germanWord(word), ...node.dependents.flatMap(inNounPhrase)];
  }
  if (/^(det|amod|nummod)$/.test(relation)) return [germanPhrase(node, "NK")];
  if (relation === "acl") return [germanPhrase(node, isRelative(node) ? "RC" : "OC")];
  if (relation !== "nmod") return [inClause(node)];
  if (having(node, "case").length > 0) return [germanPhrase(node, "MNR")];
  const genitive = hasFeature(word, "Case", "Gen") || word.relation === "nmod:poss";
  return [germanPhrase(node, genitive ? "AG" : "APP")];
}

function isRelative(node: Dependency): boolean {
  const opensWithRelative = ({ word, dependents }: Dependency): boolean =>
    sttsTag(word).startsWith("PREL") || dependents.slice(0, 1).some(opensWithRelative);
  return node.word.relation === "acl:relcl" || opensWithRelative(node);
}

function inClause(node: Dependency): Draft {
  const { relation, word } = node;
  const prepositional = having(node, "case").length > 0 && !isClause(node);
  if (word.relation === "obl:agent") return germanPhrase(node, "SBP");
  if (prepositional) return germanPhrase(node, /^(obj|obl:arg)$/.test(word.relation) ? "OP" : "MO");
  if (/^(obj|iobj|obl:arg|expl:pv)$/.test(word.relation)) {
    const fallback = /^(iobj|obl)$/.test(relation) ? "DA" : "OA";
    return germanPhrase(node, CASE_ROLES.get(word.features.get("Case") ?? "") ?? fallback);
  }
  if (relation === "xcomp" && !isClause(node)) return germanPhrase(node, "PD");
  return germanPhrase(node, CLAUSE_ROLES.get(relation) ?? "MO");
}

/** Tiger nests one VP for each non-finite verb. The subject and conjunctions belong to the S. */
function clause(node: Dependency, role: string): Draft {
  const helpers = [...having(node, "cop"), ...having(node, "aux")];
  const isVerb = /^(VERB|AUX)$/.test(node.word.upos) && having(node, "cop").length === 0;
  const verbs = helpers.map(({ word }) => germanWord(word));
  let inner = node.dependents.filter((dependent) => !helpers.includes(dependent))
    .concat(helpers.flatMap((helper) => helper.dependents));
  const take = (test: (dependent: Dependency) => boolean): Dependency[] => {
    const taken = inner.filter(test);
    inner = inner.filter((dependent) => !taken.includes(dependent));
    return taken;
  };
  const [zu] = take((d) => sttsTag(d.word) === "PTKZU" && d.dependents.length === 0);
  const outer = take((d) =>
    /^(nsubj|csubj|mark|cc|expl|parataxis)$/.test(d.word.relation) ||
    d.relation === "nsubj"
  ).map(inClause);
  let below: Draft[] = [];
  if (isVerb) verbs.unshift(germanWord(node.word, helpers.map(({ word }) => word)));
  else {
    const dependents = take((d) => INSIDE_PREDICATE.includes(d.relation));
    below.push(nonVerbal({ ...node, dependents }, "PD"));
  }
  below.push(...inner.map(inClause));
  if (verbs.length === 0) return phrase("S", role, below[0], [...below.slice(1), ...outer]);

  verbs.sort((a, b) => Number(isFinite(a)) - Number(isFinite(b)));
  let top = verbs.pop()!;
  for (const verb of verbs) below = [phrase("VP", "OC", verb, below)];
  const category = isFinite(top) || having(node, "nsubj").length > 0 ? "S" : "VP";
  if (zu) top = phrase("VZ", "HD", top, [germanWord(zu.word)]);
  return phrase(category, role, top, [...below, ...outer]);
}

function isFinite(verb: Draft): boolean {
  return /(FIN|IMP)$/.test(verb.label);
}
