// What every kind of mesh takes from a Gmsh file: its surfaces, and the names of its boundaries.
import { InputError } from "../../errors.ts";
import { extent } from "../../grids/extent.ts";
import type { Points } from "../../grids/output.ts";
import { brief } from "../../messages.ts";
import type { ElementBlock } from "./builder.ts";
import type { GmshMesh } from "./index.ts";

export const countOf = (blocks: readonly ElementBlock[]) =>
  blocks.reduce((sum, { numbers }) => sum + numbers.length, 0);

export function surfaceBlocks({ name, blocks }: GmshMesh): ElementBlock[] {
  const solid = blocks.find(({ type }) => type.dimension === 3);
  if (solid) {
    throw new InputError(`${name}: element ${solid.numbers[0]} is a ${solid.type.shape}; this model needs a 2D mesh`);
  }
  const surfaces = blocks.filter(({ type }) => type.dimension === 2);
  if (surfaces.length > 0) return surfaces;
  throw new InputError(
    `${name} has no triangles or quadrilaterals. Mesh it in 2D, and if it has physical groups put the surface in one, ` +
      "since Gmsh saves nothing else.",
  );
}

export function checkPlanar({ name, nodes }: GmshMesh, blocks: readonly ElementBlock[], plane: Points): void {
  const tolerance = 1e-9 * Math.max(...[plane.x, plane.y].map(extent).map(([low, high]) => high - low));
  const level = nodes.z[blocks[0].nodes[0]];
  for (const block of blocks) {
    const i = block.nodes.findIndex((node) => Math.abs(nodes.z[node] - level) > tolerance);
    if (i < 0) continue;
    throw new InputError(
      `${name}: element ${block.numbers[Math.floor(i / block.type.nodes)]} reaches z = ${brief(nodes.z[block.nodes[i]])}, ` +
        `but the first node is at z = ${brief(level)}; the mesh must lie in the x-y plane`,
    );
  }
}

/** The corners of the elements of one dimension, by name and by tag. Tags are physical ones, if any element has one. */
export function namedElements({ blocks, names }: GmshMesh, dimension: number): Map<string, number[][]> {
  const parts = blocks.filter(({ type }) => type.dimension === dimension);
  const hasGroups = parts.some(({ groups }) => groups.length > 0);
  const tagged = parts
    .flatMap((block) => (hasGroups ? block.groups : [block.entity]).map((tag) => ({ tag, block })))
    .filter(({ tag }) => tag !== 0)
    .sort((a, b) => a.tag - b.tag);
  const named = tagged.map(({ tag, block }) => ({ key: hasGroups ? names[dimension].get(tag) : undefined, block }));
  // A group may be named with a number, and then its name comes before another's tag.
  const taken = new Set(named.map(({ key }) => key));
  const numbered = tagged.map(({ tag, block }) => ({ key: taken.has(String(tag)) ? undefined : String(tag), block }));

  const elements = new Map<string, number[][]>();
  for (const { key, block } of [...named, ...numbered]) {
    if (!key) continue;
    const { nodes, type } = block;
    const list = elements.get(key) ?? [];
    for (let i = 0; i < nodes.length; i += type.nodes) list.push(nodes.slice(i, i + type.corners));
    elements.set(key, list);
  }
  return elements;
}
