// Where a raster lies in the grid's metres east and north of a centre.
import { InputError } from "../errors.ts";
import { fractionalIndex } from "../formats/intervals.ts";
import { LENGTH } from "../formats/table/headings.ts";
import type { Raster } from "../formats/terrain/relief.ts";
import { brief } from "../messages.ts";
import { toward } from "./compass.ts";
import type { Span, TerrainFile } from "./terrain.ts";

/** On a sphere of the Earth's mean radius. */
const METRES_PER_DEGREE = (6_371_000 * Math.PI) / 180;
/** Nearer a pole, east and north turn too fast to serve as axes. */
const HIGHEST_LATITUDE = 85;

/** One axis of a raster. */
export interface Ruler {
  /** The pixels along it, and whether they go round the globe, so that indices count modulo that. */
  readonly pixels: number;
  readonly wraps: boolean;
  /** The metres from the centre that it covers, to the outer edges of its pixels. */
  readonly span: Span;
  /** The index, with its fraction, of the pixel so many metres from the centre. */
  index(metres: number): number;
}

export interface Placement {
  readonly east: Ruler;
  readonly north: Ruler;
  readonly degrees: boolean;
  /** In the file's own coordinates. */
  readonly centre: readonly [number, number];
}

/** Degrees are mapped to metres by the equirectangular projection that is true at the centre. */
export function place(raster: Raster, spec: TerrainFile, note: (text: string) => void): Placement {
  const { name, x, y } = raster;
  if (x.length < 2 || y.length < 2) throw new InputError(`${name} is ${x.length} × ${y.length} pixels; it needs 2 × 2`);
  const [across, up] = [edges(x), edges(y)];
  const geographic =
    up[0] >= -95 && up[1] <= 95 && across[0] >= -365 && across[1] <= 725 && across[1] - across[0] <= 370;
  const stated = spec.coordinate_units === "degrees" ? "degrees" : LENGTH.get(spec.coordinate_units ?? "")?.scale;
  const unit = stated ?? raster.coordinateUnit ?? guessUnit(raster, geographic, note);
  const degrees = unit === "degrees";
  const range = (span: Span) => span.map((edge) => Number(edge.toPrecision(8))).join(" to ");
  const covers = `${name} covers ${degrees ? "lon" : "x"} = ${range(across)} and ${degrees ? "lat" : "y"} = ${range(up)}`;
  if (degrees && !geographic) throw new InputError(`${covers}, which cannot be degrees; set coordinate_units`);

  const middle = [(across[0] + across[1]) / 2, (up[0] + up[1]) / 2];
  const { centre = { x: middle[0], y: middle[1] } } = spec;
  if (spec.centre && "lon" in centre !== degrees) {
    throw new InputError(
      `centre must be ${degrees ? "{lon, lat}" : "{x, y} in the file's own coordinates"}: ${covers}`,
    );
  }
  const [given, y0] = "lon" in centre ? [centre.lon, centre.lat] : [centre.x, centre.y];
  const x0 = degrees ? given - 360 * Math.round((given - middle[0]) / 360) : given;
  const step = (x[x.length - 1] - x[0]) / (x.length - 1);
  const round = Math.round(360 / Math.abs(step));
  const wraps = degrees && round <= x.length && Math.abs(round * Math.abs(step) - 360) < Math.abs(step) / 2;
  if ((!wraps && (x0 < across[0] || x0 > across[1])) || y0 < up[0] || y0 > up[1]) {
    throw new InputError(`centre is outside the file: ${covers}`);
  }
  if (!degrees) return { east: ruler(x, x0, unit), north: ruler(y, y0, unit), degrees, centre: [x0, y0] };

  if (Math.abs(y0) > HIGHEST_LATITUDE) {
    throw new InputError(`centre is beyond ${HIGHEST_LATITUDE}° of latitude; use a file in a polar projection`);
  }
  const along = METRES_PER_DEGREE * toward(y0).north;
  const circle: Ruler = {
    pixels: round,
    wraps,
    span: [-180 * along, 180 * along],
    index: (metres) => ((x0 + metres / along - x[0]) * round) / (360 * Math.sign(step)),
  };
  return {
    east: wraps ? circle : ruler(x, x0, along),
    north: ruler(y, y0, METRES_PER_DEGREE),
    degrees,
    centre: [x0, y0],
  };
}

function edges(middles: Float64Array): Span {
  const last = middles.length - 1;
  const ends = [1.5 * middles[0] - 0.5 * middles[1], 1.5 * middles[last] - 0.5 * middles[last - 1]];
  return [Math.min(...ends), Math.max(...ends)];
}

function ruler(middles: Float64Array, centre: number, metresPerUnit: number): Ruler {
  const [from, to] = edges(middles).map((edge) => (edge - centre) * metresPerUnit);
  const index = (metres: number) => fractionalIndex(middles, centre + metres / metresPerUnit);
  return { pixels: middles.length, wraps: false, span: [from, to], index };
}

/** Pixels under half a metre are rare near the origin of a projection, and so is a grid just 360 m wide. */
function guessUnit({ name, x }: Raster, geographic: boolean, note: (text: string) => void): "degrees" | 1 {
  const pixel = Math.abs(x[1] - x[0]);
  const degrees = geographic && (pixel < 0.5 || Math.abs(pixel * x.length - 360) <= 1.5 * pixel);
  const unit = degrees ? "degrees" : "m";
  note(
    `${name} does not state the unit of its pixels, which are taken as ${brief(pixel)} ${unit} wide; coordinate_units sets it.`,
  );
  return degrees ? "degrees" : 1;
}
