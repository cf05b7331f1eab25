const ENTITIES = new Map([
  ["&", "&amp;"],
  ["|", "&#124;"],
  ["<", "&lt;"],
  [">", "&gt;"],
  ["'", "&apos;"],
  ['"', "&quot;"],
  ["[", "&#91;"],
  ["]", "&#93;"],
]);
export const ESCAPED = new Map([...ENTITIES].map(([character, entity]) => [entity, character]));

/** Replaces the characters that mean something in Moses's file formats with entities. */
export function escapeToken(token: string): string {
  return token.replace(/[&|<>'"[\]]/g, (character) => ENTITIES.get(character)!);
}

export function unescapeToken(token: string): string {
  return token.replace(/&[#\w]{2,4};/g, (entity) => ESCAPED.get(entity) ?? entity);
}

/** Whether a rule table or a language model would take this token for syntax instead of a word. */
export function isReservedToken(token: string): boolean {
  return /\||^\[.*\]$|^<(?:\/?s|unk|UNK|gap)>$/s.test(token);
}
