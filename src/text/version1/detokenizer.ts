interface Conventions {
  clitics: string[];
  quotes: [opening: string, closing: string];
}

const JOINS_LEFT = /^(?:[.,;:!?%)\]}/]|\.{2,}|n't)$/;
const JOINS_RIGHT = /^[([{¿¡/]$/;

interface Piece {
  text: string;
  joinsLeft: boolean;
  joinsRight: boolean;
}

/** Joins unescaped tokens into running text, with the language's own quotation marks. */
export function detokenize(tokens: string[], conventions: Conventions): string {
  const openQuotes = new Set<string>();
  let text = "";
  let joined = true;
  tokens.forEach((token, at) => {
    const piece = token === '"' || token === "'"
      ? quotePiece(tokens, at, openQuotes, conventions)
      : plainPiece(tokens, at, conventions);
    text += joined || piece.joinsLeft ? piece.text : ` ${piece.text}`;
    joined = piece.joinsRight;
  });
  return text;
}

function plainPiece(tokens: string[], at: number, { clitics }: Conventions): Piece {
  const text = tokens[at];
  const isPrice = /^\p{Sc}$/u.test(text) && /^\d/.test(tokens[at + 1] ?? "");
  // A hyphen carries a quoted name into a compound: „Texas“-Fleisch.
  const continuesQuote = tokens[at - 1] === '"' && /^-\p{L}/u.test(text);
  return {
    text,
    joinsLeft: JOINS_LEFT.test(text) || continuesQuote || clitics.includes(text.toLowerCase()),
    joinsRight: JOINS_RIGHT.test(text) || isPrice,
  };
}

function quotePiece(
  tokens: string[],
  at: number,
  openQuotes: Set<string>,
  { quotes }: Conventions,
): Piece {
  const mark = tokens[at];
  const [opening, closing] = mark === '"' ? quotes : [mark, mark];
  const isPossessive = mark === "'" && /[sxzß]$/i.test(tokens[at - 1] ?? "") &&
    !tokens.includes(mark, at + 1);
  if (openQuotes.delete(mark) || isPossessive || at === tokens.length - 1) {
    return { text: closing, joinsLeft: true, joinsRight: false };
  }
  openQuotes.add(mark);
  return { text: opening, joinsLeft: false, joinsRight: true };
}
