import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeNetcdf, NetcdfFile } from "../../src/formats/netcdf/file.ts";
import { MemoryStore } from "../../src/formats/netcdf/store.ts";
import { fieldSeries, sampleSeries } from "../../src/output/datasets.ts";
import { appendRecord, openSeries, updateCase } from "../../src/output/series.ts";
import { snapshotOf } from "../../src/output/snapshot.ts";
import { axis } from "../plot/waves.ts";
import { workspace } from "../support/cli.ts";
import { python, requiresXarray } from "../support/xarray.ts";

const model = {
  grid: {
    axes: [axis("z", [0, 100, 400]), axis("x", [-30, -10, 10, 50])],
    terrain: Float64Array.of(0, 80, 0),
    interior: { x: [-10, 10] },
  },
  fields: [
    { name: "w", longName: "vertical wind", units: "m s-1", axes: ["z", "x"], signed: true },
    { name: "flux", longName: "flux", units: "N m-1", axes: ["z"], signed: false },
  ],
  views: [{ colour: "w" }],
  field: (name) => (name === "w" ? Float32Array.of(1, Number.NaN, 3, 4, 5, 6) : Float32Array.of(7, 8)),
  sample: (_, { z, x }) => Float64Array.from([...z].flatMap((a) => [...x].map((b) => (a < 0 ? Number.NaN : a + b)))),
};
const provenance = { title: "Föhn", version: "1.2.3", config: { time: { end: 60 } }, notes: ["a", "b"], caseHash: "0" };

function record(series) {
  const store = new MemoryStore("memory");
  const file = NetcdfFile.create(store, series.dataset);
  for (const time of [0, 16 / 15]) appendRecord(file, series, time);
  return store.bytes;
}

test("fields.nc gives back all that a picture needs", () => {
  const { field, readable, ...snapshot } = snapshotOf(
    decodeNetcdf("fields.nc", record(fieldSeries(model, provenance))),
    1,
  );
  expect(snapshot).toEqual({
    title: "Föhn",
    time: 16 / 15,
    grid: model.grid,
    fields: model.fields,
    views: model.views,
  });
  expect(field("w")).toEqual(model.field("w"));
  expect(readable("w").subarray(1, 4)).toEqual(model.field("w").subarray(1, 4));
});

test("a resumed run records its case if there is room", () => {
  const bytes = record(fieldSeries(model, provenance));
  const update = (config) =>
    updateCase(decodeNetcdf("a", bytes), fieldSeries(model, { ...provenance, config }).dataset);
  expect(update({ title: "é", time: { end: 864_000 } })).toBe(true);
  expect(update({ title: "long".repeat(50) })).toBe(false);
  expect(JSON.parse(decodeNetcdf("a", bytes).dataset.attributes.case)).toEqual({ title: "é", time: { end: 864_000 } });
});

test.runIf(requiresXarray())("xarray opens both files without a warning", () => {
  const space = workspace();
  writeFileSync(space.path("fields.nc"), record(fieldSeries(model, provenance)));
  writeFileSync(space.path("sample.nc"), record(sampleSeries(model, { z: Float64Array.of(-1, 0.1) }, provenance)));
  const script = `
fields, sample = (xarray.open_dataset(path, decode_coords="all") for path in sys.argv[1:])
result = dict(
  time=fields.time.values.tolist(), bounds=fields.coords["x_bounds"].values.tolist(), terrain=fields.terrain.dims,
  w=fields.w.sel(time=16 / 15, z=50).fillna(-1).values.tolist(), flux=fields.flux.dims,
  case=json.loads(fields.attrs["case"]), notes=fields.attrs["notes"], title=fields.attrs["title"],
  sampled=list(sample.data_vars), dims=sample.w.dims, x=float(sample.w.x), values=sample.w[1].fillna(-1).values.tolist())`;
  expect(python(script, space.path("fields.nc"), space.path("sample.nc"))).toEqual({
    time: [0, 16 / 15],
    bounds: [
      [-30, -10],
      [-10, 10],
      [10, 50],
    ],
    terrain: ["x"],
    w: [1, -1, 3],
    flux: ["time", "z"],
    case: provenance.config,
    notes: "a\nb",
    title: "Föhn",
    sampled: ["w"],
    dims: ["time", "z"],
    x: 10,
    values: [-1, 10.1],
  });
});

test("a file of a newer format is refused", () => {
  const store = new MemoryStore("fields.nc", record(fieldSeries(model, provenance)));
  const file = openSeries(store);
  expect(Number(file.dataset.attributes.output_format)).toBe(1);
  file.replaceAttributes({ ...file.dataset.attributes, output_format: Int32Array.of(2) });
  expect(() => openSeries(store)).toThrow("fields.nc has format 2, which is newer");
});
