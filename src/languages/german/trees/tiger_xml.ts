// deno-lint-ignore-file no-import-prefix -- a project that imports the library lacks our import map
import { SaxesParser } from "npm:saxes@6.0.0";
import { InputError, type Location } from "../../../text/input_error.ts";
import { type Draft, draftWord, untangle } from "../../../text/trees/draft.ts";
import { safeLabel } from "../../../text/trees/penn.ts";
import { checkAncestry, checkDepth, type Tree } from "../../../text/trees/tree.ts";

interface Edge {
  parent: Draft;
  childId: string;
  role: string;
}

const ARGUMENT_ROLES = new Set(["SB", "OA", "OA2", "DA", "OG", "PD", "AG"]);
const NOMINAL_TAGS = /^(NN|NE|PPER|PRF|PIS|PDS|PWS|PRELS|PPOSS|CARD)$/;

/** The nodes and edges of one `<s>` element. */
class Graph {
  #nodes = new Map<string, Draft>();
  #edges: Edge[] = [];
  #phrase?: Draft;
  #wordCount = 0;

  constructor(readonly at: Location) {}

  add(element: string, attribute: (name: string) => string): void {
    if (element === "t") {
      const word = draftWord(safeLabel(attribute("pos")), attribute("word"), this.#wordCount++);
      this.#nodes.set(attribute("id"), word);
    } else if (element === "nt") {
      this.#phrase = { label: safeLabel(attribute("cat")), children: [] };
      this.#nodes.set(attribute("id"), this.#phrase);
    } else if (element === "edge" && this.#phrase && this.#phrase.label !== "VROOT") {
      const role = safeLabel(attribute("label"));
      this.#edges.push({ parent: this.#phrase, childId: attribute("idref"), role });
    }
  }

  toTree(): Tree | null {
    if (this.#wordCount === 0) return null;
    const parents = new Map<Draft, Draft>();
    for (const { parent, childId, role } of this.#edges) {
      const child = this.#nodes.get(childId);
      if (!child) throw new InputError(`an edge leads to the unknown node "${childId}"`, this.at);
      if (parents.has(child)) throw new InputError(`node "${childId}" has two parents`, this.at);
      parents.set(child, parent);
      parent.children.push(inRole(child, role));
      const isHead = role === "HD" || role === "PH" || (role === "NK" && child.word !== undefined);
      if (isHead) parent.head = parent.children.at(-1);
    }
    for (const node of this.#nodes.values()) checkAncestry(node, (n) => parents.get(n), this.at);
    const roots = [...this.#nodes.values()].filter((node) => !parents.has(node));
    const phrases = roots.filter((node) => !node.word).map((node) => inRole(node, "TOP"));
    const tree = untangle(phrases, roots.filter((node) => node.word));
    checkDepth(tree, this.at);
    return tree;
  }
}

/** Tags carry no function, so a one-word argument gets an NP to carry it. */
function inRole(node: Draft, role: string): Draft {
  if (node.word) {
    const isArgument = ARGUMENT_ROLES.has(role) && NOMINAL_TAGS.test(node.label);
    return isArgument ? { label: `NP-${role}`, children: [node] } : node;
  }
  if (role !== "--") node.label += `-${role}`;
  return node;
}

/** Takes a TigerXML document line by line and hands on each sentence as it ends. */
export class TigerReader {
  #parser = new SaxesParser({ position: false });
  #graph?: Graph;
  #line = 0;

  constructor(file: string, visit: (make: () => Tree | null, line: number) => void) {
    const here = (): Location => ({ file, line: this.#line });
    this.#parser.on("error", (error) => {
      throw new InputError(`malformed XML: ${error.message}`, here());
    });
    this.#parser.on("opentag", ({ name, attributes }) => {
      if (name === "s") this.#graph = new Graph(here());
      this.#graph?.add(name, (key) => {
        if (!attributes[key]) throw new InputError(`<${name}> has no "${key}"`, here());
        return attributes[key] as string;
      });
    });
    this.#parser.on("closetag", ({ name }) => {
      if (name !== "s" || !this.#graph) return;
      visit(() => this.#graph!.toTree(), this.#graph.at.line!);
      this.#graph = undefined;
    });
  }

  push(text: string, line: number): void {
    this.#line = line;
    this.#parser.write(`${text}\n`);
  }

  end(): void {
    this.#parser.close();
  }
}
