import fc from "fast-check";
import { expect, test } from "vitest";
import { UNLIMITED } from "../../src/formats/netcdf/dataset.ts";
import { NetcdfFile } from "../../src/formats/netcdf/file.ts";
import { MemoryStore } from "../../src/formats/netcdf/store.ts";
import { piecesOf } from "../../src/runtime/pieces.ts";

test.each([
  ["float", Float32Array, "getFloat32"],
  ["double", Float64Array, "getFloat64"],
])("a record of %s is written and read in pieces of any length", (type, Values, get) => {
  const lists = fc.array(fc.oneof(fc.float({ min: -1e9, max: 1e9 }), fc.constant(Infinity)), {
    minLength: 1,
    size: "medium",
  });
  const property = fc.property(lists, fc.integer({ min: 1, max: 20 }), fc.nat(), (list, piece, cut) => {
    const values = Values.from(list);
    const { length, byteLength, BYTES_PER_ELEMENT } = values;
    const variable = { name: "q", type, dimensions: ["time", "n"], attributes: { _FillValue: Values.of(2 ** 100) } };
    const store = new MemoryStore("file");
    const file = NetcdfFile.create(store, { dimensions: { time: UNLIMITED, n: length }, variables: [variable] });
    file.append(() => piecesOf({ length, piece, subarray: (start, end) => values.subarray(start, end) }));

    const stored = new DataView(store.bytes.slice(-byteLength).buffer);
    const expected = list.map((value) => (Number.isNaN(value) ? 2 ** 100 : value));
    expect(list.map((_, n) => stored[get](n * BYTES_PER_ELEMENT))).toEqual(expected);
    expect([...file.read("q", 0, [cut % length, length])]).toEqual(list.slice(cut % length));
  });
  fc.assert(property, { seed: 3 });
});
