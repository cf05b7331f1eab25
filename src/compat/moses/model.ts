/** Maps a moses.ini to our features and settings. */
import { buildModel } from "../../features/build_model.ts";
import { ruleTable } from "../../features/registry.ts";
import { CONSTRAINT_MODES, PROJECTION_MODES } from "../../model/constraints/settings.ts";
import type { MosesTableFormat } from "../../model/grammar/moses.ts";
import type { Settings, UnweightedModel } from "../../model/model.ts";
import {
  parseWeightLine,
  parseWeightList,
  readWeightLines,
  type WeightLine,
} from "../../model/weights.ts";
import { hasSourceLabels } from "../../search/parse/source_labels.ts";
import { InputError } from "../../text/input_error.ts";
import { splitTokens } from "../../text/lines.ts";
import {
  type IniLine,
  locate,
  parseChoice,
  parseCount,
  parseSwitch,
  type ReaderOptions,
} from "../settings.ts";
import { chartFeatures } from "./features.ts";
import { parseSections, type Sections } from "./ini.ts";
import { XML_MODES } from "./markup.ts";

const DEFAULT_POP_LIMIT = 1000;

export async function readMosesModel(
  file: string,
  lines: string[],
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const sections = parseSections(lines, file, options),
    { features, unused } = chartFeatures(sections, options);
  const tables = features.filter(({ kind }) => kind === ruleTable.name);
  if (tables.length === 0) throw new InputError("[feature] names no rule table", { file });
  checkMapping(sections.get("mapping") ?? [], tables.length);
  const spans = (sections.get("max-chart-span") ?? []).map((l) => parseCount(l, "max-chart-span"));
  tables.forEach(({ options }, i) =>
    Object.assign(options!, { maxSpan: spans[i], sourceLabels: sourceLabelsOf(sections) })
  );
  const [unknownLhs] = sections.get("unknown-lhs") ?? [];
  const model = await buildModel({
    file,
    features,
    weights: await readWeights(sections, unused),
    unknownLhs: unknownLhs && locate(unknownLhs.text, unknownLhs.at),
    defaultLabel: sections.get("non-terminals")?.[0]?.text,
    settings: readSettings(sections),
    constraints: {
      mode: parseChoice(sections.get("constraints"), CONSTRAINT_MODES),
      projection: parseChoice(sections.get("clause-projection"), PROJECTION_MODES),
    },
    resources: Object.fromEntries((sections.get("resources") ?? []).map(({ text, at }) => {
      const [, name, path] = /^(\S+)\s+(.+)$/.exec(text) ?? [];
      if (!path) throw new InputError("expected a name and a path", at);
      return [name, locate(path, at)];
    })),
  }, options);
  if (model.grammar.gaps && hasSourceLabels(model.grammar)) {
    throw new InputError("rules with gaps and rules with source labels cannot be in one model", {
      file,
    });
  }
  return model;
}

/** Later lines replace earlier ones. As in Moses, [weight] outranks the file of sparse weights. */
async function readWeights(sections: Sections, unused: string[]): Promise<WeightLine[]> {
  const inFiles = async (name: string): Promise<WeightLine[]> =>
    (await Promise.all(
      (sections.get(name) ?? []).map(({ text, at }) => readWeightLines(locate(text, at))),
    )).flat();
  const own = (sections.get("weight") ?? []).filter(({ text }) =>
    !unused.includes(text.split(/[=\s]/)[0])
  );
  const overwrite = sections.get("weight-overwrite") ?? [];
  return [
    ...await inFiles("weight-file"),
    ...own.map(({ text, at }) => parseWeightLine(text, at)),
    ...await inFiles("weights"),
    // mert-moses.pl writes a line for each word.
    ...parseWeightList(
      overwrite.map(({ text }) => text).join(" ").replace(/^['"]|['"]$/g, ""),
      overwrite[0]?.at,
    ),
  ];
}

function checkMapping(lines: IniLine[], tableCount: number): void {
  lines.forEach(({ text, at }, i) => {
    const steps = splitTokens(text).join(" ");
    if (lines.length === tableCount && [`${i} T ${i}`, `T ${i}`].includes(steps)) return;
    throw new InputError(
      `[mapping] must give each of the ${tableCount} rule tables a path of its own, as "${i} T ${i}"`,
      at,
    );
  });
}

function readSettings(sections: Sections): Settings {
  const [popLimit] = sections.get("pop-limit") ?? [];
  // A switch is on if its section is there, unless a line says otherwise.
  const isOn = (name: string): boolean =>
    sections.get(name)?.every((line) => parseSwitch(line, name)) ?? false;
  const unknownWords = isOn("drop-unknown") ? "drop" : isOn("mark-unknown") ? "mark" : undefined;
  const xmlInput = parseChoice(sections.get("xml-input"), XML_MODES);
  return {
    popLimit: popLimit ? parseCount(popLimit, "the pop limit", 1) : DEFAULT_POP_LIMIT,
    copyEveryWord: isOn("always-create-direct-transopt"),
    ...unknownWords && { unknownWords },
    ...xmlInput && { xmlInput },
  };
}

/**
 * Moses's string-to-tree search (6) knows no source labels, and only a tree (3) labels a whole
 * rule.
 */
function sourceLabelsOf(sections: Sections): MosesTableFormat["sourceLabels"] {
  if (sections.get("search-algorithm")?.[0]?.text === "6") return undefined;
  return sections.get("inputtype")?.[0]?.text === "3" ? "all" : "children";
}
