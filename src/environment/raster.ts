// Terrain from a raster: a patch around a centre, or a transect through it.
import type { AxisSpec } from "../case/schema.ts";
import { InputError } from "../errors.ts";
import { LENGTH } from "../formats/table/headings.ts";
import type { Raster } from "../formats/terrain/relief.ts";
import { brief } from "../messages.ts";
import { hypot } from "../runtime/math.ts";
import { cliffAtZeros, withinCollar } from "./collar.ts";
import { toward } from "./compass.ts";
import { alignedExtent, coveredExtent, metresAt, overhang } from "./coverage.ts";
import { georeferenceOf } from "./georeference.ts";
import { checkInside, footprints } from "./nodes.ts";
import { type PixelAxis, pixelAt, place } from "./placement.ts";
import { resample } from "./resample.ts";
import { type Site, type StencilAt, stencilsOf } from "./stencils.ts";
import type { Extent, Span, Terrain, TerrainContext, TerrainFile } from "./terrain.ts";

/** How far a node may lie beyond a projected raster through rounding, in pixels. */
const SLACK = 0.05;

type Note = TerrainContext["note"];

/** The raster as foehn 0.1 read it: with no projection, and without the units that only its system implies. */
function alongFileAxes(raster: Raster, note: Note): Raster {
  const { name, crs = {}, coordinateUnit, heightUnit } = raster;
  const { implied, problem, projection, rotated } = crs;
  const projected = problem || (projection && (rotated || coordinateUnit !== "degrees"));
  if (!projected && !(implied?.heightUnit && heightUnit !== 1)) return raster;
  note(
    `This run keeps the placement that it began with, in which x and y lie along the axes of ${name} and units that it ` +
      "only implies are ignored; a new run takes true metres east and north.",
  );
  return {
    name,
    x: raster.x,
    y: raster.y,
    coordinateUnit: implied?.unit && coordinateUnit !== "degrees" ? undefined : coordinateUnit,
    heightUnit: implied?.heightUnit ? undefined : heightUnit,
    read: (window) => raster.read(window),
  };
}

async function siteOf(raster: Raster, spec: TerrainFile, { note, fileAxes }: TerrainContext): Promise<Site> {
  const placement = await place(raster, spec, note);
  const scale = LENGTH.get(spec.height_units ?? "")?.scale ?? raster.heightUnit;
  if (scale === undefined && typeof raster.coordinateUnit === "number" && raster.coordinateUnit < 1) {
    const doubt = `${raster.name} is laid out in feet but gives no unit for its heights`;
    if (!fileAxes) throw new InputError(`${doubt}, which may be feet or metres; set height_units`);
    note(`${doubt}, which are taken as metres, as when this run began.`);
  }
  const { east, north, toFile } = placement;
  const site = {
    raster,
    placement,
    bearing: spec.bearing ?? 90,
    resolution: Math.min(...[east, north].map(({ span, pixels }) => (span[1] - span[0]) / pixels)),
    heightOf(stored: number) {
      const height = stored * (scale ?? 1);
      // Files often leave their mark for a hole undeclared.
      return stored === -9999 || height < -12_000 || height > 30_000 ? Number.NaN : height;
    },
  };
  if (!toFile) return site;
  const [column, row] = pixelAt(raster, placement, 0, 0);
  const resolution = Math.min(hypot(...metresAt(site, column + 1, row)), hypot(...metresAt(site, column, row + 1)));
  if (!(resolution > 1e-6)) throw new InputError(`${raster.name} has pixels of no size at the centre`);
  return { ...site, resolution };
}

/** The extent to which a collar of nodata confines the ends that the case leaves open. */
async function trimmedExtent(
  site: Site,
  extent: Extent,
  { width }: TerrainFile,
  { grid, note }: TerrainContext,
): Promise<Extent | undefined> {
  const endsOf = (axis?: AxisSpec) =>
    axis && "faces" in axis ? [axis.faces[0], axis.faces.at(-1)] : [axis?.from, axis?.to];
  const [x, y] = [endsOf(grid?.x), extent.y ? endsOf(grid?.y) : []];
  if (!grid || ![...x, ...y].includes(undefined)) return undefined;
  const used = (ends: (number | undefined)[], [from, to]: Span): Span => [ends[0] ?? from, ends[1] ?? to];
  const trimmed = await withinCollar(site, extent, { x: used(x, extent.x), y: extent.y && used(y, extent.y) }, width);
  if (!trimmed) return undefined;
  const range = (axis: string, span?: Span) => (span ? `${axis} = ${brief(span[0])} to ${brief(span[1])} m` : []);
  const ranges = [range("x", trimmed.x), range("y", trimmed.y)].flat().join(" and ");
  note(`${site.raster.name} has a collar of nodata, so the terrain is taken to cover ${ranges}.`);
  return trimmed;
}

/**
 * Throws unless the nodes lie on the raster. A grid that fits a projected one's own axes may overhang it once it is
 * turned and scaled. That is allowed, and the result says by how many metres.
 */
