// SRTM and NASADEM tiles: one degree square, in big-endian 16-bit metres from the north-west, with the edges on posts.
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";
import { type Band, evenly, inMemory } from "./band.ts";

const CORNER = /([NS])(\d\d)([EW])(\d{3})(?!\d)/i;
/** Columns and rows, at 3 and 1 arc seconds, and at 2 by 1 beyond 50° of latitude. */
const SHAPES = [
  [1201, 1201],
  [3601, 3601],
  [1801, 3601],
];
const VOID = -32768;

export async function readHgt(source: ByteSource): Promise<Band> {
  const { name, size, fileName = name } = source;
  const [, northOrSouth, lat, eastOrWest, lon] = CORNER.exec(fileName.replace(/^.*[/\\]/, "")) ?? [];
  if (!(Number(lat) <= 90 && Number(lon) <= 180)) {
    throw new InputError(
      `${name} is placed by its name alone, which must give its south-west corner, as in N37W114.hgt`,
    );
  }
  const [columns, rows] = SHAPES.find(([across, down]) => 2 * across * down === size) ?? [];
  if (!columns) throw new InputError(`${name} has ${size} bytes, so is no whole tile of 1201 or 3601 posts a side`);
  const south = /s/i.test(northOrSouth) ? -lat : Number(lat);
  const west = /w/i.test(eastOrWest) ? -lon : Number(lon);

  const read: Band["read"] = async (window) => {
    const bytes = await source.read(2 * columns * window.row, 2 * columns * window.rows);
    const posts = new Int16Array(bytes.length / 2);
    for (let n = 0; n < posts.length; n++) posts[n] = (bytes[2 * n] << 8) | bytes[2 * n + 1];
    return inMemory(posts, columns)({ ...window, row: 0 });
  };
  const [x, y] = [evenly(west, 1 / (columns - 1), columns), evenly(south + 1, -1 / (rows - 1), rows)];
  return { x, y, coordinateUnit: "degrees", units: "m", nodata: VOID, read };
}
