// The continuous functions that are linear along each axis of every cell, by their values at the free vertices.
import { tensorPoints } from "../../dg/interpolator.ts";
import { cornerOf, reoriented } from "./cube.ts";
import { BOUNDARY, type Forest } from "./forest.ts";

/** Vertices, each with its weight. */
export type Combination = readonly (readonly [vertex: number, weight: number])[];

/** Gives the value at each [cell][corner]. It is zero on the boundary half-faces that `isDirichlet`. */
export function continuousCorners(forest: Forest, isDirichlet: (halfFace: number) => boolean) {
  const { dimension, cells, twins, orientations, hangingCorners } = forest;
  const faces = 2 * dimension;
  const ofFace = tensorPoints([0, 1], dimension - 1);
  const corner = (halfFace: number, k: number) =>
    (Math.floor(halfFace / faces) << dimension) + cornerOf(halfFace % faces, k);
  /** [turn][corner of a face]: the corner of the face beyond. */
  const images = Array.from({ length: 8 }, (_, orientation) =>
    ofFace.map((along) => reoriented(orientation, along).reduce((k, bit, axis) => k | (bit << axis), 0)),
  );

  const parents = new Int32Array(cells << dimension).map((_, n) => n);
  const findRoot = (start: number) => {
    let n = start;
    while (parents[n] !== n) n = parents[n] = parents[parents[n]];
    return n;
  };
  /** Corners that are the mean of others. A Dirichlet one is the mean of none. */
  const [hanging, dirichlet]: [number, number[]][][] = [[], []];
  for (let halfFace = 0; halfFace < twins.length; halfFace++) {
    for (let k = 0; k < ofFace.length; k++) {
      if (twins[halfFace] === BOUNDARY && isDirichlet(halfFace)) dirichlet.push([corner(halfFace, k), []]);
      if (twins[halfFace] < 0) continue;
      const image = images[orientations[halfFace]][k];
      const midway = hangingCorners[halfFace] < 0 ? 0 : image ^ hangingCorners[halfFace];
      if (midway === 0) parents[findRoot(corner(halfFace, k))] = findRoot(corner(twins[halfFace], image));
      else {
        const ends = [...ofFace.keys()].filter((end) => ((end ^ image) & ~midway) === 0);
        hanging.push([corner(halfFace, k), ends.map((end) => corner(twins[halfFace], end))]);
      }
    }
  }

  const constraints = new Map([...hanging, ...dirichlet].map(([n, ends]) => [findRoot(n), ends]));
  const combinations = new Array<Combination | undefined>(parents.length);
  let vertices = 0;
  function combinationOf(n: number): Combination {
    const root = findRoot(n);
    const ends = constraints.get(root);
    combinations[root] ??= ends
      ? ends.flatMap(combinationOf).map(([vertex, weight]) => [vertex, weight / ends.length] as const)
      : [[vertices++, 1]];
    return combinations[root];
  }
  const corners = Array.from(parents, (_, n) => combinationOf(n));
  return { vertices, corners };
}
