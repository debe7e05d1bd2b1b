// The fixed places at which files and pictures take the fields, whatever the present cells are.
import { evenNodes, tensorPoints } from "../../dg/interpolator.ts";
import type { CoarseMesh } from "../../grids/forest/coarse.ts";
import { AXES, cornerOf } from "../../grids/forest/cube.ts";
import type { Forest } from "../../grids/forest/forest.ts";
import { boundsOf, Mapping } from "../../grids/forest/shapes.ts";
import { cbrt } from "../../runtime/math.ts";
import type { Lattice, Mesh, OutputGrid } from "../model.ts";
import type { Domain } from "./domain.ts";

/** About as many points as a picture has pixels that matter. */
const LATTICE_POINTS = 90_000;
const ANTICLOCKWISE = [0, 1, 3, 2];

const spread = ([from, to]: number[], steps: number) =>
  evenNodes(steps).map((fraction) => (1 - fraction) * from + fraction * to);

/** The centres of the unit cell's parts, when it is divided evenly along each axis. */
export const partCentres = (parts: number, dimension: number) =>
  tensorPoints(
    Array.from({ length: parts }, (_, i) => (i + 0.5) / parts),
    dimension,
  );

/** The parts of each cell in turn. Neighbours share their nodes. */
function polygons(coarse: CoarseMesh, parts: number): Mesh {
  const mapping = new Mapping(coarse);
  const [x, y]: number[][] = [[], []];
  const numbers = new Map<number | string, number>();
  /** A node on a cell's rim is known by the vertices at the ends of its side, and its steps from the lower. */
  const nameOf = (cell: number, i: number, j: number) => {
    const vertex = (r: number, s: number) => coarse.corners[4 * cell + r + 2 * s];
    const [from, to] = [Math.floor, Math.ceil].map((round) => vertex(round(i / parts), round(j / parts)));
    const steps = (i + j) % parts;
    return steps === 0 ? from : from < to ? `${from} ${to} ${steps}` : `${to} ${from} ${parts - steps}`;
  };
  const nodeAt = (cell: number, i: number, j: number) => {
    const name = i % parts && j % parts ? undefined : nameOf(cell, i, j);
    const known = name === undefined ? undefined : numbers.get(name);
    if (known !== undefined) return known;
    if (name !== undefined) numbers.set(name, x.length);
    const place = mapping.place(cell, [i / parts, j / parts]);
    y.push(place[1]);
    return x.push(place[0]) - 1;
  };

  const [middles, side] = [partCentres(parts, 2), parts + 1];
  const [areas, centreX, centreY] = [0, 1, 2].map(() => new Float64Array(coarse.cells * middles.length));
  const corners = new Int32Array(4 * areas.length);
  for (let cell = 0, n = 0; cell < coarse.cells; cell++) {
    const own = Array.from({ length: side * side }, (_, k) => nodeAt(cell, k % side, Math.floor(k / side)));
    for (let part = 0; part < middles.length; part++, n++) {
      const first = part + Math.floor(part / parts);
      corners.set([own[first], own[first + 1], own[first + side + 1], own[first + side]], 4 * n);
      [centreX[n], centreY[n]] = mapping.place(cell, middles[part]);
      areas[n] = mapping.measure(cell, middles[part]) / middles.length;
    }
  }
  const nodes = { x: Float64Array.from(x), y: Float64Array.from(y) };
  return { surface: "plane", nodes, centres: { x: centreX, y: centreY }, areas, corners, cornersPerCell: 4 };
}

const divided = (faces: Float64Array, parts: number) =>
  new Float64Array(parts * (faces.length - 1) + 1).map((_, n) => {
    const [cell, fraction] = [Math.floor(n / parts), (n % parts) / parts];
    return fraction ? faces[cell] + fraction * (faces[cell + 1] - faces[cell]) : faces[cell];
  });

/** Takes values in the parts of each box in turn to the order of the whole grid, with x running fastest. */
export function toGridOrder(values: Float64Array, axes: readonly Float64Array[], parts: number): Float64Array {
  const [across, along, up = 1] = axes.map(({ length }) => length - 1);
  const layers = axes.length === 3 ? parts : 1;
  const rows = new Float64Array(values.length);
  for (let k = 0, n = 0; k < up * layers; k++) {
    for (let j = 0; j < along * parts; j++) {
      const firstCell = (Math.floor(k / layers) * along + Math.floor(j / parts)) * across;
      for (let cell = firstCell; cell < firstCell + across; cell++) {
        const start = ((cell * layers + (k % layers)) * parts + (j % parts)) * parts;
        for (let i = 0; i < parts; i++) rows[n++] = values[start + i];
      }
    }
  }
  return rows;
}

/** Even boxes around a mesh of hexahedra, about as many as they have parts. */
function boxesAround(coarse: CoarseMesh, parts: number): Float64Array[] {
  const bounds = boundsOf(coarse);
  const width = cbrt(bounds.reduce((volume, [low, high]) => volume * (high - low), 1) / coarse.cells) / parts;
  return bounds.map(([low, high]) => spread([low, high], Math.max(2, Math.round((high - low) / width))));
}

/** The case's own cells, each divided into so many parts along every axis. */
export function outputGrid({ mesh, axes }: Domain, parts: number): OutputGrid {
  if (!axes && mesh.dimension === 2) return { axes: [], mesh: polygons(mesh, parts) };
  const described = (axes?.map((faces) => divided(faces, parts)) ?? boxesAround(mesh, parts)).map((faces, k) => {
    const centres = faces.slice(1).map((face, i) => (faces[i] + face) / 2);
    return { name: AXES[k], longName: AXES[k], units: "m", centres, faces };
  });
  return { axes: described.toReversed() };
}

/** In three dimensions, halfway up. */
export function latticeOf(coarse: CoarseMesh): Lattice {
  const [across, along, up] = boundsOf(coarse);
  const aspect = Math.min(25, Math.max(1 / 25, (across[1] - across[0]) / (along[1] - along[0])));
  const [columns, rows] = [aspect, 1 / aspect].map((ratio) => Math.round(Math.sqrt(LATTICE_POINTS * ratio)));
  return { x: spread(across, columns), y: spread(along, rows), z: up && (up[0] + up[1]) / 2 };
}

/** Where each cell meets the plane at `height`, or its own sides in two dimensions: x, y, x, y for each line. */
export function cellEdges(forest: Forest, height?: number): Float64Array {
  const lines: number[] = [];
  const [bottom, top] = boundsOf(forest.coarse)[2] ?? [];
  // Round-off would put the corners of a face that lies in the plane on both sides of it.
  const z = height === undefined ? undefined : height - 1e-9 * (top - bottom);
  for (let cell = 0; cell < forest.cells; cell++) {
    const corner = (n: number) => forest.place(cell, [n & 1, (n >> 1) & 1, n >> 2]).slice();
    const corners = Array.from({ length: 1 << forest.dimension }, (_, n) => corner(n));
    for (let face = 0; face < 2 * forest.dimension; face++) {
      if (z === undefined) {
        lines.push(...corners[cornerOf(face, 0)], ...corners[cornerOf(face, 1)]);
        continue;
      }
      const ring = ANTICLOCKWISE.map((k) => corners[cornerOf(face, k)]);
      const crossings = ring.flatMap((from, k) => {
        const to = ring[(k + 1) % 4];
        if (from[2] < z === to[2] < z) return [];
        return [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * (z - from[2])) / (to[2] - from[2]));
      });
      lines.push(...crossings);
    }
  }
  return Float64Array.from(lines);
}
