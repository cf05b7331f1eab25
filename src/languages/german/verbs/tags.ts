// The STTS tags and Tiger labels that verbal complexes are made of.

export const isFiniteTag = (tag: string): boolean => /^V[AMV]FIN(-|$)/.test(tag);
export const isInfinitiveTag = (tag: string): boolean => /^V[AMV]INF(-|$)/.test(tag);
export const isParticipleTag = (tag: string): boolean => /^V[AMV]PP(-|$)/.test(tag);
export const isNonFiniteTag = (tag: string): boolean => /^V[AMV](INF|PP)(-|$)/.test(tag);
export const isVerbTag = (tag: string): boolean => /^V[AMV](FIN|INF|PP)(-|$)/.test(tag);

/** An auxiliary or a modal, as opposed to a full verb. */
export const isAuxiliaryTag = (tag: string): boolean => /^V[AM](FIN|INF|PP)(-|$)/.test(tag);

/** A clause or a coordination of clauses, with any function: what must stand over a source clause. */
export const isClauseLabel = (label: string): boolean => /^C?S(-|$)/.test(label);

export const isCoordination = (label: string): boolean => /^C(S|VP)(-|$)/.test(label);
export const isVerbPhraseLabel = (label: string): boolean => /^C?VP(-|$)/.test(label);

/** A clause that can stand alone, as opposed to a relative, adverbial or object clause. */
export const isMainClauseLabel = (label: string): boolean => /^C?S(-(TOP|CJ)?-?)?$/.test(label);

/** The root of a tree, and the labels of glue rules. */
export const isAboveClauses = (label: string): boolean => /^(TOP|V?ROOT|Q|X)$/.test(label);

/** A tag without the function that some parsers add: VVFIN for VVFIN-HD. */
export const bareTag = (label: string): string => label.split("-")[0];
