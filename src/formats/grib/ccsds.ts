// The adaptive Rice coder of CCSDS 121.0-B, as GRIB 2's template 5.42 uses it.
import { Bits, damaged, powerOfTwo } from "./octets.ts";

export interface CcsdsOptions {
  readonly width: number;
  /** The option mask of libaec. */
  readonly flags: number;
  /** Samples in a block, and blocks from one reference sample to the next. */
  readonly block: number;
  readonly interval: number;
}

const [SIGNED, PREPROCESSED, RESTRICTED, PADDED] = [1, 8, 16, 32];
/** A run of zero blocks with this code fills the rest of its segment of 64 blocks. */
const REST_OF_SEGMENT = 5;

/** The second extension codes a pair as one triangular number. With a reference sample, the first of all is left out. */
function readPairs(bits: Bits, out: Float64Array, first: number, end: number): void {
  for (let n = first - (first % 2); n < end; n += 2) {
    const code = bits.unary();
    const sum = Math.floor((Math.sqrt(8 * code + 1) - 1) / 2);
    out[n + 1] = code - (sum * (sum + 1)) / 2;
    if (n >= first) out[n] = sum - out[n + 1];
  }
}

/** Fills `out`, which is zeroed, with the coded values from one reference sample to the next. */
function readInterval(bits: Bits, out: Float64Array, { width, flags, block, interval }: CcsdsOptions): void {
  const idWidth = width > 16 ? 5 : width > 8 ? 4 : flags & RESTRICTED && width <= 4 ? (width > 2 ? 2 : 1) : 3;
  for (let done = 0; done * block < out.length; done++) {
    const id = bits.take(idWidth);
    const isPaired = id === 0 && bits.take(1) === 1;
    const end = (done + 1) * block;
    let first = done * block;
    if (done === 0 && flags & PREPROCESSED) out[first++] = bits.take(width);
    if (isPaired) readPairs(bits, out, first, end);
    else if (id === 0) {
      const code = bits.unary() + 1;
      const rest = Math.min(interval - done, 64 - (done % 64));
      done += (code === REST_OF_SEGMENT ? rest : code > REST_OF_SEGMENT ? code - 1 : code) - 1;
    } else if (id === (1 << idWidth) - 1) for (let n = first; n < end; n++) out[n] = bits.take(width);
    else {
      const scale = powerOfTwo(id - 1);
      for (let n = first; n < end; n++) out[n] = bits.unary() * scale;
      for (let n = first; n < end; n++) out[n] += bits.take(id - 1);
    }
  }
}

/** Undoes the unit-delay predictor, whose errors were folded into the range of the samples. */
function unpredict(values: Float64Array, maximum: number): void {
  for (let n = 1; n < values.length; n++) {
    const [last, folded] = [values[n - 1], values[n]];
    const room = Math.min(last, maximum - last);
    if (folded <= 2 * room) values[n] = last + (folded % 2 ? -(folded + 1) / 2 : folded / 2);
    else values[n] = room === last ? folded : maximum - folded;
  }
}

export function decodeCcsds(bytes: Uint8Array, count: number, options: CcsdsOptions): Float64Array {
  const { width, flags, block, interval } = options;
  if (flags & SIGNED || block < 2 || block % 2 || interval < 1) throw damaged("its CCSDS options are impossible");
  const bits = new Bits(bytes);
  const values = new Float64Array(block * Math.ceil(count / block));
  for (let start = 0; start < count; start += block * interval) {
    const part = values.subarray(start, start + block * interval);
    readInterval(bits, part, options);
    if (flags & PREPROCESSED) unpredict(part, powerOfTwo(width) - 1);
    if (flags & PADDED) bits.align();
  }
  return values.subarray(0, count);
}
