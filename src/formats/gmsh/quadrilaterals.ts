// A coarse mesh of quadrilaterals or hexahedra, curved as they are in a Gmsh file.
import { evenNodes, Interpolator, tensorPoints } from "../../dg/interpolator.ts";
import { InputError } from "../../errors.ts";
import { type CoarseMesh, connect, cornerPlace, type LooseCells } from "../../grids/forest/coarse.ts";
import { AXES, type AxisName, type Dimension } from "../../grids/forest/cube.ts";
import { describePlace, handedness } from "../../grids/forest/shapes.ts";
import { hilbertOrder } from "../../grids/triangles/order.ts";
import type { ElementBlock } from "./builder.ts";
import type { ElementType } from "./elements.ts";
import type { GmshMesh } from "./index.ts";
import { checkPlanar, countOf, namedElements, surfaceBlocks } from "./parts.ts";
import { orderOf, referenceOf } from "./reference.ts";

/** Gmsh's corners go round each face, and ours run along each axis. */
const ALONG_AXES = [0, 1, 3, 2, 4, 5, 7, 6];

function cellBlocks(file: GmshMesh): ElementBlock[] {
  const solids = file.blocks.filter(({ type }) => type.dimension === 3);
  const other = solids.find(({ type }) => type.shape !== "hexahedron");
  if (other) {
    throw new InputError(
      `${file.name}: element ${other.numbers[0]} is a ${other.type.shape}; in 3D this model needs hexahedra, ` +
        "which Gmsh makes of any mesh with Mesh.SubdivisionAlgorithm = 2",
    );
  }
  if (solids.length > 0) return solids;
  const surfaces = surfaceBlocks(file);
  checkPlanar(file, surfaces, { x: Float64Array.from(file.nodes.x), y: Float64Array.from(file.nodes.y) });
  return surfaces;
}

/** The cells that an element becomes. Each corner of each lies at the mean of some of the element's corners. */
function piecesOf({ corners }: ElementType, isSplit: boolean): number[][][] {
  if (!isSplit) return [ALONG_AXES.slice(0, corners).map((corner) => [corner])];
  const all = [...Array(corners).keys()];
  return all.map((k) => [[k], [k, (k + 1) % corners], [k, (k + corners - 1) % corners], all]);
}

/** Numbers the file's nodes, and the means of several, as they are first met. */
function vertexNumberer(): (nodes: readonly number[]) => number {
  const numbers = new Map<number | string, number>();
  return (nodes) => {
    const key = nodes.length === 1 ? nodes[0] : nodes.toSorted((a, b) => a - b).join();
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  };
}

function looseCells(file: GmshMesh, blocks: ElementBlock[], isSplit: boolean, vertexOf: (nodes: number[]) => number) {
  const dimension = blocks[0].type.dimension as Dimension;
  const order = blocks.reduce((max, { type }) => Math.max(max, orderOf(type)), 1);
  const points = tensorPoints(evenNodes(order), dimension);
  const linear = new Interpolator(evenNodes(1), dimension);
  const coordinates = AXES.slice(0, dimension).map((axis) => file.nodes[axis]);
  const [places, corners, elements]: number[][] = [[], [], []];
  for (const { type, numbers, nodes } of blocks) {
    const reference = referenceOf(type);
    const pieces = piecesOf(type, isSplit).map((means) => {
      const along = coordinates.map((_, axis) =>
        means.map((list) => list.reduce((sum, corner) => sum + reference.corners[corner][axis], 0) / list.length),
      );
      const weights = points.map((point) => reference.weightsAt(along.map((ends) => linear.moveTo(point).of(ends, 0))));
      return { means, weights };
    });
    for (const [i, element] of numbers.entries()) {
      const own = nodes.slice(i * type.nodes, (i + 1) * type.nodes);
      for (const { means, weights } of pieces) {
        elements.push(element);
        for (const list of means) corners.push(vertexOf(list.map((corner) => own[corner])));
        for (const row of weights) {
          for (const along of coordinates) places.push(row.reduce((sum, weight, n) => sum + weight * along[own[n]], 0));
        }
      }
    }
  }
  return { dimension, order, places: Float64Array.from(places), corners: Int32Array.from(corners), elements };
}

