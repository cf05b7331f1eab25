import assert from "node:assert/strict";
import * as fc from "fast-check";
import { translate } from "../../mod.ts";
import { Alphabet, joinUnits, mergeAll, Subwords, WHOLE_WORDS } from "../../src/text/subwords.ts";
import { linkByLetters } from "../../src/train/align/letters.ts";
import { formatLinks, type Link } from "../../src/train/align/links.ts";
import { learnMerges } from "../../src/train/corpus/learn_subwords.ts";
import { cli, ROOT } from "../support/environment.ts";
import { trainOn } from "../support/training.ts";

const word = fc.string({ unit: fc.constantFrom("a", "b", "c", "é"), minLength: 1, maxLength: 7 });

Deno.test("the merges are those of counting all pairs anew for each", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(word, fc.integer({ min: 1, max: 9 })), { maxLength: 20 }),
      (entries) => {
        const counts = new Map(entries), expected: string[] = [];
        let words = [...counts].map(([text, count]) => ({
          units: new Alphabet().lettersOf(text)!,
          count,
        }));
        while (expected.length < 15) {
          const pairs = new Map<string, number>();
          for (const { units, count } of words) {
            units.slice(1).forEach((unit, at) =>
              pairs.set(`${units[at]} ${unit}`, (pairs.get(`${units[at]} ${unit}`) ?? 0) + count)
            );
          }
          const [best] = [...pairs].filter(([, count]) => count > 1).sort((a, b) =>
            b[1] - a[1] || (a[0] < b[0] ? -1 : 1)
          );
          if (!best) break;
          expected.push(best[0]);
          words = words.map(({ units, count }) => ({
            units: mergeAll(units, ...best[0].split(" ") as [string, string]),
            count,
          }));
        }
        assert.deepEqual(learnMerges(counts, 15, new Alphabet()), expected);
      },
    ),
    { seed: 1 },
  );
});

