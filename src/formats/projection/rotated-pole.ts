// Longitude and latitude about a displaced pole, as regional models such as COSMO use them.
import { atan2, cos, hypot, sin } from "../../runtime/math.ts";
import { type Crs, nearLongitude, type Pair } from "./crs.ts";

const RADIANS = Math.PI / 180;

/** The rotation that exchanges the pole with the point at latitude `poleLat` on meridian 0. It is its own inverse. */
export function exchangePole(lon: number, lat: number, poleLat: number): Pair {
  const [sinPole, cosPole] = [sin(poleLat * RADIANS), cos(poleLat * RADIANS)];
  const [x, y, z] = [
    cos(lat * RADIANS) * cos(lon * RADIANS),
    cos(lat * RADIANS) * sin(lon * RADIANS),
    sin(lat * RADIANS),
  ];
  const [turnedX, turnedZ] = [cosPole * z - sinPole * x, cosPole * x + sinPole * z];
  return [atan2(-y, turnedX) / RADIANS, atan2(turnedZ, hypot(turnedX, y)) / RADIANS];
}

/** The grid's north pole is at `poleLon`, `poleLat`, and the true one at the grid's longitude `northLon`. */
export function rotatedPole(poleLon: number, poleLat: number, northLon = 0): Crs {
  if (!Number.isFinite(poleLon + northLon) || !(Math.abs(poleLat) <= 90)) {
    return { unit: "degrees", problem: "it does not say where its rotated pole lies" };
  }
  return {
    unit: "degrees",
    rotated: true,
    projection: {
      toLonLat(x, y) {
        const [lon, lat] = exchangePole(x - northLon, y, poleLat);
        return [nearLongitude(lon + poleLon), lat];
      },
      fromLonLat(lon, lat) {
        const [x, y] = exchangePole(lon - poleLon, lat, poleLat);
        return [nearLongitude(x + northLon), y];
      },
    },
  };
}
