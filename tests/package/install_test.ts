import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cli, DATA, ROOT } from "../support/environment.ts";
import { HAS_GPU } from "../support/gpu.ts";
import { quote, type Shell } from "../support/shell.ts";
import { type Checkout, freshCheckout, testWithNpm } from "./checkout.ts";

const INPUT = `${ROOT}examples/input.de`, CORPUS = quote(`${ROOT}examples/corpus`);

async function assertTranslates(shell: Shell, device: string) {
  const { stdout } = await cli(["--input", INPUT]);
  assert.match(stdout, /garden/);
  assert.equal(await shell(`chartloom --device ${device} < ${quote(INPUT)}`), stdout);
}

/** The tree's format needs the XML parser, and its words need both dictionaries. */
async function assertFindsLibraries(shell: Shell) {
  const words = [["ART", "das"], ["NN", "Hund"], ["VVFIN", "bellt"]]
    .map(([tag, word], i) => `<t id="t${i}" word="${word}" pos="${tag}"/>`).join("");
  const xml = `<corpus><body><s id="s"><graph root="s0"><terminals>${words}</terminals>
    <nonterminals><nt id="np" cat="NP"><edge label="NK" idref="t0"/><edge label="NK" idref="t1"/></nt>
    <nt id="s0" cat="S"><edge label="SB" idref="np"/><edge label="HD" idref="t2"/></nt>
    </nonterminals></graph></s></body></corpus>`;
  assert.match(await shell(`chartloom check <<< ${quote(xml)}`), /GENDER clash in "das Hund/);
}

async function assertBehavesAsOneProcess(shell: Shell, command: string) {
  const codes = await shell(`
    chartloom --no-such-flag || echo $?
    chartloom -f missing || echo $?
    { yes Hund || true; } | chartloom | head -1`);
  assert.match(codes, /^2\n1\n.+\n$/);

  const child = new Deno.Command(command, { stdin: "piped", stdout: "piped" }).spawn();
  const writer = child.stdin.getWriter(), reader = child.stdout.getReader();
  await writer.write(new TextEncoder().encode("Hund\n"));
  await reader.read();
  // No launcher could pass this signal on. The output ends only if Deno itself has gone.
  child.kill("SIGKILL");
  assert.equal((await child.status).signal, "SIGKILL");
  assert.ok((await reader.read()).done);
  await writer.abort();
}

/** A shell outside the checkout, with an empty Deno cache and the installed command on its PATH. */
function newUser({ shell, elsewhere, prefix }: Checkout) {
  return shell(elsewhere, { DENO_DIR: `${prefix}/cache`, PATH: `${prefix}/bin:/usr/bin:/bin` });
}

async function assertTranslatesWithMoses(shell: Shell) {
  const ini = quote(`${DATA}/moses/hiero-de-en/moses.ini`);
  const text = await shell(`chartloom -f ${ini} <<< "ein hund läuft im schnee ."`);
  assert.match(text, /^a dog .* snow \.\n$/);
}

async function assertTrains(shell: Shell) {
  const text = await shell(`
    chartloom train --source ${CORPUS}/train.de --target ${CORPUS}/train.en --out model >&2
    chartloom -f model <<< "Wo ist mein Buch?"`);
  assert.match(text, /book/);
}

/** Each of these starts a program or reads a file of the package. */
async function assertRunsOtherCommands(shell: Shell) {
  const text = await shell(`
    chartloom bench --input ${quote(INPUT)} --pop-limit 10 >&2
    chartloom bulk --input ${quote(INPUT)} --output out.en
    chartloom explain --input ${quote(INPUT)} --out page.html
    chartloom document --format markdown --output out.md <<< "im Garten"
    chartloom document --output out.json <<< '{"a": "im Garten"}'
    grep -l garden out.en page.html out.md out.json`);
  assert.equal(text, "out.en\npage.html\nout.md\nout.json\n");
}

testWithNpm("the tarball, installed without scripts, works alone in any folder", async (t) => {
  using checkout = await freshCheckout();
  await checkout.shell(checkout.path)('npm install -g --ignore-scripts "./$(npm pack --silent)"');
  Deno.removeSync(checkout.path, { recursive: true });
  const shell = newUser(checkout);
  const step = (name: string, fn: (shell: Shell) => Promise<void>, isPossible = true) =>
    t.step({ name, ignore: !isPossible, fn: () => fn(shell) });
  await step("on the CPU", (shell) => assertTranslates(shell, "cpu"));
  await step("on the GPU", (shell) => assertTranslates(shell, "gpu"), HAS_GPU);
  await step("with a Moses model", assertTranslatesWithMoses, existsSync(DATA));
  await step("training", assertTrains);
  await step("libraries", assertFindsLibraries);
  await step("the other commands", assertRunsOtherCommands);
  await step(
    "signals, exit codes and pipes",
    (shell) => assertBehavesAsOneProcess(shell, `${checkout.prefix}/bin/chartloom`),
  );
  assert.equal(await shell('find "$DENO_DIR" -path "*/cache/npm/*"'), "", "Deno fetched a package");
});

testWithNpm("a git URL installs the files of the tarball, and they work", async () => {
  using checkout = await freshCheckout();
  await checkout.shell(checkout.path)(`
    ln -s "$PWD" ../../repository
    npm install -g "git+file://\${PWD%/*/*}/repository"
    tar -xf "$(npm pack --silent)"
    diff -r -x node_modules package ../prefix/lib/node_modules/chartloom`);
  Deno.removeSync(checkout.path, { recursive: true });
  await assertTranslates(newUser(checkout), "cpu");
});

testWithNpm("a project's own install works, and says so if it lacks its Deno", async () => {
  using checkout = await freshCheckout();
  const shell = checkout.shell(checkout.elsewhere, {
    PATH: `${checkout.elsewhere}/node_modules/.bin:${Deno.env.get("PATH")}`,
  });
  await shell('npm install --prefix . "./$(npm pack --silent ../chartloom)"');
  await assertTranslates(shell, "cpu");
  await assertFindsLibraries(shell);
  await assert.rejects(shell("rm -r node_modules/@deno; chartloom"), /npm installed no Deno/);
});
