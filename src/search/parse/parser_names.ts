export const PARSER_NAMES = ["auto", "cyk+", "scope3"] as const;
export type ParserName = typeof PARSER_NAMES[number];
