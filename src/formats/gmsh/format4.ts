// The sections of format 4.1, after section 9.1 of the Gmsh manual.
import type { Builder, ElementBlock } from "./builder.ts";

/** By dimension and tag. A part of a partitioned mesh goes by the tag of the whole. */
type Entities = Map<string, Pick<ElementBlock, "entity" | "groups">>;

function readEntities(mesh: Builder, entities: Entities, isPartitioned: boolean): void {
  const { data } = mesh;
  const list = (what: string) => Array.from({ length: mesh.checked(data.size(), what) }, () => data.int());
  if (isPartitioned) {
    data.size();
    for (let k = 2 * mesh.checked(data.size(), "ghost entities"); k > 0; k--) data.int();
  }
  const counts = ["points", "curves", "surfaces", "volumes"].map((what) => mesh.checked(data.size(), what));
  for (const [dimension, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const tag = data.int();
      const [parentDimension, entity] = isPartitioned ? [data.int(), data.int()] : [dimension, tag];
      if (isPartitioned) list("partitions");
      for (let k = dimension === 0 ? 3 : 6; k > 0; k--) data.real();
      const groups = list("groups").map(Math.abs);
      if (dimension > 0) list("bounding entities");
      entities.set(
        `${dimension} ${tag}`,
        parentDimension === dimension ? { entity, groups } : { entity: 0, groups: [] },
      );
    }
  }
}

/** Both nodes and elements come in blocks. `readBlock` gets the three numbers that head one, and its count. */
function readBlocks(mesh: Builder, what: "node" | "element", readBlock: (head: number[], count: number) => void): void {
  const { data } = mesh;
  const [blocks, total] = [data.size(), data.size(), data.size(), data.size()];
  let left = what === "node" ? mesh.nodeCount(total) : mesh.elementCount(total);
  for (let k = mesh.checked(blocks, "blocks"); k > 0; k--) {
    const head = [data.int(), data.int(), data.int()];
    const count = mesh.checked(data.size(), `${what}s`, left);
    left -= count;
    readBlock(head, count);
  }
  if (left > 0) mesh.text.fail(`${total} ${what}s are announced, but the blocks hold ${total - left}`);
}

function readNodes(mesh: Builder): void {
  const { data } = mesh;
  readBlocks(mesh, "node", ([dimension, , parametric], count) => {
    const readPlace = () => {
      mesh.placeNode();
      for (let k = 0; parametric && k < dimension; k++) data.real();
    };
    for (let i = 0; i < count; i++) mesh.numberNode(data.size());
    for (let i = 0; i < count; i++) data.row(readPlace);
  });
}

function readElements(mesh: Builder, entities: Entities): void {
  const { data } = mesh;
  const size = () => data.size();
  readBlocks(mesh, "element", ([dimension, tag, code], count) => {
    const { entity, groups } = entities.get(`${dimension} ${tag}`) ?? { entity: tag, groups: [] };
    const block = mesh.addBlock(code, entity, groups);
    for (let i = 0; i < count; i++) data.row(() => mesh.addElement(block, size(), size));
  });
}

export function format4(mesh: Builder): Map<string, () => void> {
  const entities: Entities = new Map();
  return new Map([
    ["$Entities", () => readEntities(mesh, entities, false)],
    ["$PartitionedEntities", () => readEntities(mesh, entities, true)],
    ["$Nodes", () => readNodes(mesh)],
    ["$Elements", () => readElements(mesh, entities)],
  ]);
}
