// The user's mesh, whose cells are the roots of the forest. Face f of cell c is half-face 2 `dimension` c + f.
import { InputError } from "../../errors.ts";
import { AXES, type AxisName, areOpposite, cornerOf, orientationBetween } from "./cube.ts";
import { boundsOf, type Shapes } from "./shapes.ts";

/** Right-handed cells that know nothing of each other yet. */
export interface LooseCells extends Shapes {
  /** [cell][corner]: the numbers of the vertices. */
  readonly corners: Int32Array;
}

export interface CoarseMesh extends LooseCells {
  readonly cells: number;
  /** For each half-face, the one that faces it or -1, and the orientation to that. */
  readonly twins: Int32Array;
  readonly orientations: Uint8Array;
  /** The half-faces that join periodic sides. */
  readonly periodicFaces: readonly number[];
  /** The boundary half-faces that each name or tag stands for. A periodic side has none. */
  readonly groups: ReadonlyMap<string, Int32Array>;
}

export interface ConnectOptions {
  readonly periodic?: readonly AxisName[];
  /** Named faces, each by its vertices in the order of a face's corners. Those within the mesh are passed over. */
  readonly named?: ReadonlyMap<string, readonly (readonly number[])[]>;
  /** Rejects a mesh in which these cells lie on the same side of a face that they share. */
  readonly overlap?: (first: number, second: number) => never;
}

/** How far a vertex may be from a side of the bounding box, or from its periodic image, as a part of the box. */
const TOLERANCE = 1e-8;
const MAX_VERTICES = 2 ** 26;

/** A face is known by its lowest vertex and the one opposite. */
function keyOf(vertices: readonly number[]): number {
  const lowest = Math.min(...vertices);
  return lowest * MAX_VERTICES + vertices[vertices.length - 1 - vertices.indexOf(lowest)];
}

function overlapping(first: number, second: number): never {
  throw new InputError(`Cells ${first} and ${second} overlap.`);
}

/** Where a corner of a cell lies. */
export function cornerPlace({ dimension, order, places }: Shapes, cell: number, corner: number): Float64Array {
  let node = cell;
  for (let axis = dimension - 1; axis >= 0; axis--) node = node * (order + 1) + order * ((corner >> axis) & 1);
  return places.subarray(node * dimension, (node + 1) * dimension);
}

/** Finds, among places, the number of the one that matches a given place on all axes but one. */
function imageFinder(places: ReadonlyMap<number, Float64Array>, axis: number, tolerance: number) {
  const along = axis === 0 ? 1 : 0;
  const bucketOf = (place: Float64Array) => Math.round(place[along] / tolerance);
  const buckets = new Map<number, [number, Float64Array][]>();
  for (const entry of places) {
    const key = bucketOf(entry[1]);
    buckets.set(key, [...(buckets.get(key) ?? []), entry]);
  }
  return (place: Float64Array) =>
    [-1, 0, 1]
      .flatMap((step) => buckets.get(bucketOf(place) + step) ?? [])
      .find(([, other]) => other.every((at, k) => k === axis || Math.abs(at - place[k]) <= tolerance))?.[0] ?? -1;
}

/** Besides the named faces, every mesh has the groups `x`, `xmin` and so on, where it reaches its bounding box. */
export function connect(loose: LooseCells, options: ConnectOptions = {}): CoarseMesh {
  const { periodic = [], named = [], overlap = overlapping } = options;
  const { dimension, corners } = loose;
  const [faces, cells] = [2 * dimension, corners.length >> dimension];
  const ofFace = dimension === 2 ? [0, 1] : [0, 1, 2, 3];
  const cellOf = (halfFace: number) => Math.floor(halfFace / faces);
  const verticesOf = (halfFace: number) =>
    ofFace.map((k) => corners[(cellOf(halfFace) << dimension) + cornerOf(halfFace % faces, k)]);
  const placesOf = (halfFace: number) =>
    ofFace.map((k) => cornerPlace(loose, cellOf(halfFace), cornerOf(halfFace % faces, k)));

  const twins = new Int32Array(faces * cells).fill(-1);
  const orientations = new Uint8Array(twins.length);
  function join(halfFace: number, vertices: number[], other: number): void {
    const others = verticesOf(other);
    const orientation = orientationBetween(vertices, others);
    if (twins[other] >= 0 || !areOpposite(halfFace % faces, other % faces, orientation))
      overlap(cellOf(other), cellOf(halfFace));
    [twins[halfFace], twins[other], orientations[halfFace], orientations[other]] = [
      other,
      halfFace,
      orientation,
      orientationBetween(others, vertices),
    ];
  }
  const slots = new Map<number, number>();
  for (let halfFace = 0; halfFace < twins.length; halfFace++) {
    const vertices = verticesOf(halfFace);
    const other = slots.get(keyOf(vertices));
    if (other === undefined) slots.set(keyOf(vertices), halfFace);
    else join(halfFace, vertices, other);
  }

  const open = [...slots.values()].filter((halfFace) => twins[halfFace] < 0);
  const groups = new Map<string, number[]>();
  for (const [name, list] of named) {
    const found = new Set(
      list.map((vertices) => slots.get(keyOf(vertices)) ?? -1).filter((halfFace) => twins[halfFace] < 0),
    );
    if (found.size > 0) groups.set(name, [...found]);
  }
  const bounds = boundsOf(loose);
  const tolerance = TOLERANCE * Math.max(...bounds.map(([low, high]) => high - low));
  const periodicFaces = bounds.flatMap((limits, axis) => {
    const name = AXES[axis];
    const [low, high] = limits.map((limit) =>
      open.filter((halfFace) => placesOf(halfFace).every((place) => Math.abs(place[axis] - limit) <= tolerance)),
    );
    const sides = { [name]: [...low, ...high], [`${name}min`]: low, [`${name}max`]: high };
    for (const [key, list] of Object.entries(sides)) if (list.length > 0 && !groups.has(key)) groups.set(key, list);
    if (!periodic.includes(name)) return [];

    const refuse = (): never => {
      throw new InputError(`${name} cannot be periodic, as the nodes on ${name}min and ${name}max do not match`);
    };
    if (low.length === 0 || low.length !== high.length) refuse();
    const targets = high.flatMap((halfFace) =>
      placesOf(halfFace).map((place, k) => [verticesOf(halfFace)[k], place] as const),
    );
    const imageOf = imageFinder(new Map(targets), axis, tolerance);
    for (const halfFace of low) {
      const images = placesOf(halfFace).map(imageOf);
      join(halfFace, images, (images.includes(-1) ? undefined : slots.get(keyOf(images))) ?? refuse());
    }
    return sides[name];
  });
  const kept = [...groups].map(([name, list]) => [name, Int32Array.from(list.filter((n) => twins[n] < 0))] as const);
  return { ...loose, cells, twins, orientations, periodicFaces, groups: new Map(kept) };
}

/** The same mesh with its periodic sides parted. */
export function unwrapped(mesh: CoarseMesh): CoarseMesh {
  const twins = mesh.twins.slice();
  for (const halfFace of mesh.periodicFaces) twins[halfFace] = -1;
  return { ...mesh, twins, periodicFaces: [] };
}
