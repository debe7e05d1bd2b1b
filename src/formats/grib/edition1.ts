// GRIB 1 (WMO Manual on Codes, FM 92): a product definition, a grid, perhaps a bitmap, and the data.
import { InputError } from "../../errors.ts";
import { type GribField, type ReadBytes, readDescription, secondsWith, timeOf } from "./field.ts";
import { checkGrid, type GridDescription, unreadGrid } from "./grid.ts";
import { Bits, damaged, type Section } from "./octets.ts";
import { checkWidth, countPresent, scale, spread } from "./packing.ts";
import { levelOf, parameterOf } from "./parameters.ts";

const ECMWF = 98;
const SECONDS = secondsWith({ 13: 900, 14: 1800, 254: 1 });
const STATISTICS: Readonly<Record<number, string>> = { 2: "period", 3: "mean", 4: "accum", 5: "difference" };

function gridOf(section: Section): GridDescription {
  const type = section.unsigned(6);
  if (![0, 1, 3, 4, 5, 10].includes(type))
    throw unreadGrid(type === 50 ? "spherical harmonics" : `grid of type ${type}`);
  if (section.isMissing(7, 2) || section.isMissing(9, 2)) throw unreadGrid("reduced grid");
  const angle = (octet: number) => section.signed(octet, 3) / 1000;
  const place = (octet: number) => [angle(octet + 3), angle(octet)] as const;
  const lengths = (octet: number) => [section.unsigned(octet, 3), section.unsigned(octet + 3, 3)] as const;
  const flags = section.unsigned(17);
  const common = {
    columns: section.unsigned(7, 2),
    rows: section.unsigned(9, 2),
    scanning: section.unsigned(28) & 0xe0,
    windsFollowGrid: (flags & 0x08) !== 0,
    earth: flags & 0x40 ? ([6_378_160, 6_356_775] as const) : ([6_367_470, 6_367_470] as const),
    first: place(11),
  };
  if (type === 1)
    return {
      ...common,
      kind: "mercator",
      spacing: lengths(29),
      meridian: angle(14),
      parallels: [angle(24), angle(24)],
    };
  if (type === 3)
    return { ...common, kind: "lambert", spacing: lengths(21), meridian: angle(18), parallels: [angle(29), angle(32)] };
  if (type === 5) {
    const parallel = section.unsigned(27) & 0x80 ? -60 : 60;
    return {
      ...common,
      kind: "stereographic",
      spacing: lengths(21),
      meridian: angle(18),
      parallels: [parallel, parallel],
    };
  }
  if (type === 10 && section.ibm(39) !== 0) throw unreadGrid("grid, which is turned about its rotated pole");
  const own = type === 10 ? { southPole: place(33) } : type === 4 ? { gaussianRows: 2 * section.unsigned(26, 2) } : {};
  return { ...common, kind: "lonlat", last: place(18), ...own };
}

function productOf(section: Section): Omit<GribField, "grid" | "decode"> {
  const [version, centre, code] = [4, 5, 9].map((octet) => section.unsigned(octet));
  const level = levelOf(1, section.unsigned(10), section.unsigned(11, 2));
  // Tables from 128 on, and codes from 128 on, are each centre's own.
  const isEcmwf = centre === ECMWF || section.unsigned(26) === ECMWF;
  const table = version < 128 ? "wmo" : version === 128 && isEcmwf ? "ecmwf" : undefined;
  const [year, month, day, hour, minute, unit, first, second, range] = section.bytes.subarray(12, 21);
  const date = [100 * (section.unsigned(25) - 1) + year, month, day, hour, minute, 0];
  const step = range === 10 ? 256 * first + second : STATISTICS[range] ? second : first;
  return {
    parameter: parameterOf(table, code, level, `var${version}_${code}`),
    level,
    time: timeOf(date, step, unit, SECONDS),
    statistic: range > 10 ? `statistic${range}` : (STATISTICS[range] ?? ""),
    member: isEcmwf && section.bytes.length >= 51 && [1, 36].includes(section.unsigned(41)) ? section.unsigned(50) : 0,
    origin: `${date} ${first}`,
  };
}

/** Gives the message's one field, and its length. */
export async function readEdition1(read: ReadBytes, stated: number): Promise<{ fields: GribField[]; length: number }> {
  let offset = 8;
  const next = async () => {
    const start = offset;
    const length = (await readDescription(read, start, 3)).unsigned(1, 3);
    offset += length;
    return { start, length, section: await readDescription(read, start, length) };
  };
  const { section: product } = await next();
  if (!(product.unsigned(8) & 0x80)) throw unreadGrid("grid, which is only given by a number");
  const grid = checkGrid(gridOf((await next()).section));
  const points = grid.columns * grid.rows;
  const mask = product.unsigned(8) & 0x40 ? await next() : undefined;
  if (mask && mask.section.unsigned(5, 2) !== 0) throw unreadGrid("bitmap, which is only given by a number");
  const { start, length: own } = await next();
  // ECMWF counts a message of over 8 MiB in units of 120 bytes, and puts the excess in place of the data's length.
  const length = stated >= 0x80_0000 && own < 120 ? 120 * (stated - 0x80_0000) - own + 4 : stated;
  const header = await readDescription(read, start, 11);
  const [width, size] = [checkWidth(header.unsigned(11)), length - 4 - (start + 11)];
  if (size < 0 || (!mask && !(header.unsigned(4) & 0xc0) && points * width > 8 * size))
    throw damaged("its data end early");

  const decode = async () => {
    if (header.unsigned(4) & 0xc0) {
      throw new InputError(
        "foehn does not read its second-order packing; repack it with grib_set -r -s packingType=grid_simple",
      );
    }
    const bitmap = mask && (await read(mask.start + 6, mask.length - 6));
    const integers = new Bits(await read(start + 11, size)).list(bitmap ? countPresent(bitmap, points) : points, width);
    const scaling = { reference: header.ibm(7), binary: header.signed(5, 2), decimal: product.signed(27, 2) };
    return spread(scale(integers, scaling), bitmap, points);
  };
  return { fields: [{ ...productOf(product), grid, decode }], length };
}