Deno.test("any tokens come back from their units, whichever the model knows", () => {
  const merges = "a b\nab c|\nc c\nb a|\n";
  const token = fc.string({
    unit: fc.constantFrom(..."aabbccABßİ'-1|￫￭⇧\u0301", "&apos;"),
    minLength: 1,
    maxLength: 6,
  });
  fc.assert(
    fc.property(
      fc.array(token),
      fc.func(fc.boolean()),
      fc.boolean(),
      (tokens, isKnown, respells) => {
        const subwords = new Subwords(
          merges.replace("c c", respells ? `${WHOLE_WORDS}\n$&` : "$&"),
          isKnown,
        );
        assert.deepEqual(joinUnits(tokens.flatMap((each) => subwords.split(each))).words, tokens);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
  assert.deepEqual(new Subwords(merges).split("ccabc"), ["cc￫", "abc"]);
  assert.deepEqual(new Subwords(merges, (unit) => unit !== "abc").split("ccabc"), [
    "cc￫",
    "ab￫",
    "c",
  ]);
});

Deno.test("words with further letters are divided, and come back, in every mode", () => {
  const letters = "letter\t+\nletter\t|\nletter\t7\n", merges = "a+ b\na+b c\na+bc a\n";
  const split = (token: string) => new Subwords(merges + letters).split(token).join(" ");
  assert.deepEqual(["+ca+b7", "c&#124;a", "77", "+"].map(split), [
    "+c￫ a+￫ b7",
    "c&#124;￫ a",
    "77",
    "+",
  ]);
  const token = fc.string({
    unit: fc.constantFrom(..."abcA+7-￫￭", "a+bca", "&#124;"),
    minLength: 1,
  });
  const mode = fc.constantFrom("", `${WHOLE_WORDS}\n`, "rare\tsource\n", "rare\ttarget\n");
  fc.assert(
    fc.property(fc.array(token), fc.func(fc.boolean()), mode, (tokens, isKnown, mode) => {
      const subwords = new Subwords(merges + mode + letters, isKnown);
      assert.deepEqual(joinUnits(tokens.flatMap((each) => subwords.split(each))).words, tokens);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("of rare words, only those with a long stem are divided, on the side that is named", () => {
  const resource = "t a\nl o\nta lo\nT a\nTa lo\ns s\nss a|\nrare\ttarget\nfrequent\ttalon\n";
  const split = (side) =>
    ["talossa", "talon", "tassa", "Talossa"].map((word) =>
      new Subwords(resource, undefined, side).split(word).join(" ")
    );
  assert.deepEqual(split("target"), ["talo￫ ssa", "talon", "tassa", "Talossa"]);
  assert.deepEqual(split("source"), ["talossa", "talon", "tassa", "Talossa"]);
});

Deno.test("a model that divides rare words joins known stems and endings anew, and copies names", async () => {
  // Model-written, after Finnish.
  const nouns = {
    talo: "house",
    auto: "car",
    koulu: "school",
    laiva: "ship",
    juna: "train",
    kirja: "book",
  };
  const endings = { ssa: "in", ksi: "into", lle: "onto", tta: "without" };
  const pairs = Object.entries(nouns).flatMap(([stem, noun], i) =>
    Object.entries(endings).filter((_, j) => i !== j)
      .map(([ending, preposition]) => [`se on ${stem}${ending}`, `it is ${noun} ${preposition}`])
  );
  const [source, target] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const there = await trainOn({ source, target }, { subwords: 100, rareWords: "source" });
  assert.equal(there.run("se on talossa Sallassa"), "it is house in Sallassa");
  const back = await trainOn({ source: target, target: source }, {
    subwords: 100,
    rareWords: "target",
  });
  assert.equal(back.run("it is house in"), "se on talossa");
});

Deno.test("in respelling, late merges only make whole words, and capitals are units", () => {
  const subwords = new Subwords(`a b\n${WHOLE_WORDS}\nab c|\nq u\nqu &apos;|\n`);
  assert.deepEqual(
    ["abc", "cabc", "Abc", "QU&apos;", "aBc"].map((token) => subwords.split(token).join(" ")),
    ["abc", "c￫ ab￫ c", "⇧￫ abc", "⇪￫ qu&apos;", "a￫ B￫ c"],
  );
  assert.deepEqual(joinUnits(["⇧￫", "&quot;", "a￫", "⇪￫", "b", "⇧￫"]), {
    words: ["&quot;", "a", "B"],
    wordAt: [0, 0, 1, 2, 2, -1],
  });
});

Deno.test("letters link the units that they are in, however each side is cut", () => {
  const links = (source: string, target: string) =>
    formatLinks(linkByLetters(source.split(" "), target.split(" ")));
  assert.equal(links("e￫ s￫ t￫ oit la", "ét￫ ait là"), "0-0 1-0 2-0 3-1 4-2");
  assert.equal(links("aussi tost", "aussi￫ t￫ ôt"), "0-0 1-1 1-2");
  assert.equal(links("das haus", "une fleur"), "");
  const cuts = fc.array(fc.boolean(), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(word, cuts, cuts, (text, ours, theirs) => {
      const letters = [...text], sides = [ours, theirs];
      const units = sides.map((cut) =>
        letters.map((letter, at) => at > 0 && cut[at] ? `￫ ${letter}` : letter).join("")
      );
      const unitAt = (at: number) =>
        sides.map((cut) => cut.slice(1, at + 1).filter(Boolean).length);
      assert.equal(
        links(units[0], units[1]),
        formatLinks(letters.map((_, at) => unitAt(at) as Link)),
      );
    }),
    { seed: 1 },
  );
});

Deno.test("subwords of two languages are aligned by statistics, and keep their capitals", async () => {
  const [source, target] = ["de", "en"].map((side) =>
    Deno.readTextFileSync(`${ROOT}examples/corpus/train.${side}`)
  );
  const { log, model } = await trainOn({ source, target }, { subwords: 300 });
  assert.doesNotMatch(log, /spelt alike/);
  const { text, subwords } = translate(model, "Das Haus ist klein.", { derivations: true });
  assert.equal(text, "The house is small.");
  assert.ok(subwords!.source.includes("Haus"));
});

Deno.test("a model with subwords respells words that it never saw, and shows words", async () => {
  // Model-written, after the French of the 17th century.
  const stems = [
    "parl",
    "chant",
    "port",
    "donn",
    "mont",
    "rest",
    "pens",
    "tomb",
    "lav",
    "dans",
    "march",
    "cherch",
  ];
  const lines = (ending: string) =>
    stems.flatMap((
      stem,
      i,
    ) => [
      `Il ${stem}${ending} bien.`,
      `Elle ${stem}e et ${stems.at(i - 1)}${ending}.`,
      `On ${stem}${ending}.`,
    ]);
  const { log, model, run } = await trainOn({ source: lines("oit"), target: lines("ait") }, {
    subwords: 12,
  });
  assert.match(log, /the sides are spelt alike/);
  assert.equal(run("Il Plantoit, PLANTOIT bien."), "Il Plantait, PLANTAIT bien.");
  assert.equal(run("Il plantoit 12 fois, bien."), "Il plantait 12 fois, bien.");
  const { source, tokens, alignment, subwords } = translate(model, "Il plantoit bien.", {
    derivations: true,
  });
  assert.deepEqual([source!.slice(1), tokens!.slice(1)], [["plantoit", "bien", "."], [
    "plantait",
    "bien",
    ".",
  ]]);
  assert.deepEqual(alignment, [[0, 0], [1, 1], [2, 2], [3, 3]]);
  assert.ok(subwords!.source.length > source!.length);
  assert.equal(
    run('Il <w translation="chantait">plantoit</w> bien.', { xmlInput: "exclusive" }),
    "Il chantait bien.",
  );
});

Deno.test("a unit whose rule would be too long is copied, and loses no letters", async () => {
  const source = ["il voit", "on voit", "elle voit"], target = ["il vait", "on vuet", "elle vojt"];
  const { run } = await trainOn({ source, target }, { subwords: 20, maxSpan: 1 });
  assert.equal(run("on voit"), "on voit");
});

Deno.test("a stored model with subwords translates as it did", async () => {
  const folder = `${ROOT}tests/fixtures/models/subwords-2`;
  assert.equal(
    (await cli(["-f", folder, "-i", `${folder}/input`])).stdout,
    Deno.readTextFileSync(`${folder}/output`),
  );
  assert.match((await cli(["explain", "-f", folder, "-i", `${folder}/input`])).stdout, /￫/);
});