/** The cells along Hilbert's curve, with the left-handed ones reversed along their first axis. */
function arranged(loose: LooseCells, hands: Int8Array): { cells: LooseCells; sources: Int32Array } {
  const { dimension, order } = loose;
  const [x, y] = [0, 1].map((axis) => Float64Array.from(hands, (_, cell) => cornerPlace(loose, cell, 0)[axis]));
  const sources = hilbertOrder({ x, y });
  /** Where entry n comes from, in a list that has `side` entries along each axis of a cell. */
  const origin = (n: number, side: number) => {
    const size = side * side * (dimension === 3 ? side : 1);
    const cell = sources[Math.floor(n / size)];
    return cell * size + (n % size) + (hands[cell] < 0 ? side - 1 - 2 * (n % side) : 0);
  };
  const corners = loose.corners.map((_, n) => loose.corners[origin(n, 2)]);
  const places = loose.places.map(
    (_, n) => loose.places[origin(Math.floor(n / dimension), order + 1) * dimension + (n % dimension)],
  );
  return { cells: { dimension, order, corners, places }, sources };
}

export const dimensionOf = ({ blocks }: GmshMesh): Dimension =>
  blocks.some(({ type }) => type.dimension === 3) ? 3 : 2;

/** If there are triangles, each is cut into three quadrilaterals, and each quadrilateral into four to fit them. */
export function coarseMeshOf(file: GmshMesh, periodic: readonly AxisName[], note: (text: string) => void): CoarseMesh {
  const { name } = file;
  const blocks = cellBlocks(file);
  const triangles = countOf(blocks.filter(({ type }) => type.shape === "triangle"));
  const vertexOf = vertexNumberer();
  const { elements, ...loose } = looseCells(file, blocks, triangles > 0, vertexOf);
  const near = (cell: number) => describePlace(cornerPlace(loose, cell, 0));
  const hands = handedness(loose);
  const bad = hands.indexOf(0);
  if (bad >= 0) {
    throw new InputError(
      `${name}: element ${elements[bad]}, at ${near(bad)}, is flat, not convex, or folded over itself`,
    );
  }
  const { cells, sources } = arranged(loose, hands);

  const facesOf = (nodes: number[]) =>
    triangles > 0
      ? nodes.map((end) => [vertexOf([end]), vertexOf(nodes)])
      : [nodes.map((_, k) => vertexOf([nodes[ALONG_AXES[k]]]))];
  const named = [...namedElements(file, loose.dimension - 1)].map(
    ([key, list]) => [key, list.flatMap(facesOf)] as const,
  );
  const overlap = (...pair: number[]): never => {
    const [first, second] = pair.map((cell) => elements[sources[cell]]).sort((a, b) => a - b);
    throw new InputError(
      `${name}: elements ${first} and ${second} overlap near ${near(sources[pair[0]])}; ` +
        "one is inverted or repeated, or more than two elements share a side",
    );
  };
  const mesh = connect(cells, { periodic, named: new Map(named), overlap });

  const straightened = countOf(blocks.filter(({ type }) => type.nodes > type.corners && orderOf(type) === 1));
  if (triangles > 0) {
    const rest = triangles < countOf(blocks) ? ", and each of its quadrilaterals into four" : "";
    note(`${name}: each of its ${triangles} triangles is split into three quadrilaterals${rest}.`);
  }
  if (straightened > 0) note(`${name}: ${straightened} of its curved elements are taken with straight sides.`);
  const seam = openSeam(mesh);
  if (seam) note(`${name} has two nodes at ${describePlace(seam)}, so the cells on either side are not joined there.`);
  return mesh;
}

/** A boundary vertex that lies on another, as where two regions touch but were meshed apart. */
function openSeam(mesh: CoarseMesh): Float64Array | undefined {
  const { dimension, twins, corners } = mesh;
  const seen = new Map<string, number>();
  for (let n = 0; n < corners.length; n++) {
    const cell = n >> dimension;
    const isOuter = AXES.slice(0, dimension).some(
      (_, axis) => twins[2 * (dimension * cell + axis) + ((n >> axis) & 1)] < 0,
    );
    if (!isOuter) continue;
    const place = cornerPlace(mesh, cell, n % (1 << dimension));
    if ((seen.get(place.join()) ?? corners[n]) !== corners[n]) return place;
    seen.set(place.join(), corners[n]);
  }
  return undefined;
}
