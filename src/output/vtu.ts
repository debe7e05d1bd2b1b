// Polynomial fields as VTK's XML unstructured grids, and the collection file that gives them their times.
// No point is shared between cells, so the jumps between them are kept.
import { elementNodes, lagrangeNodes, type Node } from "../models/lagrange.ts";
import type { Axis, Elements, Model, OutputGrid, Polynomials } from "../models/model.ts";

type Numbers = Float64Array | Int32Array | Uint8Array;

const ALPHABET = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const PADDING = 61;

const text = (xml: string) => new TextEncoder().encode(xml);
const escaped = (name: string) => name.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const heading = (type: string) =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;

/** Bytes rather than a string, which a large mesh would overflow. */
function base64(bytes: Uint8Array): Uint8Array {
  const letters = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let i = 0, n = 0; i < bytes.length; i += 3, n += 4) {
    const word = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    letters[n] = ALPHABET[word >> 18];
    letters[n + 1] = ALPHABET[(word >> 12) & 63];
    letters[n + 2] = ALPHABET[(word >> 6) & 63];
    letters[n + 3] = ALPHABET[word & 63];
  }
  return letters.fill(PADDING, Math.ceil((4 * bytes.length) / 3));
}

/** VTK puts the length in bytes before the values. */
function* dataArray(name: string, values: Numbers, attributes = ""): Generator<Uint8Array> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const bytes = new Uint8Array(8 + values.byteLength);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(values.byteLength), true);
  bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 8);
  yield text(`<DataArray Name="${escaped(name)}" type="${type}"${attributes} format="binary">`);
  yield base64(bytes);
  yield text("</DataArray>\n");
}

/** What VTK needs to know of a grid's cells. `place` gives x and y of a point of a cell. */
function cellsOf({ mesh, axes }: OutputGrid) {
  const along = ({ faces }: Axis, cell: number, r: number) => (1 - r) * faces[cell] + r * faces[cell + 1];
  if (axes.length === 2) {
    const [y, x] = axes;
    const nx = x.centres.length;
    const place = (cell: number, [r, s]: Node) => [along(x, cell % nx, r), along(y, Math.floor(cell / nx), s)];
    return { count: nx * y.centres.length, linear: 9, lagrange: 70, place };
  }
  if (!mesh) {
    const place = (cell: number, [r]: Node) => [along(axes[0], cell, r), 0];
    return { count: axes[0].faces.length - 1, linear: 3, lagrange: 68, place };
  }
  const { nodes, corners } = mesh;
  const place = (cell: number, [r, s]: Node) =>
    [nodes.x, nodes.y].map(
      (at) => (1 - r - s) * at[corners[3 * cell]] + r * at[corners[3 * cell + 1]] + s * at[corners[3 * cell + 2]],
    );
  return { count: mesh.areas.length, linear: 5, lagrange: 69, place };
}

/** The points and cells of a piece. `points` has x, y and z of each node of each cell in turn. */
function encodeCells(points: Float64Array, nodesPerCell: number, type: number): Uint8Array[] {
  const size = points.length / 3;
  const count = size / nodesPerCell;
  const connectivity = new Int32Array(size);
  for (let n = 0; n < size; n++) connectivity[n] = n;
  const offsets = new Int32Array(count).map((_, cell) => (cell + 1) * nodesPerCell);
  return [
    text(`<Piece NumberOfPoints="${size}" NumberOfCells="${count}">\n<Points>\n`),
    ...dataArray("Points", points, ' NumberOfComponents="3"'),
    text("</Points>\n<Cells>\n"),
    ...dataArray("connectivity", connectivity),
    ...dataArray("offsets", offsets),
    ...dataArray("types", new Uint8Array(count).fill(type)),
    text("</Cells>\n"),
  ];
}

type Source = Pick<Model, "grid" | "fields" | "field">;

interface Cells {
  readonly nodes: Node[];
  geometry(): Uint8Array[];
  constants(): [name: string, values: ArrayLike<number>][];
}

/** The cells of the output grid, which are encoded once. */
function gridCells(model: Source, { degree, fields }: Polynomials): Cells {
  const { count, linear, lagrange, place } = cellsOf(model.grid);
  const nodes = lagrangeNodes(model.grid, degree);
  const size = count * nodes.length;
  const points = new Float64Array(3 * size);
  for (let n = 0; n < size; n++) points.set(place(Math.floor(n / nodes.length), nodes[n % nodes.length]), 3 * n);
  const geometry = encodeCells(points, nodes.length, degree <= 1 ? linear : lagrange);
  const others = model.fields.filter(({ name }) => !fields.includes(name));
  return { nodes, geometry: () => geometry, constants: () => others.map(({ name }) => [name, model.field(name)]) };
}

/** A model's own elements, which may be others each time. */
function ownCells(elements: Elements, degree: number): Cells {
  const nodes = elementNodes(elements, degree);
  const [linear, lagrange] = elements.axes === "xyz" ? [12, 72] : [9, 70];
  function geometry(): Uint8Array[] {
    const [x, y, z] = (["x", "y", "z"] as const).map((axis) =>
      elements.axes.includes(axis) ? elements.place(axis, nodes) : [],
    );
    const points = new Float64Array(3 * x.length);
    for (const [k, along] of [x, y, z].entries()) for (let n = 0; n < along.length; n++) points[3 * n + k] = along[n];
    return encodeCells(points, nodes.length, degree <= 1 ? linear : lagrange);
  }
  return { nodes, geometry, constants: () => Object.entries(elements.constants?.() ?? {}) };
}

/** Gives the pieces of the file for the model's present state. */
export function vtuEncoder(model: Source, polynomials: Polynomials): (time: number) => Iterable<Uint8Array> {
  const { elements, degree } = polynomials;
  const { nodes, geometry, constants } = elements ? ownCells(elements, degree) : gridCells(model, polynomials);

  return function* (time) {
    yield text(`${heading("UnstructuredGrid")}<UnstructuredGrid>\n<FieldData>\n`);
    yield* dataArray("TimeValue", Float64Array.of(time), ' NumberOfTuples="1"');
    yield text("</FieldData>\n");
    yield* geometry();
    yield text(`<PointData Scalars="${escaped(polynomials.fields[0] ?? "")}">\n`);
    for (const name of polynomials.fields) yield* dataArray(name, polynomials.evaluate(name, nodes));
    yield text("</PointData>\n<CellData>\n");
    for (const [name, values] of constants()) yield* dataArray(name, new Float64Array(values));
    yield text("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  };
}

/** A `.pvd` file, from the time of each file. */
export function encodeCollection(times: ReadonlyMap<string, number>): Uint8Array {
  const entries = [...times].map(([file, time]) => `<DataSet timestep="${time}" file="${escaped(file)}"/>\n`);
  return text(`${heading("Collection")}<Collection>\n${entries.join("")}</Collection>\n</VTKFile>\n`);
}
