// The values in the tiles or strips of a TIFF image. The library that parses the directories could read them too, but
// it takes big-endian differences for little-endian ones, and fills what is masked or left out with zeros.
import type { GeoTIFFImage } from "geotiff";
import { InputError } from "../../../errors.ts";
import { viewOf } from "../../archive/inflate.ts";
import type { ByteSource } from "../../source.ts";
import type { Band, Window } from "../band.ts";
import { type Block, decodeBlock, type Layout } from "./blocks.ts";

/** The most pixels and bytes in one compressed tile or strip, which must be unpacked whole. */
const [MOST_PIXELS, MOST_BYTES] = [1 << 28, 1 << 30];
/** How many blocks beside those left out are searched for zeros. */
const MOST_NEIGHBOURS = 16;
const [UNSIGNED, SIGNED, REAL] = [1, 2, 3];

type Getter = (view: DataView, bit: number, littleEndian: boolean) => number;

function getterOf(image: GeoTIFFImage, sample: number): Getter {
  const [format, bits] = [image.getSampleFormat(sample), image.getBitsPerSample(sample)];
  if (bits === 64 && format !== REAL) {
    return (view, bit, little) => Number(view[format === SIGNED ? "getBigInt64" : "getBigUint64"](bit / 8, little));
  }
  if ([8, 16, 32, 64].includes(bits)) {
    const get = image.getReaderForSample(sample);
    return (view, bit, little) => get.call(view, bit / 8, little);
  }
  if (format !== UNSIGNED || bits === 24 || !(bits >= 1 && bits < 32)) throw new Error(`its samples have ${bits} bits`);
  return (view, bit) => {
    let value = 0;
    for (let at = bit; at < bit + bits; at++)
      value = 2 * value + ((view.getUint8(Math.floor(at / 8)) >> (7 - (at % 8))) & 1);
    return value;
  };
}

/** Reads windows of one sample of each pixel. Blocks that were left out are holes if the image `hasNodata`. */
export function sampleReader(image: GeoTIFFImage, sample: number, source: ByteSource, hasNodata = true): Band["read"] {
  const { fileDirectory: tags, isTiled, littleEndian } = image;
  const [width, height, bits] = [image.getTileWidth(), image.getTileHeight(), image.getBitsPerSample(sample)];
  const interleaved = image.planarConfiguration === 1;
  const samples = interleaved ? image.getSamplesPerPixel() : 1;
  if (bits !== image.getBitsPerSample() || !(width * height > 0)) throw new Error("its layout is irregular");
  const layout: Layout = { image, width, samples, bits, rowBytes: Math.ceil((width * samples * bits) / 8) };
  const [across, down] = [Math.ceil(image.getWidth() / width), Math.ceil(image.getHeight() / height)];
  // Uncompressed strips are read row by row, because many programs write a whole image as one strip.
  const direct = !isTiled && (tags.getValue("Compression") ?? 1) === 1 && bits % 8 === 0;
  if (!direct && (width * height > MOST_PIXELS || layout.rowBytes * height > MOST_BYTES)) {
    throw new InputError(`${source.name} has blocks over the limit of ${MOST_PIXELS} pixels; save it with tiles`);
  }
  const get = getterOf(image, sample);
  const [stride, lead] = [samples * bits, interleaved ? sample * bits : 0];

  /** Where a block is in the file; nothing if it was left out. */
  async function locate(i: number, j: number): Promise<{ offset: number; length: number } | undefined> {
    const index = ((interleaved ? 0 : sample) * down + j) * across + i;
    const offset = Number(await tags.loadValueIndexed(isTiled ? "TileOffsets" : "StripOffsets", index));
    const length = Number(await tags.loadValueIndexed(isTiled ? "TileByteCounts" : "StripByteCounts", index));
    return offset === 0 || (length === 0 && !direct) ? undefined : { offset, length };
  }

  async function bytesAt(offset: number, length: number): Promise<Uint8Array> {
    if (!(offset + length <= source.size)) throw new InputError(`${source.name} is cut short`);
    return source.read(offset, length);
  }

  let last: { offset: number; block: Block } | undefined;

  /** Copies the part of a block that lies in a window. Gives false if the block was left out. */
  async function readBlock(i: number, j: number, window: Window, values: Float64Array): Promise<boolean> {
    const place = await locate(i, j);
    if (!place) return false;
    if (!direct && last?.offset !== place.offset) {
      const rows = isTiled ? height : Math.min(height, image.getHeight() - j * height);
      const block = await decodeBlock(await bytesAt(place.offset, place.length), layout, rows, height);
      last = { offset: place.offset, block };
    }
    const block = direct ? undefined : last?.block;
    const { column, row, columns, rows } = overlap(i, j, window);
    for (let y = row; y < row + rows; y++) {
      const [x0, y0] = [column - i * width, y - j * height];
      const start = 8 * y0 * layout.rowBytes + x0 * stride;
      const view = viewOf(block?.bytes ?? (await bytesAt(place.offset + start / 8, (columns * stride) / 8)));
      const [first, little, mask] = [(block ? start : 0) + lead, block?.littleEndian ?? littleEndian, block?.mask];
      const to = (y - window.row) * window.columns + column - window.column;
      for (let x = 0; x < columns; x++) {
        values[to + x] = mask && !mask[y0 * width + x0 + x] ? Number.NaN : get(view, first + x * stride, little);
      }
    }
    return true;
  }

  function overlap(i: number, j: number, window: Window): Window {
    const [column, row] = [Math.max(window.column, i * width), Math.max(window.row, j * height)];
    const right = Math.min(window.column + window.columns, (i + 1) * width);
    return { column, row, columns: right - column, rows: Math.min(window.row + window.rows, (j + 1) * height) - row };
  }

  /**
   * Without a nodata value, GDAL leaves out both the blocks that are all zero and those that were never written. They
   * are the first kind, as the sea is, if a block beside one of them holds zeros too.
   */
  async function findBlank(): Promise<number> {
    const whole = { column: 0, row: 0, columns: image.getWidth(), rows: image.getHeight() };
    const isLeftOut = async (i: number, j: number) =>
      i >= 0 && j >= 0 && i < across && j < down && !(await locate(i, j));
    for (let [n, searched] = [0, 0]; n < across * down && searched < MOST_NEIGHBOURS; n++) {
      const [i, j] = [n % across, Math.floor(n / across)];
      const beside = await Promise.all([
        isLeftOut(i - 1, j),
        isLeftOut(i + 1, j),
        isLeftOut(i, j - 1),
        isLeftOut(i, j + 1),
      ]);
      if (!beside.includes(true) || (await isLeftOut(i, j))) continue;
      const window = overlap(i, j, whole);
      if (window.columns * window.rows > MOST_PIXELS >> 4) break;
      const values = new Float64Array(window.columns * window.rows);
      await readBlock(i, j, window, values);
      if (values.includes(0)) return 0;
      searched++;
    }
    return Number.NaN;
  }
  let blank = hasNodata ? Number.NaN : undefined;

  return async (window) => {
    const values = new Float64Array(window.columns * window.rows);
    for (let j = Math.floor(window.row / height); j * height < window.row + window.rows; j++) {
      for (let i = Math.floor(window.column / width); i * width < window.column + window.columns; i++) {
        if (await readBlock(i, j, window, values)) continue;
        blank ??= await findBlank();
        const { column, row, columns, rows } = overlap(i, j, window);
        for (let y = row; y < row + rows; y++) {
          const from = (y - window.row) * window.columns + column - window.column;
          values.fill(blank, from, from + columns);
        }
      }
    }
    return values;
  };
}
