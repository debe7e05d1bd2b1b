// GeoTIFF (OGC 19-008r4), read a window at a time.
import { GeoTIFF, type GeoTIFFImage } from "geotiff";
import { InputError } from "../../errors.ts";
import { atan, sinh } from "../../runtime/math.ts";
import type { ByteSource } from "../source.ts";
import { compact, LENGTH } from "../table/headings.ts";
import { evenly, LONGEST_SIDE, type Raster, type Window } from "./relief.ts";

/** The most pixels in one compressed tile or strip, which must be unpacked whole, and in those unpacked together. */
const LARGEST_BLOCK = 1 << 28;
const BATCH = 1 << 22;

/** Metres in EPSG's linear units. */
const LINEAR_UNITS: Record<number, number> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };
const [GEOGRAPHIC, PIXEL_IS_POINT, WEB_MERCATOR, WEB_MERCATOR_RADIUS] = [2, 2, 3857, 6_378_137];

export async function readGeotiff(source: ByteSource): Promise<Raster> {
  const unreadable = (error: unknown): never => {
    if (error instanceof InputError) throw error;
    throw new InputError(`${source.name} is damaged, or is a kind of TIFF that cannot be read (${error})`);
  };
  const raster = await open(source).catch(unreadable);
  return { ...raster, read: (window) => raster.read(window).catch(unreadable) };
}

async function open(source: ByteSource): Promise<Raster> {
  const { name } = source;
  const piece = async (offset: number, length: number) =>
    new Uint8Array(await source.read(offset, Math.max(0, Math.min(length, source.size - offset)))).buffer;
  const pieces = {
    fetch: (slices: { offset: number; length: number }[]) => Promise.all(slices.map((s) => piece(s.offset, s.length))),
  };
  const image = await (await GeoTIFF.fromSource(pieces as Parameters<typeof GeoTIFF.fromSource>[0])).getImage();
  const [width, height] = [image.getWidth(), image.getHeight()];
  if (Math.max(width, height) > LONGEST_SIDE) {
    throw new InputError(`${name} is ${width} × ${height} pixels, over the limit of ${LONGEST_SIDE} a side`);
  }
  if (image.getSamplesPerPixel() >= 3 && image.getBitsPerSample() === 8) {
    throw new InputError(`${name} is a colour picture, not a grid of heights`);
  }
  const keys = image.getGeoKeys() ?? {};
  const band = (await image.getGDALMetadata(0)) ?? {};
  const [scale, offset] = [Number(band.SCALE ?? 1), Number(band.OFFSET ?? 0)];
  const single = image.getSampleFormat() === 3 && image.getBitsPerSample() === 32;
  const nodata = image.getGDALNoData() ?? Number.NaN;
  const hole = single ? Math.fround(nodata) : nodata;
  const direct =
    !image.isTiled && (image.fileDirectory.getValue("Compression") ?? 1) === 1 && image.getBitsPerSample() % 8 === 0;
  if (!direct && image.getTileWidth() * image.getTileHeight() > LARGEST_BLOCK) {
    throw new InputError(`${name} has blocks over the limit of ${LARGEST_BLOCK} pixels; save it with tiles`);
  }
  const crs = (await import("../projection/index.ts")).crsFromGeoKeys(keys);
  const { x, y, coordinateUnit = crs?.unit } = coordinates(image, name);
  const heightUnit = LINEAR_UNITS[keys.VerticalUnitsGeoKey] ?? LENGTH.get(compact(String(band.UNITTYPE ?? "")))?.scale;
  return {
    name,
    x,
    y,
    crs,
    coordinateUnit,
    heightUnit: heightUnit ?? crs?.heightUnit,
    async read(window) {
      const stored = await (direct ? readRows(image, source, window) : readBlocks(image, window));
      return stored.map((value) => (value === hole ? Number.NaN : value * scale + offset));
    },
  };
}

function coordinates(image: GeoTIFFImage, name: string): Pick<Raster, "x" | "y" | "coordinateUnit"> {
  const keys = image.getGeoKeys() ?? {};
  const matrix = image.fileDirectory.getValue("ModelTransformation");
  const tie = image.fileDirectory.getValue("ModelTiepoint");
  const size = image.fileDirectory.getValue("ModelPixelScale");
  const affine =
    tie && size ? [size[0], 0, 0, tie[3] - tie[0] * size[0], 0, -size[1], 0, tie[4] + tie[1] * size[1]] : matrix;
  if (!affine) throw new InputError(`${name} does not say where its pixels lie; save it as a GeoTIFF`);
  const [dx, shearX, , west, shearY, dy, , north] = affine;
  if (shearX !== 0 || shearY !== 0 || !(Math.abs(dx * dy) > 0)) {
    throw new InputError(`${name} is rotated or sheared; gdalwarp turns it north up`);
  }
  const middle = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const x = evenly(west + middle * dx, dx, image.getWidth());
  const y = evenly(north + middle * dy, dy, image.getHeight());
  if (keys.ProjectedCSTypeGeoKey === WEB_MERCATOR) {
    // Its metres are true only on the equator, so go back to degrees.
    const degrees = 180 / Math.PI;
    const latitudes = y.map((northing) => degrees * atan(sinh(northing / WEB_MERCATOR_RADIUS)));
    return {
      x: x.map((easting) => (degrees * easting) / WEB_MERCATOR_RADIUS),
      y: latitudes,
      coordinateUnit: "degrees",
    };
  }
  if (keys.GTModelTypeGeoKey === GEOGRAPHIC) return { x, y, coordinateUnit: "degrees" };
  return { x, y, coordinateUnit: LINEAR_UNITS[keys.ProjLinearUnitsGeoKey] ?? keys.ProjLinearUnitSizeGeoKey };
}

/** Unpacks the tiles or strips under a window, a few rows of them at a time. */
async function readBlocks(image: GeoTIFFImage, { column, row, columns, rows }: Window): Promise<Float64Array> {
  const values = new Float64Array(columns * rows);
  const blockRows = image.getTileHeight();
  const band = blockRows * Math.ceil(BATCH / (blockRows * Math.max(columns, image.getTileWidth())));
  for (let from = row, to = row; from < row + rows; from = to) {
    to = Math.min(row + rows, (Math.floor(from / band) + 1) * band);
    const [block] = await image.readRasters({ window: [column, from, column + columns, to], samples: [0] });
    values.set(block as ArrayLike<number>, (from - row) * columns);
  }
  return values;
}

/** Uncompressed strips are read row by row, because many programs write a whole image as one strip. */
async function readRows(image: GeoTIFFImage, source: ByteSource, window: Window): Promise<Float64Array> {
  const { column, row, columns, rows } = window;
  const values = new Float64Array(columns * rows);
  const stride = image.planarConfiguration === 1 ? image.getBytesPerPixel() : image.getSampleByteSize(0);
  const get = image.getReaderForSample(0);
  const stripRows = image.getTileHeight();
  for (let j = row; j < row + rows; j++) {
    const strip = Number(await image.fileDirectory.loadValueIndexed("StripOffsets", Math.floor(j / stripRows)));
    const at = strip + ((j % stripRows) * image.getWidth() + column) * stride;
    if (!(at + columns * stride <= source.size)) throw new InputError(`${source.name} is cut short`);
    // A sparse file leaves out the strips that hold nothing.
    const bytes = strip === 0 ? undefined : await source.read(at, columns * stride);
    const view = bytes && new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let i = 0; i < columns; i++) {
      values[(j - row) * columns + i] = view ? get.call(view, i * stride, image.littleEndian) : Number.NaN;
    }
  }
  return values;
}
