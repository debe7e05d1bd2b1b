// The sections of format 2.2, after section 9.3.1 of the Gmsh manual.
import type { Builder, ElementBlock } from "./builder.ts";

/** A count is text even in a binary file. */
function countOf({ text }: Builder): number {
  let count = 0;
  text.row(() => (count = text.size()));
  if (text.isBinary) text.restOfLine();
  return count;
}

function readNodes(mesh: Builder): void {
  const readNode = () => {
    mesh.numberNode(mesh.data.int());
    mesh.placeNode();
  };
  for (let left = mesh.nodeCount(countOf(mesh)); left > 0; left--) mesh.data.row(readNode);
}

/** This format repeats the elements of an entity for each group that it is in. They are kept once, with all the groups. */
export function mergeRepeats(blocks: ElementBlock[]): void {
  const firsts = new Map<string, ElementBlock>();
  let kept = 0;
  for (const block of blocks) {
    const key = `${block.type.code} ${block.entity} ${block.nodes.length} ${block.nodes.slice(0, block.type.nodes)}`;
    const first = firsts.get(key);
    if (first?.nodes.every((node, i) => node === block.nodes[i])) first.groups.push(...block.groups);
    else blocks[kept++] = block;
    if (!first) firsts.set(key, block);
  }
  blocks.length = kept;
}

function readElements(mesh: Builder): void {
  const { text, data } = mesh;
  const blocks = new Map<string, ElementBlock>();
  const int = () => data.int();
  function readElement(number: number, code: number, tags: number): void {
    const group = tags > 0 ? Math.abs(int()) : 0;
    const entity = tags > 1 ? int() : 0;
    for (let k = mesh.checked(tags, "tags"); k > 2; k--) int();
    const key = `${code} ${entity} ${group}`;
    const block = blocks.get(key) ?? mesh.addBlock(code, entity, group === 0 ? [] : [group]);
    if (block.numbers.length === 0) blocks.set(key, block);
    mesh.addElement(block, number, int);
  }

  let left = mesh.elementCount(countOf(mesh));
  if (!text.isBinary) for (; left > 0; left--) text.row(() => readElement(int(), int(), int()));
  while (left > 0) {
    const [code, count, tags] = [int(), int(), int()];
    left -= mesh.checked(count, "elements", left);
    for (let k = 0; k < count; k++) readElement(int(), code, tags);
  }
}

export function format2(mesh: Builder): Map<string, () => void> {
  return new Map([
    ["$Nodes", () => readNodes(mesh)],
    ["$ParametricNodes", () => mesh.text.fail("save the mesh in format 4.1, or without -save_parametric")],
    ["$Elements", () => readElements(mesh)],
  ]);
}
