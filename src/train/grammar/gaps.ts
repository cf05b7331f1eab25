import type { Workspace } from "../workspace/workspace.ts";
import { describeSurvey, surveyAlignments } from "./discontinuous/survey.ts";

/** Says how many sentence pairs hold each kind of alignment that needs a gap. */
export async function reportConfigurations(workspace: Workspace, alignment: string): Promise<void> {
  await workspace.run({
    name: "gaps",
    inputs: [alignment],
    run: () => surveyAlignments(alignment),
    summarize: describeSurvey,
  });
}
