// From the bytes of a tile or strip to its samples: compression (TIFF 6.0, sections 9 and 13, and later additions) and
// predictors (section 14, and Adobe's Technical Note 3). No decoder is let past the size that the block must have.
import { type GeoTIFFImage, getDecoder } from "geotiff";
import { inflate, viewOf } from "../../archive/inflate.ts";
import { decodeLzw } from "./lzw.ts";

export interface Layout {
  readonly image: GeoTIFFImage;
  /** The pixels in a row of a block, the samples in a pixel and the bits in a sample. */
  readonly width: number;
  readonly samples: number;
  readonly bits: number;
  readonly rowBytes: number;
}

export interface Block {
  readonly bytes: Uint8Array;
  readonly littleEndian: boolean;
  /** Zero for each pixel that is not valid. */
  readonly mask?: Uint8Array | null;
}

const [NONE, LZW, JPEG, DEFLATE, OLD_DEFLATE, PACKBITS, LERC, ZSTD] = [1, 5, 7, 8, 32946, 32773, 34887, 50000];
const [DIFFERENCES, FLOATING_POINT] = [2, 3];

let zstd: Promise<import("zstddec").ZSTDDecoder> | undefined;

async function unzstd(packed: Uint8Array, most: number): Promise<Uint8Array> {
  zstd ??= import("zstddec").then(async ({ ZSTDDecoder }) => {
    const decoder = new ZSTDDecoder();
    await decoder.init();
    return decoder;
  });
  return (await zstd).decode(packed, most);
}

async function decompress(packed: Uint8Array, { image, width }: Layout, most: number, height: number) {
  const method = image.fileDirectory.getValue("Compression") ?? NONE;
  if (method === NONE) return new Uint8Array(packed);
  if (method === LZW) return decodeLzw(packed, most);
  if (method === DEFLATE || method === OLD_DEFLATE) return inflate(packed, most, "zlib");
  if (method === ZSTD) return unzstd(packed, most);
  if (method !== PACKBITS && method !== JPEG) throw new Error(`compression ${method}; gdal_translate can change it`);
  const JPEGTables = image.fileDirectory.getValue("JPEGTables");
  const plain = {
    tileWidth: width,
    tileHeight: height,
    predictor: 1,
    bitsPerSample: 8,
    planarConfiguration: 1,
    JPEGTables,
  };
  return new Uint8Array(await (await getDecoder(method, plain)).decode(new Uint8Array(packed).buffer));
}

/** LERC keeps its own mask, and may be compressed once more. */
async function decodeLerc(
  packed: Uint8Array,
  { image, width, samples, rowBytes }: Layout,
  height: number,
): Promise<Block> {
  const [, outer] = (image.fileDirectory.getValue("LercParameters") ?? []) as number[];
  const most = 2 * rowBytes * height + 1024;
  const blob = outer === 1 ? inflate(packed, most, "zlib") : outer === 2 ? await unzstd(packed, most) : packed;
  const header = viewOf(blob);
  const version = header.getInt32(6, true);
  const [rows, columns, depth] = [0, 4, 8].map((at) => header.getUint32((version >= 3 ? 14 : 10) + at, true));
  if (blob[0] !== 0x4c || columns !== width || rows > height || (version >= 4 && depth > samples)) {
    throw new Error("a LERC block has the wrong size");
  }
  const { default: lerc } = await import("lerc");
  const { pixels, mask } = lerc.decode(new Uint8Array(blob).buffer, { returnPixelInterleavedDims: true });
  return { bytes: new Uint8Array(pixels[0].buffer), littleEndian: image.littleEndian, mask };
}

/** Each sample is stored as its difference from that of the pixel before. Bytes are added with a carry, in either order. */
function addDifferences(row: Uint8Array, size: number, stride: number, littleEndian: boolean): void {
  const [lowest, step] = littleEndian ? [0, 1] : [size - 1, -1];
  for (let at = stride; at < row.length; at += size) {
    for (let [k, byte, carry] = [0, at + lowest, 0]; k < size; k++, byte += step) {
      carry = row[byte] + row[byte - stride] + (carry >> 8);
      row[byte] = carry;
    }
  }
}

/** A row holds the highest byte of every sample, then the next, and so on, as differences. It comes out big-endian. */
function gatherBytes(row: Uint8Array, size: number, samples: number): void {
  for (let at = samples; at < row.length; at++) row[at] += row[at - samples];
  const [planes, count] = [row.slice(), row.length / size];
  for (let n = 0; n < count; n++) for (let k = 0; k < size; k++) row[n * size + k] = planes[k * count + n];
}

/** A block of `rows` rows. The last strip of an image may be stored at the full `height` of the others. */
export async function decodeBlock(packed: Uint8Array, layout: Layout, rows: number, height: number): Promise<Block> {
  const { image, samples, bits, rowBytes } = layout;
  const { fileDirectory: tags, littleEndian } = image;
  if (tags.getValue("Compression") === LERC) return decodeLerc(packed, layout, height);
  const bytes = await decompress(packed, layout, rowBytes * height, height);
  if (bytes.length < rowBytes * rows || bytes.length > 2 * rowBytes * height)
    throw new Error("a block has the wrong size");
  const predictor = (await tags.loadValue("Predictor")) || 1;
  if (predictor === 1) return { bytes, littleEndian };
  if ((predictor !== DIFFERENCES && predictor !== FLOATING_POINT) || bits % 8 !== 0)
    throw new Error(`predictor ${predictor}`);
  for (let j = 0; j < rows; j++) {
    const row = bytes.subarray(j * rowBytes, (j + 1) * rowBytes);
    if (predictor === DIFFERENCES) addDifferences(row, bits / 8, (samples * bits) / 8, littleEndian);
    else gatherBytes(row, bits / 8, samples);
  }
  return { bytes, littleEndian: predictor === DIFFERENCES && littleEndian };
}
