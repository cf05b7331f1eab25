/** Finds the alignments that no SCFG of rank 2 derives unit by unit (Kaeshammer 2015, figure 1). */
import { cached } from "../../../maps.ts";
import { scanText } from "../../../text/lines.ts";
import { parseLinks } from "../../align/links.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { MAX_WORDS } from "../rule.ts";
import { Alignment, type Span, type WordLink } from "./alignment.ts";

type ConfigurationKind = "insideOut" | "crossSerial" | "bonbon";

interface Configuration {
  kind: ConfigurationKind;
  /** The source side of the smallest continuous phrase pair that holds it. */
  span: Span;
}

/** The positions of a translation unit's words, in ascending order. */
interface Unit {
  source: number[];
  target: number[];
}

export function findConfigurations(alignment: Alignment): Configuration[] {
  const unitOf = alignment.units();
  return [...insideOut(alignment.links, unitOf), ...intertwined(listUnits(alignment, unitOf))]
    .map(({ kind, span }) => ({ kind, span: alignment.enclosingPhrase(span) }));
}

function* insideOut(links: readonly WordLink[], unitOf: Int32Array): Generator<Configuration> {
  for (let first = 0; first < links.length; first++) {
    for (let last = first + 3; last < links.length; last++) {
      if (!framesInsideOut(links, unitOf, first, last)) continue;
      const span = { start: links[first].source, end: links[last].source + 1 };
      yield { kind: "insideOut", span };
    }
  }
}

/** Whether two links between these complete the order 2 4 1 3 or 3 1 4 2, over four units. */
function framesInsideOut(
  links: readonly WordLink[],
  unitOf: Int32Array,
  first: number,
  last: number,
): boolean {
  const a = links[first];
  const d = links[last];
  if (unitOf[a.source] === unitOf[d.source]) return false;
  const direction = Math.sign(d.target - a.target);
  const isOuter = (unit: number): boolean => unit === unitOf[a.source] || unit === unitOf[d.source];
  for (let second = first + 1; second < last; second++) {
    const b = links[second];
    if ((b.target - d.target) * direction <= 0 || isOuter(unitOf[b.source])) continue;
    for (let third = second + 1; third < last; third++) {
      const c = links[third];
      if ((a.target - c.target) * direction <= 0 || isOuter(unitOf[c.source])) continue;
      if (unitOf[c.source] !== unitOf[b.source]) return true;
    }
  }
  return false;
}

function listUnits(alignment: Alignment, unitOf: Int32Array): Unit[] {
  const units = new Map<number, Unit>();
  alignment.targetsOf.forEach((targets, source) => {
    if (targets.length === 0) return;
    cached(units, unitOf[source], (): Unit => ({ source: [], target: [] })).source.push(source);
  });
  alignment.sourcesOf.forEach((sources, target) => {
    if (sources.length > 0) units.get(unitOf[sources[0]])!.target.push(target);
  });
  return [...units.values()];
}

function* intertwined(units: readonly Unit[]): Generator<Configuration> {
  const several = units.filter((unit) => unit.source.length > 1 || unit.target.length > 1);
  for (const [i, a] of several.entries()) {
    for (const b of several.slice(i + 1)) {
      const kind = classify(a, b);
      if (kind === undefined) continue;
      const words = [...a.source, ...b.source];
      yield { kind, span: { start: Math.min(...words), end: Math.max(...words) + 1 } };
    }
  }
}

/** Cross-serial units alternate as `a b a b` on a side; a bonbon is `a b a` against `b a b`. */
function classify(a: Unit, b: Unit): ConfigurationKind | undefined {
  const source = countRuns(a.source, b.source);
  const target = countRuns(a.target, b.target);
  if (source >= 4 || target >= 4) return "crossSerial";
  const outerUnitsDiffer = (a.source[0] < b.source[0]) !== (a.target[0] < b.target[0]);
  return source === 3 && target === 3 && outerUnitsDiffer ? "bonbon" : undefined;
}

/** How many runs from one list there are when both are merged. */
function countRuns(a: readonly number[], b: readonly number[]): number {
  const owners = [...a, ...b].sort((x, y) => x - y).map((position) => a.includes(position));
  return owners.filter((owner, i) => i === 0 || owner !== owners[i - 1]).length;
}

/** Numbers of sentence pairs. One pair may hold several kinds. */
type AlignmentSurvey = Record<ConfigurationKind | "anyKind" | "aligned", number>;

/** Counts the sentence pairs whose alignment is beyond an SCFG of rank 2. */
export async function surveyAlignments(file: string): Promise<AlignmentSurvey> {
  const survey = { aligned: 0, insideOut: 0, crossSerial: 0, bonbon: 0, anyKind: 0 };
  await scanText(file, (text, line) => {
    const links = parseLinks(text, { source: Infinity, target: Infinity }, { file, line });
    const length = links.reduce((most, link) => Math.max(most, ...link), -1) + 1;
    if (length === 0 || length > MAX_WORDS) return;
    const named = links.map(([source, target]) => ({ source, target }));
    const configurations = findConfigurations(new Alignment(length, length, named));
    survey.aligned++;
    if (configurations.length > 0) survey.anyKind++;
    for (const kind of new Set(configurations.map(({ kind }) => kind))) survey[kind]++;
  });
  return survey;
}

function describeSurvey(survey: AlignmentSurvey): string {
  const share = (100 * survey.anyKind / Math.max(survey.aligned, 1)).toFixed(1);
  return `${survey.anyKind} of ${survey.aligned} pairs (${share}%) need gaps: ` +
    `${survey.insideOut} inside-out, ${survey.crossSerial} cross-serial, ${survey.bonbon} bonbon`;
}

/** Says how many sentence pairs hold each kind of alignment that needs a gap. */
export async function reportConfigurations(workspace: Workspace, alignment: string): Promise<void> {
  await workspace.run({
    name: "gaps",
    inputs: [alignment],
    run: () => surveyAlignments(alignment),
    summarize: describeSurvey,
  });
}
