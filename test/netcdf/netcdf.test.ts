import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { NetCDFReader } from "netcdfjs";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { ARRAY_TYPES, UNLIMITED } from "../../src/formats/netcdf/dataset.ts";
import { decodeNetcdf, encodeNetcdf, NetcdfFile } from "../../src/formats/netcdf/file.ts";
import { MemoryStore } from "../../src/formats/netcdf/store.ts";
import { FileStore } from "../../src/node/file-store.ts";
import { requiresProgram } from "../support/requires.ts";
import { python, requiresXarray } from "../support/xarray.ts";

const folder = mkdtempSync(join(tmpdir(), "foehn-netcdf-"));
afterAll(() => rmSync(folder, { recursive: true }));

const example = {
  dimensions: { time: UNLIMITED, x: 3 },
  attributes: { title: "Föhn", counts: Int32Array.of(1, -2) },
  variables: [
    { name: "time", type: "double", dimensions: ["time"], data: [0, 0.1] },
    { name: "x", type: "int", dimensions: ["x"], data: [1, 2, 3] },
    {
      name: "w",
      type: "float",
      dimensions: ["time", "x"],
      attributes: { units: "m s-1", _FillValue: Float32Array.of(-999) },
      data: [1.5, Number.NaN, 3, 4, 5, 6],
    },
  ],
};

const name = fc.stringMatching(/^[a-z][a-z0-9_]{0,8}$/);
const datasets = fc
  .record({
    lengths: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 }),
    records: fc.nat(3),
    text: fc.string({ unit: "binary" }),
    shapes: fc.uniqueArray(
      fc.record({ name, type: fc.constantFrom("int", "float", "double"), inRecord: fc.boolean(), rank: fc.nat(3) }),
      { selector: (shape) => shape.name, minLength: 1, maxLength: 5 },
    ),
    pool: fc.array(fc.double(), { minLength: 7, maxLength: 7 }),
  })
  .map(({ lengths, records, text, shapes, pool }) => ({
    dimensions: { t: UNLIMITED, ...Object.fromEntries(lengths.map((length, i) => [`d${i}`, length])) },
    attributes: { text },
    variables: shapes.map(({ name, type, inRecord, rank }, v) => {
      const used = lengths.slice(0, rank);
      const length = used.reduce((a, b) => a * b, inRecord ? records : 1);
      const dimensions = [...(inRecord ? ["t"] : []), ...used.map((_, i) => `d${i}`)];
      return { name, type, dimensions, data: ARRAY_TYPES[type].from({ length }, (_, i) => pool[(i + v) % 7]) };
    }),
  }));

const allValues = (file, { name, dimensions }) =>
  Array.from({ length: dimensions[0] === "t" ? file.records : 1 }, (_, record) => [...file.read(name, record)]).flat();

