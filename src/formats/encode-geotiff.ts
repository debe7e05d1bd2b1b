// One band of single-precision numbers as a GeoTIFF (TIFF 6.0, OGC GeoTIFF 1.1): little-endian, in one strip.
// The writer in geotiff.js has 1000 bytes for all the tags, too few for the keys of a projection of one's own.
import type { MapDescription } from "../grids/georeference.ts";
import { bytesOf } from "../runtime/ranks.ts";

export interface GeoRaster {
  readonly width: number;
  /** Row by row from the north. */
  readonly values: Float32Array;
  /** The outer corner of the first pixel, and the size of a pixel, in the projection's units. */
  readonly west: number;
  readonly north: number;
  readonly pixel: readonly [x: number, y: number];
  readonly geoKeys: MapDescription["geoKeys"];
  /** In ASCII. */
  readonly description: string;
}

type TagValue = string | Uint16Array | Uint32Array | Float64Array;

const [DOUBLE_PARAMS, ASCII_PARAMS] = [34736, 34737];
/** TIFF's ASCII, SHORT, LONG and DOUBLE, by the bytes of one value. */
const FIELD_TYPES: Readonly<Record<number, number>> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const [HEADER_BYTES, ENTRY_BYTES] = [8, 12];

function geoKeyTags(keys: GeoRaster["geoKeys"]): [number, TagValue][] {
  const directory = [1, 1, 0, keys.size];
  const doubles: number[] = [];
  let ascii = "";
  for (const [key, value] of keys) {
    if (typeof value === "number") directory.push(key, 0, 1, value);
    else if (typeof value === "object") directory.push(key, DOUBLE_PARAMS, 1, doubles.push(value[0]) - 1);
    else {
      directory.push(key, ASCII_PARAMS, value.length + 1, ascii.length);
      ascii += `${value}|`;
    }
  }
  return [
    [34735, Uint16Array.from(directory)],
    [DOUBLE_PARAMS, Float64Array.from(doubles)],
    [ASCII_PARAMS, ascii],
  ];
}

/** The pixels follow the header, then come the directory and the values that do not fit in its entries. */
export function encodeGeotiff({ width, values, west, north, pixel, geoKeys, description }: GeoRaster): Uint8Array {
  const height = values.length / width;
  const tags: [number, TagValue][] = [
    [256, Uint32Array.of(width)], // ImageWidth
    [257, Uint32Array.of(height)], // ImageLength
    [258, Uint16Array.of(32)], // BitsPerSample
    [259, Uint16Array.of(1)], // Compression: none
    [262, Uint16Array.of(1)], // PhotometricInterpretation: black is zero
    [270, description], // ImageDescription
    [273, Uint32Array.of(HEADER_BYTES)], // StripOffsets
    [277, Uint16Array.of(1)], // SamplesPerPixel
    [278, Uint32Array.of(height)], // RowsPerStrip
    [279, Uint32Array.of(values.byteLength)], // StripByteCounts
    [339, Uint16Array.of(3)], // SampleFormat: floating point
    [33550, Float64Array.of(...pixel, 0)], // ModelPixelScale
    [33922, Float64Array.of(0, 0, 0, west, north, 0)], // ModelTiepoint
    ...geoKeyTags(geoKeys),
  ];
  const entries = tags
    .filter(([, value]) => value.length > 0)
    .map(([tag, value]) => ({ tag, data: typeof value === "string" ? new TextEncoder().encode(`${value}\0`) : value }));
  const outside = ({ byteLength }: ArrayBufferView) => (byteLength > 4 ? byteLength + (byteLength % 2) : 0);

  const directory = HEADER_BYTES + values.byteLength;
  let spare = directory + 2 + ENTRY_BYTES * entries.length + 4;
  const bytes = new Uint8Array(entries.reduce((end, { data }) => end + outside(data), spare));
  const view = new DataView(bytes.buffer);
  bytes.set([0x49, 0x49, 42, 0]);
  view.setUint32(4, directory, true);
  bytes.set(bytesOf(values), HEADER_BYTES);
  view.setUint16(directory, entries.length, true);
  for (const [n, { tag, data }] of entries.entries()) {
    const entry = directory + 2 + ENTRY_BYTES * n;
    view.setUint16(entry, tag, true);
    view.setUint16(entry + 2, FIELD_TYPES[data.BYTES_PER_ELEMENT], true);
    view.setUint32(entry + 4, data.length, true);
    view.setUint32(entry + 8, outside(data) ? spare : 0, true);
    bytes.set(bytesOf(data), outside(data) ? spare : entry + 8);
    spare += outside(data);
  }
  return bytes;
}
