// A mesh of straight-sided triangles from the surface elements of a Gmsh file.
import { InputError } from "../../errors.ts";
import type { Points } from "../../grids/output.ts";
import { connect } from "../../grids/triangles/connect.ts";
import { centroids, MAX_TRIANGLES, type TriangleMesh, twiceArea } from "../../grids/triangles/mesh.ts";
import { hilbertOrder } from "../../grids/triangles/order.ts";
import { brief } from "../../messages.ts";
import type { ElementBlock } from "./builder.ts";
import type { GmshMesh } from "./index.ts";
import { checkPlanar, countOf, namedElements, surfaceBlocks } from "./parts.ts";

/** A triangle has no area if its height is below this part of its longest side. */
const FLAT = 1e-10;

const placeOf = ({ x, y }: Points, node: number) => `x = ${brief(x[node])}, y = ${brief(y[node])}`;

/** Anticlockwise triangles, with the number of the element that each came from. */
function triangulate(name: string, blocks: readonly ElementBlock[], plane: Points) {
  const count = blocks.reduce((sum, { type, numbers }) => sum + (type.corners - 2) * numbers.length, 0);
  if (count > MAX_TRIANGLES) throw new InputError(`${name} makes ${count} triangles; the limit is ${MAX_TRIANGLES}`);
  const [corners, elements] = [new Int32Array(3 * count), new Float64Array(count)];
  const { x, y } = plane;
  const squared = (a: number, b: number) => (x[b] - x[a]) * (x[b] - x[a]) + (y[b] - y[a]) * (y[b] - y[a]);
  /** 1 if anticlockwise, -1 if clockwise, and 0 if flat. */
  const turn = (a: number, b: number, c: number) => {
    const area = twiceArea(plane, a, b, c);
    return Math.abs(area) > FLAT * Math.max(squared(a, b), squared(b, c), squared(c, a)) ? Math.sign(area) : 0;
  };
  const isDiagonal = (a: number, b: number, c: number, d: number) => turn(a, b, c) * turn(a, c, d) > 0;
  const refuse = (element: number, node: number, problem: string): never => {
    throw new InputError(`${name}: element ${element}, at ${placeOf(plane, node)}, ${problem}`);
  };

  let cell = 0;
  function add(element: number, a: number, b: number, c: number): void {
    const sense = turn(a, b, c) || refuse(element, a, "has no area");
    corners[3 * cell] = a;
    corners[3 * cell + 1] = sense > 0 ? b : c;
    corners[3 * cell + 2] = sense > 0 ? c : b;
    elements[cell++] = element;
  }
  function split(element: number, a: number, b: number, c: number, d: number): void {
    add(element, a, b, c);
    add(element, a, c, d);
  }
  for (const { type, numbers, nodes } of blocks) {
    for (const [i, element] of numbers.entries()) {
      const [a, b, c, d] = nodes.slice(i * type.nodes, i * type.nodes + type.corners);
      if (type.corners === 3) add(element, a, b, c);
      // The shorter diagonal, unless they differ so little that rounding would choose.
      else if (isDiagonal(b, c, d, a) && (squared(b, d) < 0.999 * squared(a, c) || !isDiagonal(a, b, c, d))) {
        split(element, b, c, d, a);
      } else if (isDiagonal(a, b, c, d)) split(element, a, b, c, d);
      else refuse(element, a, "is folded over itself or has no area");
    }
  }
  return { corners, elements };
}

/** The ends of the line elements, by name and by tag. */
function namedLines(file: GmshMesh, renumbered: Int32Array): Map<string, number[]> {
  const named = [...namedElements(file, 1)];
  return new Map(named.map(([key, lines]) => [key, lines.flat().map((node) => renumbered[node])]));
}

/** A boundary node that lies on another, as where two surfaces touch but were meshed apart. */
function doubledNode({ nodes, corners, edgeSides, boundaryEdges }: TriangleMesh): number | undefined {
  const seen = new Map<string, number>();
  for (const edge of boundaryEdges) {
    const node = corners[edgeSides[edge]];
    const place = `${nodes.x[node]} ${nodes.y[node]}`;
    if ((seen.get(place) ?? node) !== node) return node;
    seen.set(place, node);
  }
  return undefined;
}

/** Cells follow Hilbert's curve, and nodes follow the cells. Nodes that are no cell's corner are left out. */
export function triangleMeshOf(file: GmshMesh, periodic: readonly ("x" | "y")[], note: (text: string) => void) {
  const { name } = file;
  const blocks = surfaceBlocks(file);
  const plane = { x: Float64Array.from(file.nodes.x), y: Float64Array.from(file.nodes.y) };
  checkPlanar(file, blocks, plane);
  const loose = triangulate(name, blocks, plane);

  const order = hilbertOrder(centroids({ nodes: plane, corners: loose.corners }));
  const renumbered = new Int32Array(plane.x.length).fill(-1);
  const used: number[] = [];
  const corners = loose.corners.map((_, i) => {
    const node = loose.corners[3 * order[Math.floor(i / 3)] + (i % 3)];
    if (renumbered[node] < 0) renumbered[node] = used.push(node) - 1;
    return renumbered[node];
  });
  const [x, y] = [plane.x, plane.y].map((along) => new Float64Array(used.length).map((_, i) => along[used[i]]));
  const overlap = (...cells: number[]): never => {
    const [first, second] = cells.map((cell) => loose.elements[order[cell]]).sort((a, b) => a - b);
    throw new InputError(
      `${name}: elements ${first} and ${second} overlap near ${placeOf({ x, y }, corners[3 * cells[0]])}; ` +
        "one is inverted or repeated, or more than two elements share an edge",
    );
  };
  const mesh = connect({ nodes: { x, y }, corners }, { periodic, lines: namedLines(file, renumbered), overlap });

  const quadrilaterals = countOf(blocks.filter(({ type }) => type.corners === 4));
  const curved = countOf(blocks.filter(({ type }) => type.nodes > type.corners));
  const doubled = doubledNode(mesh);
  if (quadrilaterals > 0) note(`${name}: each of its ${quadrilaterals} quadrilaterals is split into two triangles.`);
  if (curved > 0)
    note(`${name}: its ${curved} elements of higher order are taken by their corners, with straight sides.`);
  if (doubled !== undefined) {
    note(`${name} has two nodes at ${placeOf(mesh.nodes, doubled)}, so the cells on either side are not joined there.`);
  }
  return mesh;
}