describe("whole files", () => {
  test("the bytes are those that the format's grammar gives", () => {
    const variables = [{ name: "vx", type: "int", dimensions: ["dim"], data: [3, -1] }];
    const expected = `43444602 00000000
      0000000a 00000001 00000003 64696d00 00000002
      00000000 00000000
      0000000b 00000001 00000002 76780000 00000001 00000000 00000000 00000000 00000004 00000008 00000000 00000054
      00000003 ffffffff`;
    const bytes = encodeNetcdf({ dimensions: { dim: 2 }, variables });
    expect(Buffer.from(bytes).toString("hex")).toBe(expected.replace(/\s/g, ""));
  });

  test("any dataset reads back the same, here and in netcdfjs", () => {
    const property = fc.property(datasets, (dataset) => {
      const bytes = encodeNetcdf(dataset);
      const [ours, theirs] = [decodeNetcdf("any.nc", bytes), new NetCDFReader(bytes)];
      expect(ours.dataset.attributes).toEqual(dataset.attributes);
      for (const variable of dataset.variables) {
        expect(allValues(ours, variable)).toEqual([...variable.data]);
        expect(theirs.getDataVariable(variable.name).flat()).toEqual([...variable.data]);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  test("every bit of a value survives", () => {
    const data = new Float64Array(BigUint64Array.of(0x7ff8_0000_dead_beefn, 1n << 63n, 1n).buffer);
    const variables = [{ name: "a", type: "double", dimensions: ["n"], data }];
    const read = decodeNetcdf("a.nc", encodeNetcdf({ dimensions: { n: 3 }, variables })).read("a");
    expect(new Uint8Array(read.buffer)).toEqual(new Uint8Array(data.buffer));
  });

  test.each(["", "a/b", "-a", "a ", "a\nb"])("the name %j is refused", (bad) => {
    expect(() => encodeNetcdf({ dimensions: { [bad]: 1 }, variables: [] })).toThrow(InputError);
  });

  test("repeated names, data of the wrong length and variables over 4 GiB are refused", () => {
    const [time, x] = example.variables;
    expect(() => encodeNetcdf({ ...example, variables: [time, time] })).toThrow(/Two variables/);
    expect(() => encodeNetcdf({ ...example, variables: [{ ...x, data: [1] }] })).toThrow(/needs 3 values/);
    expect(() => encodeNetcdf({ dimensions: { x: 2 ** 30 }, variables: [x] })).toThrow(/4 GiB/);
  });

  test("a file cut short anywhere is refused by name", () => {
    const bytes = encodeNetcdf(example);
    for (let size = 0; size < bytes.length; size++) {
      expect(() => decodeNetcdf("cut.nc", bytes.subarray(0, size))).toThrow(/^cut.nc is damaged/);
    }
  });

  test("a corrupt byte gives an InputError or a readable file", () => {
    const bytes = encodeNetcdf(example);
    const property = fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, value) => {
      try {
        const file = decodeNetcdf("bad.nc", bytes.with(at, value));
        if (file.records > 0) for (const variable of file.dataset.variables) file.read(variable.name);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

describe("appending", () => {
  const third = (name) => (name === "time" ? [0.2] : [7, 8, 9]);

  test("a writer stopped after any byte leaves whole records only, and can go on", () => {
    const reference = new MemoryStore("a.nc", encodeNetcdf(example));
    NetcdfFile.open(reference).append(third);
    for (let budget = 0; budget < 24; budget++) {
      const store = new MemoryStore("a.nc", encodeNetcdf(example));
      let left = budget;
      store.write = (offset, bytes) => {
        MemoryStore.prototype.write.call(store, offset, bytes.subarray(0, left));
        left -= bytes.length;
        if (left < 0) throw new Error("stopped");
      };
      expect(() => NetcdfFile.open(store).append(third)).toThrow("stopped");
      const reopened = new MemoryStore("a.nc", store.bytes);
      const file = NetcdfFile.open(reopened);
      expect(file.records).toBe(2);
      file.append(third);
      expect(reopened.bytes).toEqual(reference.bytes);
    }
  });

  test("truncating undoes appending", () => {
    const store = new MemoryStore("a.nc", encodeNetcdf(example));
    NetcdfFile.open(store).append(third);
    NetcdfFile.open(store).truncate(2);
    expect(store.bytes).toEqual(encodeNetcdf(example));
  });

  test("attributes are replaced only if the data stay in place", () => {
    const store = new MemoryStore("a.nc", encodeNetcdf(example));
    const attributes = { ...example.attributes, title: "Chinook" };
    expect(NetcdfFile.open(store).replaceAttributes(attributes)).toBe(true);
    expect(NetcdfFile.open(store).replaceAttributes({ ...attributes, more: "text" })).toBe(false);
    expect(store.bytes).toEqual(encodeNetcdf({ ...example, attributes }));
  });
});

describe("other programs", () => {
  const path = join(folder, "example.nc");
  writeFileSync(path, encodeNetcdf(example));

  test.runIf(requiresProgram("ncdump"))("ncdump reads a file", () => {
    expect(execFileSync("ncdump", ["-k", path], { encoding: "utf8" })).toBe("64-bit offset\n");
    const text = execFileSync("ncdump", [path], { encoding: "utf8" }).replace(/\s+/g, " ");
    expect(text).toContain("time = UNLIMITED ; // (2 currently)");
    expect(text).toContain(':title = "Föhn" ; :counts = 1, -2 ;');
    expect(text).toContain("time = 0, 0.1 ; x = 1, 2, 3 ; w = 1.5, _, 3, 4, 5, 6 ;");
  });

  test.runIf(requiresXarray())("xarray reads a file, and one with records beyond 4 GiB", () => {
    const large = join(folder, "large.nc");
    const store = FileStore.create(large);
    const variables = [example.variables[0], example.variables[2]].map((variable) => ({ ...variable, data: [] }));
    NetcdfFile.create(store, { dimensions: { time: UNLIMITED, x: 2 ** 18 }, variables });
    // The first 4100 records are a hole in a sparse file.
    store.truncate(store.size() + 4100 * (8 + 2 ** 20));
    store.write(4, Uint8Array.of(0, 0, 4100 >> 8, 4100 & 255));
    NetcdfFile.open(store).append((name) => (name === "time" ? [7] : new Float32Array(2 ** 18).fill(2.5)));
    expect(store.size()).toBeGreaterThan(2 ** 32);
    expect(NetcdfFile.open(store).read("w", 4100).at(-1)).toBe(2.5);
    store.close();

    const script = `
small = [xarray.open_dataset(sys.argv[1], engine=e).w.fillna(-1).values.tolist() for e in ("netcdf4", "scipy")]
last = xarray.open_dataset(sys.argv[2]).isel(time=4100)
result = [small, float(last.time), float(last.w.mean())]`;
    const w = [
      [1.5, -1, 3],
      [4, 5, 6],
    ];
    expect(python(script, path, large)).toEqual([[w, w], 7, 2.5]);
  });
});
