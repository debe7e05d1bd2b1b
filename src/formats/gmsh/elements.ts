// The kinds of element in a Gmsh file, numbered as in section 9.1 of its manual.

/** Of each shape: its dimension, its corners, and the number of nodes by type. */
const SHAPES = {
  point: [0, 1, { 15: 1 }],
  line: [1, 2, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  triangle: [2, 3, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  quadrilateral: [2, 4, { 3: 4, 16: 8, 10: 9, 39: 12, 36: 16, 40: 16, 37: 25, 41: 20, 38: 36 }],
  tetrahedron: [3, 4, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  hexahedron: [3, 8, { 5: 8, 17: 20, 12: 27, 92: 64, 93: 125, 94: 216 }],
  prism: [3, 6, { 6: 6, 18: 15, 13: 18 }],
  pyramid: [3, 5, { 7: 5, 19: 13, 14: 14 }],
} as const;

export interface ElementType {
  /** Gmsh's number for it, which settles the order of its nodes. */
  readonly code: number;
  readonly shape: keyof typeof SHAPES;
  readonly dimension: number;
  /** How many of its nodes are corners. They come first. */
  readonly corners: number;
  readonly nodes: number;
}

export const ELEMENT_TYPES: ReadonlyMap<number, ElementType> = new Map(
  Object.entries(SHAPES).flatMap(([shape, [dimension, corners, types]]) =>
    Object.entries(types).map(([code, nodes]) => [
      Number(code),
      { code: Number(code), shape: shape as ElementType["shape"], dimension, corners, nodes },
    ]),
  ),
);
