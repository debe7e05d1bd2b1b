// Intervals or triangles, in one form. Side s of cell k is half-edge `sides` k + s, and starts at corner s.
import { boundaryOfEdges, periodicAxes } from "../../case/mesh.ts";
import { resolveAxis } from "../../case/schema.ts";
import { resolveTriangleGrid } from "../../environment/mesh.ts";
import { InputError } from "../../errors.ts";
import { interval } from "../../formats/intervals.ts";
import { type Location, locator, outputMesh, type TriangleMesh } from "../../grids/triangles/index.ts";
import { brief, printable } from "../../messages.ts";
import type { OutputGrid, Points, SetupContext } from "../model.ts";
import type { TransportConfig } from "./schema.ts";

/** A side on the boundary. */
export interface BoundaryEdge {
  readonly halfEdge: number;
  /** The key under `boundaries` that governs it, or one that could. */
  readonly name: string;
  readonly boundary: TransportConfig["boundaries"][string];
}

export interface Domain {
  readonly shape: "interval" | "triangle";
  readonly axes: readonly string[];
  readonly sides: number;
  readonly count: number;
  readonly edgeCount: number;
  readonly nodes: Points;
  readonly corners: Int32Array;
  readonly volumes: Float64Array;
  /** For each half-edge, the one opposite. That of boundary edge b is side 0 of the ghost cell `count` + b. */
  readonly twins: Int32Array;
  readonly edges: Int32Array;
  readonly boundaryEdges: readonly BoundaryEdge[];
  readonly grid: OutputGrid;
  locate(x: number, y: number): Location | undefined;
}

/** One coordinate of the point of a cell with reference coordinates `r` and `s`. */
export function coordinate({ sides, corners }: Domain, along: Float64Array, cell: number, r: number, s: number) {
  const origin = along[corners[sides * cell]];
  const end = along[corners[sides * cell + sides - 1]];
  return origin + r * (along[corners[sides * cell + 1]] - origin) + s * (end - origin);
}

export const describePlace = ({ axes }: Domain, x: number, y: number) =>
  axes.map((name, n) => `${name} = ${brief([x, y][n])} m`).join(", ");

/** Gives each boundary edge its ghost. */
function withGhosts(
  sides: number,
  inner: { twins: Int32Array; edges: Int32Array },
  boundaryEdges: readonly BoundaryEdge[],
) {
  const halfEdges = inner.twins.length;
  const [twins, edges] = [0, 1].map(() => new Int32Array(halfEdges + sides * boundaryEdges.length));
  twins.set(inner.twins);
  edges.set(inner.edges);
  for (const [b, { halfEdge }] of boundaryEdges.entries()) {
    const ghost = halfEdges + sides * b;
    [twins[halfEdge], twins[ghost], edges[ghost]] = [ghost, halfEdge, edges[halfEdge]];
  }
  return { sides, twins, edges, boundaryEdges };
}

function lineDomain(faces: Float64Array, boundaries: TransportConfig["boundaries"]): Domain {
  const unknown = Object.keys(boundaries).find((key) => !/^x(min|max)?$/.test(key));
  if (unknown !== undefined) {
    throw new InputError(`boundaries.${printable(unknown)}: the grid has no such boundary; it has x, xmin, xmax`);
  }
  const count = faces.length - 1;
  const periodic = periodicAxes(boundaries, ["x", "y"]).length > 0;
  if (periodic && count < 2) throw new InputError("grid.x: a periodic line needs at least 2 cells");
  const edgeCount = periodic ? count : count + 1;
  const corners = new Int32Array(2 * count).map((_, halfEdge) => (halfEdge + 1) >> 1);
  const twins = corners.map((_, halfEdge) => (halfEdge + (halfEdge % 2 ? 1 : 2 * count - 1)) % (2 * count));
  const boundaryEdges = (periodic ? [] : ["xmin", "xmax"]).map((side, end) => {
    const name = side in boundaries || !("x" in boundaries) ? side : "x";
    return { halfEdge: end * (2 * count - 1), name, boundary: boundaries[name] ?? "wall" };
  });
  const volumes = faces.slice(1).map((face, i) => face - faces[i]);
  const centres = volumes.map((_, i) => (faces[i] + faces[i + 1]) / 2);
  return {
    ...withGhosts(2, { twins, edges: corners.map((node) => node % edgeCount) }, boundaryEdges),
    shape: "interval",
    axes: ["x"],
    count,
    edgeCount,
    corners,
    volumes,
    nodes: { x: faces, y: new Float64Array(count + 1) },
    grid: { axes: [{ name: "x", longName: "x", units: "m", centres, faces }] },
    locate(x) {
      if (!(x >= faces[0] && x <= faces[count])) return undefined;
      const cell = interval(faces, x);
      return { cell, r: (x - faces[cell]) / volumes[cell], s: 0 };
    },
  };
}

function planeDomain(mesh: TriangleMesh, boundaries: TransportConfig["boundaries"]): Domain {
  const { nodes, corners, twins, edgeSides, cellEdges, groups } = mesh;
  const keys = Object.keys(boundaries);
  const owners = boundaryOfEdges(mesh, boundaries);
  const names = new Map<number, string>();
  for (const [name, edges] of groups) for (const edge of edges) if (!names.has(edge)) names.set(edge, name);
  const boundaryEdges = Array.from(mesh.boundaryEdges, (edge): BoundaryEdge => {
    const [halfEdge, key] = [edgeSides[edge], keys[owners[edge]]];
    return { halfEdge, name: key ?? names.get(edge) ?? "", boundary: key === undefined ? "wall" : boundaries[key] };
  });
  let locate: Domain["locate"] | undefined;
  return {
    ...withGhosts(3, { twins, edges: cellEdges }, boundaryEdges),
    shape: "triangle",
    axes: ["x", "y"],
    count: mesh.cells,
    edgeCount: mesh.edges,
    nodes,
    corners,
    volumes: mesh.areas,
    grid: { axes: [], mesh: outputMesh(mesh) },
    locate(x, y) {
      locate ??= locator(mesh);
      return locate(x, y);
    },
  };
}

export async function createDomain({ grid, boundaries }: TransportConfig, context: SetupContext): Promise<Domain> {
  if (!("y" in grid || "mesh" in grid)) return lineDomain(resolveAxis(grid.x, "grid.x"), boundaries);
  return planeDomain(await resolveTriangleGrid(grid, boundaries, context), boundaries);
}

/** The refusal of a flow through a wall. */
export function wallFluxError(domain: Domain, { halfEdge, name }: BoundaryEdge): InputError {
  const node = domain.corners[halfEdge];
  const place = describePlace(domain, domain.nodes.x[node], domain.nodes.y[node]);
  const key = name === "" ? "boundaries" : `boundaries.${printable(name)}`;
  return new InputError(`${key}: the flow crosses this wall at ${place}; make it open, or give the values that enter`);
}

/** The gradient of each of a cell's barycentric coordinates, as x and y in turn. It points inward from the far side. */
export function gradients({ sides, corners, volumes, nodes: { x, y } }: Domain, cell: number): number[] {
  if (sides === 2) return [-1 / volumes[cell], 0, 1 / volumes[cell], 0];
  const [a, b, c] = corners.subarray(3 * cell, 3 * cell + 3);
  const twice = 2 * volumes[cell];
  return [y[b] - y[c], x[c] - x[b], y[c] - y[a], x[a] - x[c], y[a] - y[b], x[b] - x[a]].map((value) => value / twice);
}
