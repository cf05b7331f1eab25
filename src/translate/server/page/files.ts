/** The page at the server's root. Its addresses are relative, so it works behind a proxy's prefix. */
import { createHash } from "node:crypto";
import html from "./index.html" with { type: "text" };
import style from "./page.css" with { type: "text" };
import script from "./page.js" with { type: "text" };

/** The page takes its colours from the derivation's style sheet, and shows that in a frame. */
export function pageFiles(derivationStyle: string) {
  const hash = createHash("sha256").update(derivationStyle).digest("base64");
  const policy = `default-src 'none'; script-src 'self'; style-src 'self' 'sha256-${hash}'; ` +
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  const file = (type: string, body: string) => ({
    body,
    headers: { "content-type": `text/${type}; charset=utf-8`, "content-security-policy": policy },
  });
  return new Map([
    ["/", file("html", html)],
    ["/page.css", file("css", derivationStyle + style)],
    ["/page.js", file("javascript", script)],
  ]);
}
