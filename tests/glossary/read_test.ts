/** The glossaries are model-written. */
import assert from "node:assert/strict";
import { readGlossary } from "../../src/text/corpora/glossaries.ts";
import { scratch } from "../support/environment.ts";

/** As `source=target`, for a model from English into German. */
async function read(text: string, warnings: string[] = []) {
  using folder = scratch();
  const warn = (message: string) => void warnings.push(message.replace(`${folder.path}/`, ""));
  const pairs = await readGlossary(folder.write("terms", text), { expected: ["en", "de"] }, warn);
  return pairs.map(({ source, target = "(kept)", gender }) =>
    `${source}=${target}${gender ? `/${gender}` : ""}`
  );
}

Deno.test("a table's rows may have notes, or none", async () => {
  const warnings: string[] = [];
  const rows = [
    "file\tAkte",
    "file\tMappe\ta comment\tfeminine",
    "file\tFile\tdeprecated",
    "git\tgit",
    "commit\t\tDo not translate",
    "branch\t",
    "tag",
    "x86_64\tAMD64",
  ];
  assert.deepEqual(await read(rows.join("\r\n"), warnings), [
    "file=Akte",
    "file=Mappe/f",
    "git=(kept)",
    "commit=(kept)",
    "x86_64=AMD64",
  ]);
  assert.match(
    warnings.join("\n"),
    /terms:7: expected .*[^]*1 of 8 entries, whose translation is dep/,
  );
  assert.match(warnings.at(-1)!, /with no translation; to keep a term, give it on both sides/);
});

Deno.test("a header turns a table to the model's direction", async () => {
  assert.deepEqual(await read('de;en;note\n"Lesen; Schreiben";I/O\nAkte;file\nMappe;folder\n'), [
    "I/O=Lesen; Schreiben",
    "file=Akte",
    "folder=Mappe",
  ]);
  assert.deepEqual(await read("file,Akte"), ["file=Akte"]);
});

interface Dialect {
  root: string;
  concept: string;
  language: string;
  term(text: string, notes: string): string;
  note(category: string, value: string): string;
}

const termNote = (category: string, value: string) =>
  `<termNote type="${category}">${value}</termNote>`;
const OF_2008 = { root: "martif", concept: "termEntry", language: "langSet", note: termNote };
const OF_2019: Dialect = {
  root: "tbx",
  concept: "conceptEntry",
  language: "langSec",
  term: (text, notes) => `<termSec><term>${text}</term>${notes}</termSec>`,
  note: termNote,
};
const DIALECTS: Dialect[] = [
  { ...OF_2008, term: (text, notes) => `<tig><term>${text}</term>${notes}</tig>` },
  {
    ...OF_2008,
    term: (text, notes) =>
      `<ntig><termGrp><term>${text}</term><termNoteGrp>${notes}</termNoteGrp></termGrp></ntig>`,
  },
  OF_2019,
  { ...OF_2019, note: (category, value) => `<min:${category}>${value}</min:${category}>` },
];

Deno.test("each dialect of TBX gives the same terms", async () => {
  for (const { root, concept, language, term, note } of DIALECTS) {
    const marked = (text: string, status: string) =>
      term(text, note("administrativeStatus", `${status}Term-admn-sts`));
    const entry = (sections: Record<string, string>, shared = "") =>
      `<${concept}>${shared}${
        Object.entries(sections)
          .map(([tag, terms]) => `<${language} xml:lang="${tag}">${terms}</${language}>`).join("")
      }</${concept}>\n`;
    const entries = [
      entry({
        fr: term("fichier", ""),
        "de-DE": marked("Mappe", "admitted") + marked("Akte", "preferred"),
        "en-US": term("file", "") + marked("data set", "deprecated"),
      }),
      entry({
        "en-US": term("R&amp;D <hi>lab</hi>", ""),
        "de-DE": marked("Lab", "superseded") + marked("Werkstatt", "admitted") +
          term("Labor", note("grammaticalGender", "neuter")),
      }),
      entry({ "en-US": term("Chartloom", "") }, '<descrip type="translatable">no</descrip>'),
      entry({ "en-US": term("master", ""), "de-DE": marked("Meister", "deprecated") }),
    ];
    const body = `<text><body>\n${entries.join("")}</body></text>`;
    assert.deepEqual(
      await read(`<?xml version="1.0"?>\n<${root} xml:lang="de">${body}</${root}>`),
      [
        "file=Akte",
        "data set=Akte",
        "R&D lab=Werkstatt",
        "R&D lab=Labor/n",
        "Chartloom=(kept)",
      ],
    );
  }
});

Deno.test("a file without terms is refused with its place", async () => {
  await assert.rejects(read(""), /terms: is empty/);
  await assert.rejects(read("file\t\nfolder\t\n"), /terms: has no term with a translation/);
  await assert.rejects(read("<tbx>\n<conceptEntry><langSec>"), /terms:2: malformed XML/);
});
