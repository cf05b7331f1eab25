// Times document against translate, in turns, and a document against a tenth of it:
//   deno run -A bench/documents.ts SENTENCES [decoding options, such as -f MODEL]
// The documents are made of the file's distinct lines, since `document` translates a repeated
// sentence once. Four make a paragraph, and one word in each paragraph is bold where the format can
// say so. DOCX and ODT need pandoc.
import { escapeMarkup } from "../src/text/documents/segment.ts";
import { readLines } from "../src/text/lines.ts";
import { CHARTLOOM, median, run } from "./run.ts";

const ROUNDS = 3, PARAGRAPH = 4;

function paragraphs(lines: string[], open: string = "", close: string = ""): string[] {
  return Array.from(
    { length: Math.ceil(lines.length / PARAGRAPH) },
    (_, i) =>
      lines.slice(i * PARAGRAPH, (i + 1) * PARAGRAPH).join(" ").replace(
        /(?<= )\p{L}+(?= )/u,
        `${open}$&${close}`,
      ),
  );
}

const wrapped = (text: string): string => text.replace(/(.{60,}?) (?=\p{L})/gu, "$1\n");
const time = (seconds: number): string =>
  `${new Date(seconds * 1000).toISOString().slice(11, 19)},000`;
const html = (lines: string[]): string =>
  paragraphs(lines.map(escapeMarkup), "<b>", "</b>").map((text) => `<p>${wrapped(text)}</p>\n`)
    .join("");

const WRITERS: Record<string, (lines: string[]) => string> = {
  txt: (lines) => paragraphs(lines).map(wrapped).join("\n\n"),
  md: (lines) => paragraphs(lines, "**", "**").map(wrapped).join("\n\n"),
  html,
  docx: html,
  odt: html,
  srt: (lines) =>
    lines.map((line, i) => `${i + 1}\n${time(4 * i)} --> ${time(4 * i + 1)}\n${wrapped(line)}\n`)
      .join("\n"),
  json: (lines) => JSON.stringify({ ...lines }, null, 2),
  po: (lines) => lines.map((line) => `msgid ${JSON.stringify(line)}\nmsgstr ""\n`).join("\n"),
  xlf: (lines) =>
    `<xliff version="1.2"><file><body>\n${
      lines.map((line, i) =>
        `<trans-unit id="${i}"><source>${escapeMarkup(line)}</source></trans-unit>\n`
      ).join("")
    }</body></file></xliff>`,
};

const [source, ...options] = Deno.args, lines = [...new Set(await readLines(source))];
const folder = await Deno.makeTempDir(), plain = `${folder}/lines`;

async function written(extension: string, count: number): Promise<string> {
  const path = `${folder}/${count}.${extension}`, text = WRITERS[extension](lines.slice(0, count));
  if (extension === "docx" || extension === "odt") {
    await run(["pandoc", "-f", "html", "-o", path], text);
  } else await Deno.writeTextFile(path, text);
  return path;
}

async function seconds(...args: string[]): Promise<number> {
  return (await run([...CHARTLOOM, ...args, ...options])).seconds;
}

try {
  await Deno.writeTextFile(plain, `${lines.join("\n")}\n`);
  console.log(
    `${lines.length} sentences; medians of ${ROUNDS}; growth is without the time of one sentence`,
  );
  console.log("format\tseconds\tlines\tratio\tgrowth for ten times the text");
  for (const extension of Object.keys(WRITERS)) {
    const files = [], rounds: number[][] = [];
    for (const count of [1, Math.round(lines.length / 10), lines.length]) {
      files.push(await written(extension, count));
    }
    while (rounds.length < ROUNDS) {
      const round = [await seconds("translate", "--input", plain)];
      for (const file of files) round.push(await seconds("document", "--input", file));
      rounds.push(round);
    }
    const [asLines, least, tenth, whole] = rounds[0].map((_, i) =>
      median(rounds.map((round) => round[i]))
    );
    const figures = [whole, asLines, whole / asLines, (whole - least) / (tenth - least)];
    console.log([extension, ...figures.map((figure) => figure.toFixed(2))].join("\t"));
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
