// What `surface.nc` holds, and the GeoTIFF files that are made from its last record.
import type { CommonConfig } from "../../case/schema.ts";
import { encodeGeotiff } from "../../formats/encode-geotiff.ts";
import { UNLIMITED, type Variable } from "../../formats/netcdf/dataset.ts";
import type { NetcdfFile } from "../../formats/netcdf/file.ts";
import type { MapDescription } from "../../grids/georeference.ts";
import { Line } from "../../grids/line.ts";
import type { Axis, OutputGrid } from "../../models/model.ts";
import {
  fieldVariable,
  globalAttributes,
  gridVariables,
  type Provenance,
  type Series,
  timeVariable,
} from "../datasets.ts";
import { formatTime } from "../duration.ts";
import { mapVariables } from "../map.ts";
import type { SurfaceMap, SurfaceSites } from "./sites.ts";
import { rasterName, SURFACE_FIELDS, type SurfaceRecord, surfaceField } from "./values.ts";

/** The most pixels that a GeoTIFF has for each cell along an uneven axis. */
const MOST_PIXELS = 4;

export function surfaceSeries(
  grid: OutputGrid,
  where: SurfaceSites & { map: SurfaceMap },
  record: (time: number) => SurfaceRecord,
  provenance: Provenance,
): Series {
  const { heights, x, y, terrain } = where.map;
  const axes = y ? [y, x] : [x];
  const onMap = mapVariables(grid, { x, y });
  const isMean = provenance.config.output?.average !== undefined;
  const time = timeVariable(provenance.config);
  const times: Variable[] = isMean
    ? [
        { ...time, attributes: { ...time.attributes, bounds: "time_bounds" } },
        { name: "time_bounds", type: "double", dimensions: ["time", "nv"] },
      ]
    : [time];
  const height: Variable = {
    name: "height",
    type: "double",
    dimensions: ["height"],
    attributes: {
      long_name: "height above the ground",
      standard_name: "height",
      units: "m",
      axis: "Z",
      positive: "up",
    },
    data: heights,
  };
  const fields = SURFACE_FIELDS.map((info) => {
    const method = info.name === "direction" ? "time: mean (comment: of the wind vector)" : "time: mean";
    const attributes = { ...onMap?.attributes, ...(isMean && { cell_methods: method }) };
    return fieldVariable(info, "float", ["height", ...axes.map(({ name }) => name)], attributes);
  });
  const lengths = Object.fromEntries(axes.map(({ name, centres }) => [name, centres.length]));
  return {
    dataset: {
      dimensions: { time: UNLIMITED, height: heights.length, ...lengths, nv: 2, ...onMap?.dimensions },
      attributes: globalAttributes(provenance),
      variables: [...times, height, ...gridVariables({ axes, terrain }, onMap), ...fields],
    },
    *values(name, now) {
      const present = record(now);
      if (name === "time_bounds") return yield [present.from, now];
      for (let n = 0; n < heights.length; n++) {
        yield surfaceField(where, present, name, [n * terrain.length, (n + 1) * terrain.length]);
      }
    },
  };
}

/** Even pixels along an axis, and the cell that holds the middle of each. Even cells are their own pixels. */
function pixelsOf({ faces }: Axis) {
  const line = new Line(faces);
  const count = Math.min(Math.round(line.length / line.narrowest), MOST_PIXELS * line.cells);
  const size = line.length / count;
  const cells = Array.from({ length: count }, (_, n) => Math.floor(line.locate(line.from + (n + 0.5) * size)));
  return { line, size, cells };
}

/** The name and bytes of a GeoTIFF for each field and height, at the last time in `surface.nc`. */
export function* surfaceRasters(
  file: NetcdfFile,
  { heights, x, y, terrain }: SurfaceMap,
  { geoKeys }: MapDescription,
  { time }: CommonConfig,
): Generator<[name: string, bytes: Uint8Array]> {
  const last = file.records - 1;
  if (!y || last < 0) return;
  const [east, north] = [pixelsOf(x), pixelsOf(y)];
  const rows = north.cells.toReversed();
  const width = east.cells.length;
  const frame = { width, west: east.line.from, north: north.line.to, pixel: [east.size, north.size] as const, geoKeys };
  const when = formatTime(file.read("time", last)[0], time.start);
  for (const { name, longName, units } of SURFACE_FIELDS) {
    for (const [level, height] of heights.entries()) {
      const cells = file.read(name, last, [level * terrain.length, (level + 1) * terrain.length]);
      const values = Float32Array.from(
        { length: width * rows.length },
        (_, n) => cells[rows[Math.floor(n / width)] * east.line.cells + east.cells[n % width]],
      );
      const description = `${longName} (${units}), ${height} m above the ground, ${when}`;
      yield [rasterName(name, height), encodeGeotiff({ ...frame, values, description })];
    }
  }
}
