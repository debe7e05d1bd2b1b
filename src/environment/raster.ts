// Terrain from a raster: a patch around a centre, or a transect through it.
import { InputError } from "../errors.ts";
import { LENGTH } from "../formats/table/headings.ts";
import type { Raster } from "../formats/terrain/relief.ts";
import { brief } from "../messages.ts";
import { toward } from "./compass.ts";
import { checkInside, footprints } from "./nodes.ts";
import { place, type Ruler } from "./placement.ts";
import { resample, type Stencil } from "./resample.ts";
import type { Span, Terrain, TerrainContext, TerrainFile } from "./terrain.ts";

export function rasterTerrain(raster: Raster, spec: TerrainFile, context: TerrainContext): Terrain {
  const { dimensions = spec.bearing === undefined ? 3 : 2, note } = context;
  const { name } = raster;
  const { east, north, degrees, centre } = place(raster, spec, note);
  const bearing = spec.bearing ?? 90;
  if (dimensions === 3 && bearing !== 90) throw new InputError("bearing is for a 2D grid; on a 3D grid x points east");
  const along = toward(bearing);
  const extent =
    dimensions === 3 ? { x: east.span, y: north.span } : { x: chord([east, along.east], [north, along.north]) };

  const scale = LENGTH.get(spec.height_units ?? "")?.scale ?? raster.heightUnit;
  if (scale === undefined && typeof raster.coordinateUnit === "number" && raster.coordinateUnit < 1) {
    note(
      `${name} is laid out in feet but gives no unit for its heights, which are taken as metres; height_units sets it.`,
    );
  }
  const sea = spec.sea_level ?? (degrees ? 0 : -Infinity);
  const said = new Set<string>();
  const noteOnce = (topic: string, text: string) => {
    if (!said.has(topic)) note(text);
    said.add(topic);
  };

  /** The node at (x, y), whose footprint is dx by dy, in pixels. */
  function stencil(x: number, y: number, dx: number, dy: number): Stencil {
    const pixels = (ruler: Ruler, at: number, length: number) =>
      ruler.index(at + length / 2) - ruler.index(at - length / 2);
    const [e, n] = [x * along.east, x * along.north + y];
    return {
      column: east.index(e),
      row: north.index(n),
      length: [pixels(east, e, dx * along.east), pixels(north, n, dx * along.north)],
      breadth: pixels(north, n, dy),
    };
  }

  async function heights(x: Float64Array, y: Float64Array = Float64Array.of(0)) {
    checkInside("x", x, extent.x, name);
    if (extent.y) checkInside("y", y, extent.y, name);
    const [dx, dy] = [footprints(x), footprints(y)];
    let deepest = sea;
    const values = await resample(raster, [east, north], {
      columns: x.length,
      rows: y.length,
      stencil: (i, j) => stencil(x[i], y[j], dx[i], dy[j]),
      height(stored) {
        const height = stored * (scale ?? 1);
        // Files often leave their mark for a hole undeclared.
        if (stored === -9999 || height < -12_000 || height > 30_000) return Number.NaN;
        if (height < deepest) deepest = height;
        return Math.max(height, sea);
      },
    });
    const hole = values.findIndex(Number.isNaN);
    if (hole >= 0) {
      const [at, across] = [x[hole % x.length], y[Math.floor(hole / x.length)]];
      const node = `x = ${brief(at)} m${extent.y ? `, y = ${brief(across)} m` : ""}`;
      const { column, row } = stencil(at, across, 0, 0);
      const [u, v] = [nearest(raster.x, column, east), nearest(raster.y, row, north)];
      throw new InputError(
        `${name} has a hole under the grid at ${node}, near ${u}, ${v} in the file; fill it or move the grid`,
      );
    }
    if (deepest < sea && spec.sea_level === undefined) {
      noteOnce(
        "sea",
        `Ground below sea level in ${name}, down to ${brief(deepest)} m, is taken as sea at 0 m; sea_level sets this.`,
      );
    }
    if (degrees) {
      const rows = [0, x.length - 1].flatMap((i) => [0, y.length - 1].map((j) => stencil(x[i], y[j], 0, 0).row));
      const errors = rows.map((row) =>
        Math.abs(toward(nearest(raster.y, row, north)).north / toward(centre[1]).north - 1),
      );
      const percent = Math.round(100 * Math.max(...errors));
      if (percent > 5 && along.east !== 0)
        noteOnce("flat", `The grid is flat, so east-west distances at its edge are off by up to ${percent} %.`);
    }
    return values;
  }

  const resolution = Math.min(...[east, north].map(({ span, pixels }) => (span[1] - span[0]) / pixels));
  return { extent, resolution, bearing: dimensions === 2 ? bearing : undefined, heights };
}

/** The stretch of a line through the centre that lies within the raster, given its slope along each ruler. */
function chord(...slopes: [Ruler, number][]): Span {
  const limits = slopes.filter(([, slope]) => slope !== 0).map(([{ span }, slope]) => span.map((edge) => edge / slope));
  return [Math.max(...limits.map((ends) => Math.min(...ends))), Math.min(...limits.map((ends) => Math.max(...ends)))];
}

/** The file's coordinate of the pixel nearest an index. */
function nearest(middles: Float64Array, index: number, { pixels, wraps }: Ruler): number {
  const i = Math.round(index);
  return Number(
    middles[wraps ? i - pixels * Math.floor(i / pixels) : Math.max(0, Math.min(pixels - 1, i))].toPrecision(8),
  );
}
