import { type Report, type Row, seriesName, settingName } from "./results.ts";

const fixed = (value: number | null | undefined, digits: number) =>
  value?.toFixed(digits).replace(/^-(?=[0.]*$)/, "") ?? "-";
const speed = (row: Row) => fixed(row.sentencesPerSecond, row.sentencesPerSecond! < 100 ? 1 : 0);

const COLUMNS: [heading: string, cell: (row: Row) => string][] = [
  ["system", seriesName],
  ["pop", (row) => fixed(row.popLimit, 0)],
  ["sentences/s", speed],
  ["deficit", (row) => fixed(row.deficit, 4)],
  ["median ms", (row) => fixed(row.latencyMs?.median, 1)],
  ["p99 ms", (row) => fixed(row.latencyMs?.p99, 1)],
  ["candidates/s", (row) => fixed(row.candidatesPerSecond, 0)],
  ["load s", (row) => fixed(row.loadSeconds, 2)],
  ["peak MB", (row) => fixed(row.peakMegabytes, 0)],
];

const GPU_COLUMNS: typeof COLUMNS = [
  ["GPU host s", (row) => fixed(row.gpuHostSeconds, 2)],
  ["read-backs", (row) => fixed(row.gpuRounds, 0)],
];

function describeFastest([series, rows]: [string, Row[]], workingPoint: number): string {
  const [fastest] = rows.filter(({ deficit }) => deficit !== null && deficit <= workingPoint)
    .sort((a, b) => b.sentencesPerSecond! - a.sentencesPerSecond!);
  if (!fastest) return `${series}: none`;
  const untimed = "too little text to tell decoding from loading";
  const figure = fastest.sentencesPerSecond === null ? untimed : `${speed(fastest)} sentences/s`;
  return `${settingName(fastest)}: ${figure}`;
}

export function formatTable({ rows, sentences, reference, workingPoint }: Report): string {
  const hasGpu = rows.some(({ gpuRounds }) => typeof gpuRounds === "number");
  const columns = [...COLUMNS, ...hasGpu ? GPU_COLUMNS : []].map(([heading, cell], index) => {
    const cells = [heading, ...rows.map(cell)];
    const width = Math.max(...cells.map((text) => text.length));
    return cells.map((text) => index === 0 ? text.padEnd(width) : text.padStart(width));
  });
  return [
    ...columns[0].map((_, line) => columns.map((cells) => cells[line]).join("  ")),
    "",
    `${sentences} sentences; deficits against ${reference}.`,
    `Fastest with a deficit of at most ${workingPoint}:`,
    ...[...Map.groupBy(rows, seriesName)].map((each) => `  ${describeFastest(each, workingPoint)}`),
  ].join("\n");
}
