/** What Moses's own scripts write into a moses.ini, or pass as flags. */
import assert from "node:assert/strict";
import { findSetting } from "../../src/compat/moses/settings.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { cli, scratch, spawnCli } from "../support/environment.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const INI = TOY["moses.ini"];
const withIni = (ini: string) => ({ ...TOY, "moses.ini": ini });

Deno.test("options that every feature takes, and bars without spaces, change nothing", async () => {
  const ini = INI.replace("path=lm", "$& num-features=1 verbosity=2 filterable=false").replace(
    "\nWordPenalty\n",
    "\nWordPenalty num-features=1\n",
  );
  const model = await loadFiles({ ...withIni(ini), rules: TOY.rules.replaceAll(" ||| ", "|||") });
  const [found, expected] = [model, await loadFiles(TOY)].map((model) =>
    new Decoder(model, { nBest: 9 }).translate("des mann haus").nBest
  );
  assert.deepEqual(found, expected);
  await assert.rejects(
    loadFiles(withIni(INI.replace("path=lm", "$& num-features=2"))),
    /ini:10: KENLM has 1 values/,
  );
});

Deno.test("the Distortion of a converted chart model is ignored with a warning", async () => {
  const warnings: string[] = [],
    ini = `${INI.replace("[weight]", "Distortion\n$&\nDistortion0= 0.3")}[search-algorithm]\n3\n`;
  assert.equal(
    new Decoder(await loadFiles(withIni(ini), warnings)).translate("das haus").text,
    "the house",
  );
  assert.match(warnings.join(), /ini:11: Distortion is ignored/);
});

Deno.test("every flag of translate is a section too", async () => {
  const flags = (await cli(["translate", "--help"])).stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)
    .map(([, flag]) => flag).toArray();
  assert.ok(flags.length > 20);
  assert.deepEqual(flags.filter((flag) => !findSetting(flag)), ["help", "section"]);
});

Deno.test("sections are obeyed like flags, which override them", async () => {
  using folder = scratch();
  const [list, links] = [`${folder.path}/list`, `${folder.path}/links`];
  const sections =
    `[n-best-list]\n${list}\n2\n[mark-unknown]\n1\n[alignment-output-file]\n${links}\n[xml-input]\nexclusive\n[translation-details]\nlog\n`;
  const ini = writeToy(folder, withIni(INI + sections));
  const { stdout, stderr } = await cli(["-f", ini], 'haus xy <n translation="it">das</n>\n');
  assert.equal(stdout, "house UNKxy it\n");
  assert.match(stderr, /\[translation-details\] is ignored/);
  assert.equal(Deno.readTextFileSync(list).match(/^0 /gm)?.length, 2);
  assert.match(Deno.readTextFileSync(links), /^0-0 1-1/);
  assert.equal((await cli(["-f", ini, "-drop-unknown"], "haus xy\n")).stdout, "house\n");
  writeToy(folder, withIni(`${INI}[show-weights]\n1\n`));
  assert.match((await cli(["-f", ini], "haus\n")).stdout, /^LM0= 0.5\n/);
  writeToy(folder, withIni(`${INI}[n-best-list]\nlist\n`));
  assert.match((await cli(["-f", ini])).stderr, /moses.ini:17: n-best-list takes a file, a size/);
});

const SPARSE = TOY.rules.replace("0.25 ||| 0-0", "$& ||| ||| cosy 1") +
  "mann [X] ||| guy [X] ||| 1 ||| 0-0 ||| ||| casual 1\n";

Deno.test("sparse weights come from [weight-file] or -weight-file", async () => {
  using folder = scratch();
  const weights = folder.write("sparse", "Rules_cosy 9\nRules_filtered_away 1\n");
  const run = async (ini: string, ...args: string[]) =>
    (await cli(["-f", writeToy(folder, { ...withIni(ini), rules: SPARSE }), ...args], "haus\n"))
      .stdout;
  assert.equal(await run(INI), "house\n");
  assert.equal(await run(`${INI}[weight-file]\nsparse\n`), "home\n");
  assert.equal(await run(`${INI}[weight-file]\nabsent\n`, "-weight-file", weights), "home\n");
});

Deno.test("a list has the sparse features that fire, and -show-weights has none", async () => {
  using folder = scratch();
  const ini = writeToy(folder, { rules: SPARSE });
  const { stdout } = await cli(["-f", ini, "--n-best", "2"], "haus\n");
  assert.deepEqual(stdout.trim().split("\n").map((line) => line.match(/Rules_\w+= \S+/g)), [null, [
    "Rules_cosy= 1",
  ]]);
  assert.match((await cli(["-f", ini, "-show-weights"])).stdout, /\nRules= 1\nGlue= 1\n$/);
});

Deno.test("a closed standard output does not cut the n-best file short", async () => {
  using folder = scratch();
  const list = `${folder.path}/list`, input = folder.write("in", "das haus\n".repeat(500));
  const child = spawnCli([
    "-f",
    writeToy(folder),
    "-i",
    input,
    "--n-best",
    "1",
    "--n-best-file",
    list,
  ], { stdin: "null", stderr: "null" });
  await child.stdout.cancel();
  assert.equal((await child.status).code, 0);
  assert.equal(Deno.readTextFileSync(list).match(/the house/g)?.length, 500);
});

Deno.test("<seg> is read, as Moses reads it", async () => {
  assert.equal(
    new Decoder(await loadFiles(TOY)).translate('<seg id="1">das haus</seg>').text,
    "the house",
  );
});
