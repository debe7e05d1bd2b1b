// The unit square or cube. Bit a of a corner's number is its coordinate along axis a. Face 2 a + side lies across axis
// a, and its own coordinates run along the other axes in order.

export type Dimension = 2 | 3;

export const AXES = ["x", "y", "z"] as const;
export type AxisName = (typeof AXES)[number];

/** The cell's corner that is corner `k` of a face. */
export function cornerOf(face: number, k: number): number {
  const axis = face >> 1;
  return (k & ((1 << axis) - 1)) | ((face & 1) << axis) | ((k >> axis) << (axis + 1));
}

/** The point of the cell that lies `depth` within a face, at these coordinates of the face. */
export const pointOn = (face: number, along: readonly number[], depth = 0) =>
  along.toSpliced(face >> 1, 0, face & 1 ? 1 - depth : depth);

/**
 * A face's coordinates, from 0 to `last`, as the cell beyond it has them. Bit 2 of the `orientation` swaps them, and then bits
 * 0 and 1 reverse each.
 */
export function reoriented(orientation: number, along: readonly number[], last = 1): number[] {
  return (orientation & 4 ? along.toReversed() : along).map((at, k) => ((orientation >> k) & 1 ? last - at : at));
}

/** The orientation between two faces, from the vertices at their corners. */
export function orientationBetween(own: readonly number[], other: readonly number[]): number {
  const first = other.indexOf(own[0]);
  return first | ((other.indexOf(own[1]) ^ first) === 2 ? 4 : 0);
}

/** Whether two right-handed cells that meet with this orientation lie on opposite sides of their face. */
export function areOpposite(face: number, other: number, orientation: number): boolean {
  return (
    ((face ^ (face >> 1) ^ other ^ (other >> 1) ^ orientation ^ (orientation >> 1) ^ (orientation >> 2)) & 1) === 1
  );
}

/** The transpose of the cofactors of a matrix, by rows, which is its inverse times its determinant. Returns that. */
export function adjugate(dimension: number, m: Float64Array, out: Float64Array): number {
  if (dimension === 2) {
    out[0] = m[3];
    out[1] = -m[1];
    out[2] = -m[2];
    out[3] = m[0];
    return m[0] * m[3] - m[1] * m[2];
  }
  for (let i = 0; i < 3; i++) {
    const p = 3 * ((i + 1) % 3);
    const q = 3 * ((i + 2) % 3);
    for (let j = 0; j < 3; j++) {
      out[3 * j + i] = m[p + ((j + 1) % 3)] * m[q + ((j + 2) % 3)] - m[p + ((j + 2) % 3)] * m[q + ((j + 1) % 3)];
    }
  }
  return m[0] * out[0] + m[1] * out[3] + m[2] * out[6];
}
