// The user's words are only ever set as text. The derivation comes escaped, into a frame without scripts.
const byId = (id) => document.getElementById(id);
const [model, key, source, target, derivation, frame, saved, error] =
  "model key source target derivation frame saved error".split(" ").map(byId);

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

async function ask(route, options) {
  const response = await fetch(route, options), answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

const post = (route, values, signal) =>
  ask(route, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ ...values, api_key: key.value }),
    signal,
  });

function showFailure({ name, message }) {
  if (name === "AbortError") return;
  error.textContent = name === "Error" ? `Not done: ${message}.` : "The server does not answer.";
}

const settings = await ask("frontend/settings");

/** The text and languages that the translation on the page belongs to, and it as it came. */
let shown, unedited;
let timer, underWay = new AbortController();

function verdict({ confidence, flags, match, warnings }, line) {
  const sure = confidence === undefined ? ["Confidence is not calibrated for this model"] : [
    element("meter", { value: confidence, ariaHidden: "true" }),
    `Confidence ${Math.round(100 * confidence)}%`,
  ];
  const notes = [...flags.map(({ text }) => text), ...warnings];
  const matched = match &&
    [
      `${match.percent}% match: `,
      element("bdi", {}, match.source),
      " → ",
      element("bdi", {}, match.target),
    ];
  return element(
    "div",
    { className: "verdict" },
    element("p", { className: "bar" }, ...line ? [element("b", {}, `Line ${line}`)] : [], ...sure),
    element("p", { className: "match" }, ...matched ?? []),
    element("ul", {}, ...notes.map((note) => element("li", {}, note))),
  );
}

async function showDerivation() {
  if (!derivation.open || !shown) return;
  frame.srcdoc = (await post("explain", shown, underWay.signal)).html;
}

function show(asked, { translatedText = "", details = [] } = {}) {
  shown = asked;
  target.value = unedited = translatedText;
  target.readOnly = !shown || !settings.suggestions;
  derivation.hidden = !shown;
  byId("verdicts").replaceChildren(
    ...details.flatMap((line, i) => line.text ? [verdict(line, details.length > 1 && i + 1)] : []),
  );
}

async function translate() {
  underWay.abort();
  underWay = new AbortController();
  const pair = settings.models[model.selectedIndex];
  const asked = { q: source.value, source: pair.source.code, target: pair.target.code };
  [source.lang, target.lang, error.textContent] = [asked.source, asked.target, ""];
  if (asked.q.trim() === "") return show();
  try {
    show(asked, await post("translate", { ...asked, details: true }, underWay.signal));
  } catch (failure) {
    if (failure.name !== "AbortError") show();
    throw failure;
  }
  await showDerivation();
}

/** Correcting one line approves no other. The server refuses lines that no longer pair up. */
function correction() {
  const [q, old, s] = [shown.q, unedited, target.value].map((text) => text.split("\n"));
  if (s.length !== old.length || target.value === unedited) return { s: target.value };
  const edited = (lines) => lines.filter((_, i) => s[i] !== old[i]).join("\n");
  return { q: edited(q), s: edited(s) };
}

async function save() {
  [saved.textContent, error.textContent] = ["", ""];
  if (!shown) return source.focus();
  await post("suggest", { ...shown, ...correction() });
  await translate();
  saved.textContent = "Saved.";
}

function translateSoon() {
  saved.textContent = settings.suggestions ? "Edit the translation to correct it." : "";
  clearTimeout(timer);
  timer = setTimeout(() => translate().catch(showFailure), settings.frontendTimeout);
}

model.append(
  ...settings.models.map((pair) => new Option(`${pair.source.name} to ${pair.target.name}`)),
);
byId("key-field").hidden = !settings.keyRequired;
byId("correcting").hidden = !settings.suggestions;
for (const field of [model, key, source]) field.addEventListener("input", translateSoon);
byId("save").addEventListener("click", () => save().catch(showFailure));
derivation.addEventListener("toggle", () => showDerivation().catch(showFailure));
frame.addEventListener("load", () => {
  const { body } = frame.contentDocument;
  // A link to a line of its own would load this page into the frame.
  for (const link of body.querySelectorAll("a")) link.removeAttribute("href");
  new ResizeObserver(() => frame.height = body.offsetHeight + 1).observe(body);
});
translateSoon();
