import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { byExampleModel, documentsBy, linesOf, shout, shouted } from "./support.ts";

Deno.test("each block is a sentence of its own", async () => {
  assert.equal(
    await byExampleModel(
      "html",
      "<li>Der Hund</li><li>Die Katze</li>\n<h1>Der Hund</h1><p>Die Katze schläft.</p>",
    ),
    "<li>The dog</li><li>The cat</li>\n<h1>The dog</h1><p>The cat is sleeping.</p>",
  );
});

Deno.test("the content of script and code stays", async () => {
  assert.equal(
    await byExampleModel(
      "html",
      "<script>var Hund = 1;</script>\nDer Mann liest <code>Buch</code>.",
    ),
    "<script>var Hund = 1;</script>\nThe man is reading <code>Buch</code>.",
  );
});

Deno.test("only prose is translated, however the tags are written", async () => {
  // What is to be translated is in capitals here.
  for (
    const html of [
      '<!doctype html><title>EIN &amp; TITEL</title><meta name=description content="EIN TEXT"><meta name=robots content=all>',
      "<style>p { color: red }</style><!-- note --><pre>a b</pre><textarea>a</textarea>",
      '<p translate="no" title="a">b <i translate=yes>EINS</i> c<p>ZWEI <span class="x notranslate">d</span> DREI',
      "<a href='a b' title='EIN LINK'>EIN <img src=a alt=\"EIN BILD\"> LINK</a >",
      "<b>EINS <i>ZWEI</b> DREI</i> VIER</u> FÜNF</p>SECHS</br>SIEBEN<br/>ACHT <!-- a --> NEUN",
      "<ul><li>EINS<li><b>ZWEI. DREI</b> VIER</ul><table><td>FÜNF<td><code>a</table>SECHS",
      "EINS&nbsp;ZWEI &mdash; {{ user.name }} DREI &lt;b&gt; https://example.org/a <svg><text>a</text></svg>",
      '<input type=submit value="LOS"><input value="a" placeholder="DEIN NAME"><p>EINS <a href="',
    ]
  ) assert.equal(await shouted("html", html.toLowerCase()), html);
});

Deno.test("a break ends a sentence, unless that plainly goes on", async () => {
  assert.deepEqual(
    await linesOf(
      "html",
      "Am Markt 1<br>\nBerlin<p>Der Hund<br>schläft.<sup>1</sup> Er\n  träumt.",
    ),
    ["Am Markt 1", "Berlin", "Der Hund <x1/>schläft.", "Er träumt."],
  );
});

Deno.test("a percentage is text, and no link enters another", async () => {
  assert.equal(
    await documentsBy((line) => `${line}!`, "html").translate("100%sicher", "in"),
    "100%sicher!",
  );
  const documents = documentsBy((line) => line.includes("<") ? "<x1>b {0}</x1>" : "c", "html");
  assert.equal(await documents.translate("<a>a</a> <a><img></a>", "in"), "<a>c</a> <a><img></a>");
});

Deno.test("whatever a model writes stays text in HTML", async () => {
  const documents = documentsBy(() => `<i onclick="a('b')">&amp;`, "html");
  assert.equal(
    await documents.translate("<p title=a>b</p><img alt='c'>", "in"),
    `<p title="&lt;i onclick=&quot;a('b')&quot;&gt;&amp;amp;">&lt;i onclick="a('b')"&gt;&amp;amp;` +
      `</p><img alt='&lt;i onclick="a(&#39;b&#39;)"&gt;&amp;amp;'>`,
  );
});

Deno.test("a document keeps its encoding, with references for what that lacks", async () => {
  const translate = async (bytes: Uint8Array, by = shout) =>
    Buffer.from(await documentsBy(by, "html").translate(bytes, "in"));
  const head = '<meta charset="iso-8859-1"><!-- ä -->';
  assert.deepEqual(
    await translate(Buffer.from(`${head}schön`, "latin1"), () => "très „b“"),
    Buffer.from(`${head}très &#8222;b&#8220;`, "latin1"),
  );
  for (const encoding of ["utf8", "utf16le"] as const) {
    assert.deepEqual(
      await translate(Buffer.from("\ufeff<p>schön\r\n", encoding)),
      Buffer.from("\ufeff<p>SCHÖN\r\n", encoding),
    );
  }
  await assert.rejects(
    translate(Buffer.from("a\nschön", "latin1")),
    /in:2: is not valid UTF-8; .*--encoding/,
  );
});
