// GRIB 2's template 5.40: the packed integers as a grey JPEG 2000 code stream, which an optional library decodes.
import { InputError } from "../../errors.ts";
import { damaged, Section } from "./octets.ts";

/** Bundlers are kept from following it, as it asks for Node's modules and would break a page's build. */
const LIBRARY: string = "@cornerstonejs/codec-openjpeg/decode";

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
  delete(): void;
}

export async function decodeJpeg2000(bytes: Uint8Array, count: number): Promise<Float64Array> {
  // The stream opens with its SOC and SIZ markers. Its size is checked first, as the library allocates by it.
  const header = new Section(bytes);
  const pixels = (header.unsigned(9, 4) - header.unsigned(17, 4)) * (header.unsigned(13, 4) - header.unsigned(21, 4));
  const isOneTile = header.unsigned(25, 4) >= header.unsigned(9, 4) && header.unsigned(29, 4) >= header.unsigned(13, 4);
  if (header.unsigned(1, 4) !== 0xff4fff51 || pixels !== count || header.unsigned(41, 2) !== 1 || !isOneTile) {
    throw damaged("its JPEG 2000 image does not match its grid");
  }
  const remedy = "repack it with grib_set -r -s packingType=grid_ccsds";
  const depth = header.unsigned(43) + 1;
  if (depth > 16)
    throw new InputError(`its JPEG 2000 packing has over 16 bits a value, which foehn cannot read; ${remedy}`);
  const library = await import(/* @vite-ignore */ /* webpackIgnore: true */ LIBRARY).catch(() => {
    throw new InputError(
      `its JPEG 2000 packing needs Node and the package @cornerstonejs/codec-openjpeg; install that, or ${remedy}`,
    );
  });
  const { J2KDecoder } = await library.default({ print() {}, printErr() {} });
  const decoder: Decoder = new J2KDecoder();
  try {
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const { buffer } = decoder.getDecodedBuffer().slice();
    const samples = depth > 8 ? new Uint16Array(buffer) : new Uint8Array(buffer);
    if (samples.length === count) return Float64Array.from(samples);
  } catch {
    // The library throws bare numbers.
  } finally {
    decoder.delete();
  }
  throw damaged("its JPEG 2000 image cannot be decoded");
}
