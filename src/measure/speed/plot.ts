import { basename, dirname } from "node:path";
import { type Report, type Row, seriesName } from "./results.ts";

const FRAME = { left: 72, right: 632, top: 64, bottom: 404 };
const LEGEND = { left: FRAME.right + 20, rowHeight: 22, characterWidth: 7.2 };
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["none", "6 3", "2 3"];

type Point = Row & { deficit: number; sentencesPerSecond: number };

interface Axis {
  place(value: number): number;
  ticks: number[];
}

function escapeXml(content: string): string {
  return content.replace(/[<>&"]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");
}

function tag(name: string, attributes: Record<string, string | number>, content = ""): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    ` ${key}="${typeof value === "number" ? +value.toFixed(1) : value}"`
  );
  return `<${name}${pairs.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

function text(x: number, y: number, content: string, style: Record<string, string | number> = {}) {
  return tag("text", { x, y, ...style }, escapeXml(content));
}

/** Spreads `values` from pixel `from` to pixel `to`, with a margin, and keeps the ticks that fit. */
function axis(
  values: number[],
  warp: (value: number) => number,
  [from, to]: [number, number],
  ticks: number[],
): Axis {
  const [least, most] = [Math.min(...values.map(warp)), Math.max(...values.map(warp))];
  const margin = Math.max(0.08 * (most - least), (1.2 - (most - least)) / 2);
  const share = (value: number) => (warp(value) - least + margin) / (most - least + 2 * margin);
  const place = (value: number) => from + share(value) * (to - from);
  const kept: number[] = [];
  for (const tick of ticks.filter((tick) => share(tick) >= 0 && share(tick) <= 1)) {
    if (kept.every((other) => Math.abs(place(other) - place(tick)) > 0.07 * Math.abs(to - from))) {
      kept.push(tick);
    }
  }
  return { place, ticks: kept };
}

/** Round numbers over ten powers of ten, the roundest first. */
function roundNumbers(firstPower: number): number[] {
  return [1, 2, 5].flatMap((digit) =>
    Array.from({ length: 10 }, (_, i) => Number(`${digit}e${firstPower + i}`))
  );
}

function drawAxes(x: Axis, y: Axis, workingPoint: number): string[] {
  const { left, right, top, bottom } = FRAME;
  const upright = (at: number) => ({ x1: at, x2: at, y1: top, y2: bottom });
  const centred = { "text-anchor": "middle" };
  const grid = { stroke: "#e4e4e4" };
  return [
    ...x.ticks.flatMap((tick) => [
      tag("line", { ...upright(x.place(tick)), ...grid }),
      text(x.place(tick), bottom + 18, String(tick), centred),
    ]),
    ...y.ticks.flatMap((tick) => [
      tag("line", { x1: left, x2: right, y1: y.place(tick), y2: y.place(tick), ...grid }),
      text(left - 8, y.place(tick) + 4, String(tick), { "text-anchor": "end" }),
    ]),
    tag("path", { d: `M${left} ${top}V${bottom}H${right}`, fill: "none", stroke: "#555" }),
    tag("line", { ...upright(x.place(workingPoint)), stroke: "#555", "stroke-dasharray": "4 4" }),
    text(x.place(workingPoint), top - 5, "working point", { ...centred, "font-size": 11 }),
    text((left + right) / 2, bottom + 42, "Deficit in model score (less is better)", centred),
    text(-(top + bottom) / 2, 20, "Sentences a second", { ...centred, transform: "rotate(-90)" }),
  ];
}

function drawSeries(name: string, points: Point[], index: number, x: Axis, y: Axis): string[] {
  const fill = COLOURS[index % COLOURS.length];
  const dashes = DASHES[Math.floor(index / COLOURS.length) % DASHES.length];
  const pen = { fill: "none", stroke: fill, "stroke-width": 2, "stroke-dasharray": dashes };
  const spots = points.toSorted((a, b) => a.popLimit! - b.popLimit!).map((point) => ({
    cx: x.place(point.deficit),
    cy: y.place(point.sentencesPerSecond),
    label: String(point.popLimit ?? ""),
  }));
  const path = spots.map(({ cx, cy }) => `${cx.toFixed(1)},${cy.toFixed(1)}`).join(" ");
  const row = FRAME.top + 10 + index * LEGEND.rowHeight;
  return [
    tag("polyline", { points: path, ...pen }),
    ...spots.flatMap(({ cx, cy, label }) => [
      tag("circle", { cx, cy, r: 3.5, fill }),
      text(cx - 5, cy - 6, label, { fill, "font-size": 10, "text-anchor": "end" }),
    ]),
    tag("line", { x1: LEGEND.left, x2: LEGEND.left + 22, y1: row, y2: row, ...pen }),
    text(LEGEND.left + 28, row + 4, name),
  ];
}

/** Speed against deficit, one curve a system, each point marked with its pop limit. */
export function plotSvg({ rows, workingPoint, model, sentences }: Report): string {
  const points = rows.filter((row): row is Point =>
    row.deficit !== null && row.sentencesPerSecond !== null
  );
  // Deficits span powers of ten but also reach zero and below, so the scale is linear near zero.
  const x = axis(
    [0, workingPoint, ...points.map((point) => point.deficit)],
    (value) => Math.asinh(value / 0.001),
    [FRAME.left, FRAME.right],
    [0, ...roundNumbers(-3).flatMap((tick) => [tick, -tick])],
  );
  const speeds = points.length > 0 ? points.map((point) => point.sentencesPerSecond) : [1];
  const y = axis(speeds, Math.log, [FRAME.bottom, FRAME.top], roundNumbers(-2));
  const series = [...Map.groupBy(points, seriesName)];
  const longestName = Math.max(0, ...series.map(([name]) => name.length));
  const width = Math.ceil(LEGEND.left + 40 + longestName * LEGEND.characterWidth);
  const height = Math.max(FRAME.bottom + 60, FRAME.top + 20 + series.length * LEGEND.rowHeight);
  const title = `Speed and search accuracy: ${modelName(model)}, ${sentences} sentences`;
  const body = [
    tag("title", {}, escapeXml(title)),
    tag("rect", { width, height, fill: "#fff" }),
    text(FRAME.left, 22, title, { "font-size": 15, "font-weight": "bold" }),
    text(FRAME.left, 40, "Points are marked with their pop limit.", { fill: "#555" }),
    ...drawAxes(x, y, workingPoint),
    ...series.flatMap(([name, members], index) => drawSeries(name, members, index, x, y)),
  ];
  const canvas = { xmlns: "http://www.w3.org/2000/svg", viewBox: `0 0 ${width} ${height}` };
  const font = { "font-family": "sans-serif", "font-size": 12 };
  return `${tag("svg", { ...canvas, width, height, ...font }, `\n${body.join("\n")}\n`)}\n`;
}

/** Configuration files are all called alike; their folder tells them apart. */
function modelName(path: string): string {
  const folder = /\.(ini|config)$/.test(path) ? basename(dirname(path)) : ".";
  return folder === "." ? basename(path) : folder;
}
