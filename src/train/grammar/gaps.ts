import { scanText } from "../../text/lines.ts";
import { parseLinks } from "../align/links.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Alignment } from "./discontinuous/alignment.ts";
import { type ConfigurationKind, findConfigurations } from "./discontinuous/configurations.ts";
import { MAX_WORDS } from "./rule.ts";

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
