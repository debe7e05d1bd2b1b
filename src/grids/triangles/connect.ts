// From loose triangles to a mesh with edges.
import { InputError } from "../../errors.ts";
import { extent } from "../extent.ts";
import { nextCorner, type TriangleMesh, type Triangles, twiceArea } from "./mesh.ts";

export interface ConnectOptions {
  /** The axes along which the opposite sides of the bounding box are joined. */
  readonly periodic?: readonly ("x" | "y")[];
  /** Named lines, as pairs of nodes. Those that are not on the boundary are passed over. */
  readonly lines?: ReadonlyMap<string, ArrayLike<number>>;
  /** Rejects a mesh in which these cells lie on the same side of an edge that they share. */
  readonly overlap?: (first: number, second: number) => never;
}

/** How far a node may be from a side of the bounding box, or from its periodic image, as a part of an edge. */
const TOLERANCE = 1e-6;

function overlapping(first: number, second: number): never {
  throw new InputError(`Triangles ${first} and ${second} overlap.`);
}

/** For each side, the other cell's side on the same two nodes, or -1. Linear, however many cells meet at a node. */
function pairSides({ nodes, corners }: Triangles, overlap: typeof overlapping): Int32Array {
  const first = new Int32Array(nodes.x.length).fill(-1);
  const next = new Int32Array(corners.length);
  for (let side = corners.length - 1; side >= 0; side--) {
    const low = Math.min(corners[side], corners[nextCorner(side)]);
    next[side] = first[low];
    first[low] = side;
  }
  const twins = new Int32Array(corners.length).fill(-1);
  const [outward, inward] = [0, 1].map(() => new Int32Array(first.length).fill(-1));
  for (let low = 0; low < first.length; low++) {
    const farEnd = (side: number) => corners[side] + corners[nextCorner(side)] - low;
    for (let side = first[low]; side >= 0; side = next[side]) {
      const high = farEnd(side);
      const same = corners[side] === low ? outward : inward;
      if (same[high] >= 0) overlap(Math.floor(same[high] / 3), Math.floor(side / 3));
      same[high] = side;
      if (outward[high] < 0 || inward[high] < 0) continue;
      twins[outward[high]] = inward[high];
      twins[inward[high]] = outward[high];
    }
    for (let side = first[low]; side >= 0; side = next[side]) outward[farEnd(side)] = inward[farEnd(side)] = -1;
  }
  return twins;
}

/** Of the `open` sides, those on the low and on the high side of the bounding box, each in order along it. */
function boxSides({ nodes, corners }: Triangles, open: readonly number[], axis: "x" | "y"): number[][] {
  const [across, along] = axis === "x" ? [nodes.x, nodes.y] : [nodes.y, nodes.x];
  return extent(across).map((limit) => {
    const isOnIt = (side: number) => {
      const [a, b] = [corners[side], corners[nextCorner(side)]];
      return Math.abs(across[a] - limit) + Math.abs(across[b] - limit) <= TOLERANCE * Math.abs(along[b] - along[a]);
    };
    return open.filter(isOnIt).sort((a, b) => along[corners[a]] - along[corners[b]]);
  });
}

/** Makes twins of opposite sides, and moves their nodes to be exact images. */
function join({ nodes, corners }: Triangles, twins: Int32Array, [low, high]: number[][], axis: "x" | "y"): void {
  const [across, along] = axis === "x" ? [nodes.x, nodes.y] : [nodes.y, nodes.x];
  const [from, to] = extent(across);
  const refuse = (): never => {
    throw new InputError(`${axis} cannot be periodic, as the nodes on ${axis}min and ${axis}max do not match`);
  };
  if (low.length === 0 || low.length !== high.length) refuse();
  for (const [i, side] of low.entries()) {
    const ends = [corners[side], corners[nextCorner(side)]];
    const images = [corners[nextCorner(high[i])], corners[high[i]]];
    const tolerance = TOLERANCE * Math.abs(along[ends[1]] - along[ends[0]]);
    for (const [k, node] of ends.entries()) {
      if (Math.abs(along[images[k]] - along[node]) > tolerance) refuse();
      [across[node], across[images[k]], along[images[k]]] = [from, to, along[node]];
    }
    [twins[side], twins[high[i]]] = [high[i], side];
  }
}

/** Numbers the edges in the order in which the cells meet them. */
function edgesOf(twins: Int32Array) {
  const edgeSides = Int32Array.from(twins.keys()).filter((side) => twins[side] < 0 || twins[side] > side);
  const cellEdges = new Int32Array(twins.length);
  edgeSides.forEach((side, edge) => {
    cellEdges[side] = edge;
    if (twins[side] >= 0) cellEdges[twins[side]] = edge;
  });
  return { edges: edgeSides.length, cellEdges, edgeSides };
}

/** Besides the named lines, every mesh has the groups `x`, `xmin` and so on, where it reaches its bounding box. */
export function connect(triangles: Triangles, options: ConnectOptions = {}): TriangleMesh {
  const { periodic = [], lines = [], overlap = overlapping } = options;
  const { nodes, corners } = triangles;
  const twins = pairSides(triangles, overlap);
  const open: number[] = [];
  for (let side = 0; side < twins.length; side++) if (twins[side] < 0) open.push(side);

  const named = new Map<string, readonly number[]>();
  const keyOf = (a: number, b: number) => Math.min(a, b) * nodes.x.length + Math.max(a, b);
  const sideOn = new Map(open.map((side) => [keyOf(corners[side], corners[nextCorner(side)]), side]));
  for (const [name, ends] of lines) {
    const sides = new Set<number>();
    for (let i = 0; i < ends.length; i += 2) sides.add(sideOn.get(keyOf(ends[i], ends[i + 1])) ?? -1);
    sides.delete(-1);
    if (sides.size > 0) named.set(name, [...sides]);
  }
  for (const axis of ["x", "y"] as const) {
    const [low, high] = boxSides(triangles, open, axis);
    if (periodic.includes(axis)) join(triangles, twins, [low, high], axis);
    const box = { [axis]: [...low, ...high], [`${axis}min`]: low, [`${axis}max`]: high };
    for (const [name, sides] of Object.entries(box)) if (sides.length > 0 && !named.has(name)) named.set(name, sides);
  }

  const edges = edgesOf(twins);
  const edgesOn = (sides: readonly number[]) =>
    Int32Array.from(
      sides.filter((side) => twins[side] < 0),
      (side) => edges.cellEdges[side],
    ).sort();
  const areas = new Float64Array(corners.length / 3).map(
    (_, cell) => twiceArea(nodes, corners[3 * cell], corners[3 * cell + 1], corners[3 * cell + 2]) / 2,
  );
  const groups = new Map([...named].map(([name, sides]) => [name, edgesOn(sides)]));
  return { nodes, corners, cells: areas.length, areas, twins, ...edges, boundaryEdges: edgesOn(open), groups };
}
