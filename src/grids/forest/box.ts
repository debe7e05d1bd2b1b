// A coarse mesh of the boxes between the faces of each axis, and its image under a map.
import { evenNodes, tensorPoints } from "../../dg/interpolator.ts";
import { InputError } from "../../errors.ts";
import type { CoarseMesh, LooseCells } from "./coarse.ts";
import { type Dimension, pointOn, reoriented } from "./cube.ts";
import { boundsOf, describePlace, handedness, Mapping } from "./shapes.ts";

/** With x running fastest. */
export function boxCells(axes: readonly Float64Array[]): LooseCells {
  const dimension = axes.length as Dimension;
  const cells = axes.reduce((product, { length }) => product * (length - 1), 1);
  const corners = new Int32Array(cells << dimension);
  const places = new Float64Array(corners.length * dimension);
  for (let n = 0; n < corners.length; n++) {
    for (let axis = 0, rest = n >> dimension, stride = 1; axis < dimension; stride *= axes[axis++].length) {
      const index = (rest % (axes[axis].length - 1)) + ((n >> axis) & 1);
      rest = Math.floor(rest / (axes[axis].length - 1));
      corners[n] += stride * index;
      places[n * dimension + axis] = axes[axis][index];
    }
  }
  return { dimension, order: 1, places, corners };
}

/** Periodic faces must still differ by a shift alone. */
function checkPeriodicFaces(mesh: CoarseMesh): void {
  const faces = 2 * mesh.dimension;
  const mapping = new Mapping(mesh);
  const tolerance = 1e-8 * Math.max(...boundsOf(mesh).map(([low, high]) => high - low));
  const placeOn = (halfFace: number, along: number[]) =>
    mapping.place(Math.floor(halfFace / faces), pointOn(halfFace % faces, along)).slice();
  for (const halfFace of mesh.periodicFaces) {
    const [first, ...shifts] = tensorPoints(evenNodes(mesh.order), mesh.dimension - 1).map((along) => {
      const image = placeOn(mesh.twins[halfFace], reoriented(mesh.orientations[halfFace], along));
      return placeOn(halfFace, along).map((at, axis) => at - image[axis]);
    });
    if (shifts.every((shift) => shift.every((at, axis) => Math.abs(at - first[axis]) <= tolerance))) continue;
    throw new InputError(
      `periodic sides differ in shape near ${describePlace(placeOn(halfFace, [0, 0].slice(3 - mesh.dimension)))}`,
    );
  }
}

/** Each cell becomes the quadratic that follows the map. Sides keep their names. */
export function mapped(mesh: CoarseMesh, map: (place: Float64Array) => number[]): CoarseMesh {
  const { dimension, cells } = mesh;
  const [mapping, nodes] = [new Mapping(mesh), tensorPoints(evenNodes(2), dimension)];
  const places = new Float64Array(cells * nodes.length * dimension);
  for (let n = 0; n < cells * nodes.length; n++) {
    places.set(map(mapping.place(Math.floor(n / nodes.length), nodes[n % nodes.length])), n * dimension);
  }
  const image = { ...mesh, order: 2, places };
  const bad = handedness(image).findIndex((hand) => hand <= 0);
  if (bad >= 0) {
    throw new InputError(`the cell from ${describePlace(mapping.place(bad, nodes[0]))} is inverted, folded or flat`);
  }
  checkPeriodicFaces(image);
  return image;
}
