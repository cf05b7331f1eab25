/** A model-written corpus, with German parses in the labels of spaCy. */

/** A CoNLL-U sentence from words written as `form/tag/head/relation`, or with `tag:UPOS`. */
export function parsed(words: string) {
  const rows = words.split(" ").map((word, i) => {
    const [form, tags, head, relation] = word.split("/"), [tag, upos = "_"] = tags.split(":");
    return `${[i + 1, form, form, upos, tag, "_", head, relation, "_", "_"].join("\t")}\n`;
  });
  return `${rows.join("")}\n`;
}

const sleeps = (article: string, noun: string) =>
  `${article}/ART/2/nk ${noun}/NN/3/sb schläft/VVFIN/0/ROOT`;

export const PAIRS = [
  ["a cat sleeps", sleeps("eine", "Katze")],
  ["a cat sleeps", sleeps("eine", "Katze")],
  ["a cat sleeps", sleeps("eine", "Katze")],
  ["a woman sleeps", sleeps("eine", "Frau")],
  ["a dog sleeps", sleeps("ein", "Hund")],
  ["the cat sleeps", sleeps("die", "Katze")],
  ["the woman sleeps", sleeps("die", "Frau")],
  ["the child sleeps", sleeps("das", "Kind")],
  ["a small cat", "eine/ART/3/nk kleine/ADJA/3/nk Katze/NN/0/ROOT"],
  ["a small woman", "eine/ART/3/nk kleine/ADJA/3/nk Frau/NN/0/ROOT"],
  [
    "the dog sleeps with a cat",
    `${sleeps("der", "Hund")} mit/APPR/3/mo einer/ART/6/nk Katze/NN/4/nk`,
  ],
  [
    "the cat sleeps with a dog",
    `${sleeps("die", "Katze")} mit/APPR/3/mo einem/ART/6/nk Hund/NN/4/nk`,
  ],
];

export const CORPUS = {
  source: PAIRS.map(([english]) => english),
  target: PAIRS.map(([, words]) => words.replace(/\/\S*/g, "")),
  alignment: PAIRS.map(([english]) => english.split(" ").map((_, i) => `${i}-${i}`).join(" ")),
  targetTrees: PAIRS.map(([, words]) => parsed(words)).join(""),
};
