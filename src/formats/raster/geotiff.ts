// GeoTIFF (OGC 19-008r4), with GDAL's additions: nodata, the units and packing of bands, masks and sparse blocks.
import { GeoTIFF, type GeoTIFFImage } from "geotiff";
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";
import { type Band, evenly, LONGEST_SIDE, type Plane } from "./band.ts";
import { sampleReader } from "./tiff/samples.ts";

const [PIXEL_IS_POINT, WEB_MERCATOR] = [2, 3857];
/** Bits of NewSubfileType. */
const [OVERVIEW, MASK] = [1, 4];
/** How far along a file its mask is looked for. Each overview is an image, and has a mask too. */
const MOST_IMAGES = 64;
const MOST_BANDS = 4096;

export async function readGeotiff(source: ByteSource): Promise<Band[]> {
  const unreadable = (error: unknown): never => {
    if (error instanceof InputError) throw error;
    throw new InputError(`${source.name} is damaged, or is a kind of TIFF that cannot be read (${error})`);
  };
  const bands = await open(source).catch(unreadable);
  return bands.map((band) => ({ ...band, read: (window) => band.read(window).catch(unreadable) }));
}

async function open(source: ByteSource): Promise<Band[]> {
  const { name } = source;
  const piece = async (offset: number, length: number) =>
    new Uint8Array(await source.read(offset, Math.max(0, Math.min(length, source.size - offset)))).buffer;
  const pieces = {
    fetch: (slices: { offset: number; length: number }[]) => Promise.all(slices.map((s) => piece(s.offset, s.length))),
  };
  const tiff = await GeoTIFF.fromSource(pieces as Parameters<typeof GeoTIFF.fromSource>[0]);
  // The library takes the arrays that it loads later for little-endian, whatever the file.
  tiff.parser.eager = true;
  const image = await tiff.getImage();
  const [width, height, samples] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  if (Math.max(width, height) > LONGEST_SIDE) {
    throw new InputError(`${name} is ${width} × ${height} pixels, over the limit of ${LONGEST_SIDE} a side`);
  }
  if (!(samples >= 1 && samples <= MOST_BANDS)) throw new InputError(`${name} has ${samples} bands`);
  if (samples >= 3 && image.getBitsPerSample() === 8) {
    throw new InputError(`${name} is a colour picture, not a grid of heights`);
  }
  const plane = await planeOf(image, name);
  const single = image.getSampleFormat() === 3 && image.getBitsPerSample() === 32;
  const declared = image.getGDALNoData() ?? undefined;
  const nodata = declared && single ? Math.fround(declared) : declared;

  const maskImage = await maskOf(tiff, image);
  const hasAlpha = samples > 1 && [1, 2].includes(image.fileDirectory.getValue("ExtraSamples")?.at(-1) ?? 0);
  const mask = maskImage ? sampleReader(maskImage, 0, source) : hasAlpha && sampleReader(image, samples - 1, source);

  const bands: Band[] = [];
  for (let sample = 0; sample < samples - Number(hasAlpha); sample++) {
    const metadata = (await image.getGDALMetadata(sample)) ?? {};
    const [scale, offset] = [Number(metadata.SCALE ?? 1), Number(metadata.OFFSET ?? 0)];
    if (!Number.isFinite(scale + offset)) throw new InputError(`${name} has a scale or an offset that is no number`);
    const read = sampleReader(image, sample, source, nodata !== undefined);
    bands.push({
      ...plane,
      units: String(metadata.UNITTYPE ?? ""),
      scale,
      offset,
      nodata,
      async read(window) {
        const [values, valid] = [await read(window), mask && (await mask(window))];
        return valid ? values.map((value, n) => (valid[n] > 0 ? value : Number.NaN)) : values;
      },
    });
  }
  return bands;
}

/** The image that says which pixels of the first are valid, if there is one. */
async function maskOf(tiff: GeoTIFF, first: GeoTIFFImage): Promise<GeoTIFFImage | undefined> {
  for (let [n, image] = [1, first]; n < MOST_IMAGES && image.fileDirectory.nextIFDByteOffset !== 0; n++) {
    image = await tiff.getImage(n);
    const kind = image.fileDirectory.getValue("NewSubfileType") ?? 0;
    const fits = image.getWidth() === first.getWidth() && image.getHeight() === first.getHeight();
    if (kind & MASK && !(kind & OVERVIEW) && fits) return image;
  }
  return undefined;
}

async function planeOf(image: GeoTIFFImage, name: string): Promise<Plane> {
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
  const crs = (await import("../projection/index.ts")).crsFromGeoKeys(keys);
  return { x, y, coordinateUnit: crs?.unit, crs, webMercator: keys.ProjectedCSTypeGeoKey === WEB_MERCATOR };
}
