// From packed data to values: Y = (R + X 2^E) / 10^D, for the integers X that each packing holds.
import { InputError } from "../../errors.ts";
import { decodeCcsds } from "./ccsds.ts";
import { Bits, damaged, powerOfTen, powerOfTwo, Section } from "./octets.ts";

export interface Scaling {
  readonly reference: number;
  readonly binary: number;
  readonly decimal: number;
}

export function scale(integers: Float64Array, { reference, binary, decimal }: Scaling): Float64Array {
  const [unit, divisor] = [powerOfTwo(binary), powerOfTen(decimal)];
  if (!Number.isFinite(reference + unit + divisor + 1 / divisor)) throw damaged("its scale factors are impossible");
  for (let n = 0; n < integers.length; n++) integers[n] = (reference + integers[n] * unit) / divisor;
  return integers;
}

export function checkWidth(width: number): number {
  if (width > 53) throw damaged(`it claims ${width} bits a value`);
  return width;
}

export function countPresent(bitmap: Uint8Array, points: number): number {
  if (8 * bitmap.length < points) throw damaged("its bitmap is too short");
  let count = 0;
  for (let n = 0; n < points; n++) count += (bitmap[n >> 3] >> (7 - (n & 7))) & 1;
  return count;
}

/** Spreads values over the points that a bitmap marks, with NaN at the others. */
export function spread(values: Float64Array, bitmap: Uint8Array | undefined, points: number): Float64Array {
  if (!bitmap) return values;
  let next = 0;
  return new Float64Array(points).map((_, n) => ((bitmap[n >> 3] >> (7 - (n & 7))) & 1 ? values[next++] : Number.NaN));
}

/** Template 5.2: groups of values, each with its own reference and width. A gap is NaN. */
function readGroups(bits: Bits, template: Section, count: number): Float64Array {
  const [width, gapKinds, groups] = [template.unsigned(20), template.unsigned(23), template.unsigned(32, 4)];
  if (groups > count || gapKinds > 2) throw damaged("its groups are impossible");
  const values = new Float64Array(count);
  if (groups === 0) return values;
  const references = bits.list(groups, width);
  const widths = bits.list(groups, checkWidth(template.unsigned(37)));
  const lengths = bits.list(groups, checkWidth(template.unsigned(47)));
  const [narrowest, shortest, increment] = [template.unsigned(36), template.unsigned(38, 4), template.unsigned(42)];
  // The largest one or two values of a width mark gaps.
  const firstGap = Array.from({ length: 54 }, (_, bitCount) => powerOfTwo(bitCount) - gapKinds);
  let n = 0;
  for (let group = 0; group < groups; group++) {
    const own = checkWidth(narrowest + widths[group]);
    const end = n + (group === groups - 1 ? template.unsigned(43, 4) : shortest + increment * lengths[group]);
    if (end > count) break;
    const reference = references[group];
    if (own === 0) values.fill(reference >= firstGap[width] ? Number.NaN : reference, n, end);
    for (let at = n; at < end && own > 0; at++) {
      const value = bits.take(own);
      values[at] = value >= firstGap[own] ? Number.NaN : reference + value;
    }
    n = end;
  }
  if (n !== count) throw damaged("its groups do not add up to its grid");
  return values;
}

/** Template 5.3: the groups hold first or second differences, less their minimum, of the values that are present. */
function readDifferences(data: Uint8Array, template: Section, count: number): Float64Array {
  const [order, octets] = [template.unsigned(48), template.unsigned(49)];
  if (order === 0) return readGroups(new Bits(data), template, count);
  if (order > 2 || octets < 1 || octets > 6) throw damaged("its spatial differences are impossible");
  if (template.unsigned(32, 4) === 0) return new Float64Array(count);
  const lead = new Section(data);
  const minimum = lead.signed(1 + order * octets, octets);
  const values = readGroups(new Bits(data.subarray((order + 1) * octets)), template, count);
  for (let n = 0, seen = 0, last = 0, before = 0; n < count; n++) {
    if (Number.isNaN(values[n])) continue;
    const predicted = order === 1 ? last : 2 * last - before;
    values[n] = seen < order ? lead.signed(1 + seen * octets, octets) : predicted + minimum + values[n];
    before = last;
    last = values[n];
    seen++;
  }
  return values;
}

function readFloats(data: Uint8Array, template: Section, count: number): Float64Array {
  const size = 4 * template.unsigned(12);
  if ((size !== 4 && size !== 8) || size * count > data.length) throw damaged("its floating-point data do not fit");
  const view = new DataView(data.buffer, data.byteOffset);
  return new Float64Array(count).map((_, n) => (size === 4 ? view.getFloat32(4 * n) : view.getFloat64(8 * n)));
}

async function readIntegers(data: Uint8Array, template: Section, count: number): Promise<Float64Array> {
  const number = template.unsigned(10, 2);
  if (![0, 2, 3, 40, 42].includes(number)) {
    const name = number === 41 ? "PNG packing" : `packing (template 5.${number})`;
    throw new InputError(`foehn does not read its ${name}; repack it with grib_set -r -s packingType=grid_ccsds`);
  }
  const width = checkWidth(template.unsigned(20));
  if (number === 2) return readGroups(new Bits(data), template, count);
  if (number === 3) return readDifferences(data, template, count);
  if (number === 0 || width === 0 || count === 0) return new Bits(data).list(count, width);
  if (number === 40) return (await import("./jpeg2000.ts")).decodeJpeg2000(data, count);
  const options = {
    width,
    flags: template.unsigned(22),
    block: template.unsigned(23),
    interval: template.unsigned(24, 2),
  };
  return decodeCcsds(data, count, options);
}

/** The `count` values in the data of GRIB 2's section 7, as its section 5 describes them. */
export async function unpack(data: Uint8Array, template: Section, count: number): Promise<Float64Array> {
  if (template.unsigned(10, 2) === 4) return readFloats(data, template, count);
  const integers = await readIntegers(data, template, count);
  return scale(integers, {
    reference: template.ieee(12),
    binary: template.signed(16, 2),
    decimal: template.signed(18, 2),
  });
}
