// The triangles of a global grid file of the ICON model.
import { InputError } from "../errors.ts";
import { openDataset } from "./dataset/index.ts";
import type { ByteSource } from "./source.ts";

export interface IconGrid {
  /** Of the vertices, in radians. */
  readonly lon: Float64Array;
  readonly lat: Float64Array;
  /** The three vertices of each cell in turn, from 0. */
  readonly corners: Int32Array;
}

/** Only `vlon`, `vlat` and `vertex_of_cell` are read: the files' lengths and areas are rounded, and often mislabelled. */
export async function readIconGrid(source: ByteSource, mostCells: number): Promise<IconGrid> {
  const dataset = await openDataset(source);
  const [vlon, vlat, table] = ["vlon", "vlat", "vertex_of_cell"].map((name) => dataset.variable(name));
  if (table.shape.length !== 2 || !table.shape.includes(3)) {
    throw new InputError(`${table.label} must hold three vertices for each cell`);
  }
  if (vlon.shape.length !== 1 || String(vlon.shape) !== String(vlat.shape)) {
    throw new InputError(`${vlon.label} and vlat must be lists of the same length`);
  }
  const cells = (table.shape[0] * table.shape[1]) / 3;
  if (Math.max(cells, vlon.shape[0]) > mostCells) {
    throw new InputError(`${source.name} has ${cells} cells and ${vlon.shape[0]} vertices; the limit is ${mostCells}`);
  }

  async function radians(variable: typeof vlon, largest: number): Promise<Float64Array> {
    const scale = /^degree/i.test(variable.text("units")) ? Math.PI / 180 : 1;
    const values = (await variable.read()).map((value) => value * scale);
    if (values.every((value) => Math.abs(value) <= largest + 1e-6)) return values;
    throw new InputError(`${variable.label} has gaps, or is not in radians and does not say that it is in degrees`);
  }
  const [lon, lat] = [await radians(vlon, 2 * Math.PI), await radians(vlat, Math.PI / 2)];

  const order = table.shape[0] === 3 ? table.dimensions.toReversed() : table.dimensions;
  const numbers = await table.read(order.map((dimension) => ({ dimension })));
  const wrong = numbers.findIndex((n) => !(Number.isInteger(n) && n >= 1 && n <= lon.length));
  if (wrong >= 0) {
    const cell = Math.floor(wrong / 3) + 1;
    throw new InputError(`${table.label}: cell ${cell} has vertex ${numbers[wrong]}, which is not 1 to ${lon.length}`);
  }
  return { lon, lat, corners: Int32Array.from(numbers, (n) => n - 1) };
}