function checkCovered(site: Site, stencil: StencilAt, x: Float64Array, y?: Float64Array): number {
  const { name } = site.raster;
  const dimensions = y ? 3 : 2;
  const check = (extent: Extent) => {
    checkInside("x", x, extent.x, name);
    if (y && extent.y) checkInside("y", y, extent.y, name);
  };
  let furthest = 0;
  const visit = (at: number, across: number) => {
    const { column, row } = stencil(at, across, 0, 0);
    furthest = Math.max(furthest, overhang(site, [column, row]));
  };
  if (site.placement.toFile) {
    for (const across of y ?? [0]) for (const at of [x[0], x[x.length - 1]]) visit(at, across);
    for (const across of y ? [y[0], y[y.length - 1]] : []) for (const at of x) visit(at, across);
    if (furthest <= SLACK) return 0;
  }
  try {
    check(alignedExtent(site, dimensions));
  } catch (error) {
    if (!site.placement.toFile) throw error;
    check(coveredExtent(site, dimensions));
  }
  return furthest * site.resolution;
}

/** The footprints of nodes, of which those within `span` are kept within it. */
function footprintsWithin(nodes: Float64Array, span?: Span): Float64Array {
  return footprints(nodes).map((length, i) => {
    const room = span ? Math.min(nodes[i] - span[0], span[1] - nodes[i]) : Infinity;
    return room > -1e-6 * length ? Math.min(length, 2 * Math.max(room, 0)) : length;
  });
}

export async function rasterTerrain(read: Raster, spec: TerrainFile, context: TerrainContext): Promise<Terrain> {
  const { dimensions = spec.bearing === undefined ? 3 : 2, note } = context;
  const raster = context.fileAxes ? alongFileAxes(read, note) : read;
  const { name } = raster;
  const site = await siteOf(raster, spec, context);
  const { placement, bearing, resolution } = site;
  const { east, north, latitude } = placement;
  if (dimensions === 3 && bearing !== 90) throw new InputError("bearing is for a 2D grid; on a 3D grid x points east");
  const covered = coveredExtent(site, dimensions, spec.width);
  const trimmed = await trimmedExtent(site, covered, spec, context);

  const sea = spec.sea_level ?? (latitude === undefined ? -Infinity : 0);
  const said = new Set<string>();
  const isNew = (topic: string) => !said.has(topic) && said.add(topic);

  async function heights(x: Float64Array, y: Float64Array = Float64Array.of(0)) {
    const spanned: Extent = { x: [x[0], x[x.length - 1]], y: covered.y && [y[0], y[y.length - 1]] };
    const stencil = stencilsOf(site, spanned);
    const beyond = checkCovered(site, stencil, x, covered.y && y);
    if (beyond > 0 && isNew("beyond")) {
      note(
        `In true metres east and north the grid reaches about ${Number(beyond.toPrecision(2))} m beyond ${name}, whose edge is continued there.`,
      );
    }
    const [dx, dy] = [footprintsWithin(x, trimmed?.x), footprintsWithin(y, trimmed?.y)];
    let deepest = sea;
    let hasZeros = false;
    const values = await resample(raster, [east, north], {
      columns: x.length,
      rows: y.length,
      stencil: (i, j) => stencil(x[i], y[j], dx[i], dy[j]),
      height(stored) {
        const height = site.heightOf(stored);
        if (height < deepest) deepest = height;
        if (height === 0) hasZeros = true;
        return Math.max(height, sea);
      },
    });
    const hole = values.findIndex(Number.isNaN);
    if (hole >= 0) {
      const [at, across] = [x[hole % x.length], y[Math.floor(hole / x.length)]];
      const node = `x = ${brief(at)} m${covered.y ? `, y = ${brief(across)} m` : ""}`;
      const { column, row } = stencil(at, across, 0, 0);
      const [u, v] = [nearest(raster.x, column, east), nearest(raster.y, row, north)];
      throw new InputError(
        `${name} has a hole under the grid at ${node}, near ${u}, ${v} in the file; fill it or move the grid`,
      );
    }
    const cliff = hasZeros && isNew("zeros") && (await cliffAtZeros(site, spanned));
    if (cliff) {
      note(
        `${name} has a collar of zeros under the grid, which meets the ground in a cliff of about ${Math.round(cliff)} m; ` +
          "if they stand for no data, mark them so with gdal_edit -a_nodata 0.",
      );
    }
    if (deepest < sea && spec.sea_level === undefined && isNew("sea")) {
      note(
        `Ground below sea level in ${name}, down to ${brief(deepest)} m, is taken as sea at 0 m; sea_level sets this.`,
      );
    }
    if (latitude !== undefined) {
      const rows = [0, x.length - 1].flatMap((i) => [0, y.length - 1].map((j) => stencil(x[i], y[j], 0, 0).row));
      const errors = rows.map((row) =>
        Math.abs(toward(nearest(raster.y, row, north)).north / toward(latitude).north - 1),
      );
      const percent = Math.round(100 * Math.max(...errors));
      if (percent > 5 && toward(bearing).east !== 0 && isNew("flat")) {
        note(`The grid is flat, so east-west distances at its edge are off by up to ${percent} %.`);
      }
    }
    return values;
  }

  const slice = dimensions === 2 ? bearing : undefined;
  const georeference = georeferenceOf(raster, placement, slice);
  return { extent: trimmed ?? covered, resolution, bearing: slice, georeference, heights };
}

/** The file's coordinate of the pixel nearest an index. */
function nearest(middles: Float64Array, index: number, { pixels, wraps }: PixelAxis): number {
  const i = Math.round(index);
  return Number(
    middles[wraps ? i - pixels * Math.floor(i / pixels) : Math.max(0, Math.min(pixels - 1, i))].toPrecision(8),
  );
}
