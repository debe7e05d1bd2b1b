// GRIB 2 (WMO Manual on Codes, FM 92): numbered sections, of which 2 to 7 may repeat for further fields.
import { type GribField, type ReadBytes, readDescription, secondsWith, timeOf } from "./field.ts";
import { checkGrid, type GridDescription, unreadGrid } from "./grid.ts";
import { damaged, powerOfTen, type Section } from "./octets.ts";
import { countPresent, spread, unpack } from "./packing.ts";
import { levelOf, parameterOf } from "./parameters.ts";

const SECONDS = secondsWith({ 13: 1 });
const STATISTICS = ["mean", "accum", "max", "min", "difference"];
const UNREAD_GRIDS: Readonly<Record<number, string>> = { 50: "spherical harmonics", 101: "unstructured grid" };
/** The Earth's semi-axes, by the code of its shape. Those of 1, 3 and 7 are given in the section. */
const EARTHS: Readonly<Record<number, readonly [number, number]>> = {
  0: [6_367_470, 6_367_470],
  2: [6_378_160, 6_356_775],
  4: [6_378_137, 6_356_752.314],
  5: [6_378_137, 6_356_752.314245],
  6: [6_371_229, 6_371_229],
  8: [6_371_200, 6_371_200],
  9: [6_377_563.396, 6_356_256.909],
};

/** A scale factor and the value that it scales. */
const scaled = (section: Section, octet: number) =>
  section.isMissing(octet) || section.isMissing(octet + 1, 4)
    ? 0
    : section.signed(octet + 1, 4) / powerOfTen(section.signed(octet));

function earthOf(section: Section): readonly [number, number] {
  const shape = section.unsigned(15);
  const unit = shape === 3 ? 1000 : 1;
  const [major, minor] =
    EARTHS[shape] ?? (shape === 1 ? [16, 16] : [21, 26]).map((octet) => unit * scaled(section, octet));
  return [major, minor];
}

function gridOf(section: Section): GridDescription {
  const template = section.unsigned(13, 2);
  if (![0, 1, 10, 20, 30, 40].includes(template))
    throw unreadGrid(UNREAD_GRIDS[template] ?? `grid (template 3.${template})`);
  if (section.unsigned(11) > 0) throw unreadGrid("reduced grid");
  const isLonLat = [0, 1, 40].includes(template);
  const hasOwnUnit = isLonLat && section.unsigned(39, 4) > 0 && !section.isMissing(39, 4);
  const perDegree = hasOwnUnit ? section.unsigned(43, 4) / section.unsigned(39, 4) : 1e6;
  const angle = (octet: number) => section.signed(octet, 4) / perDegree;
  const place = (octet: number) => [angle(octet + 4), angle(octet)] as const;
  const lengths = (octet: number) =>
    [section.unsigned(octet, 4) / 1000, section.unsigned(octet + 4, 4) / 1000] as const;
  const common = {
    columns: section.unsigned(31, 4),
    rows: section.unsigned(35, 4),
    scanning: section.unsigned(isLonLat ? 72 : template === 10 ? 60 : 65),
    windsFollowGrid: (section.unsigned(isLonLat ? 55 : 47) & 0x08) !== 0,
    earth: earthOf(section),
    first: place(isLonLat ? 47 : 39),
  };
  if (template === 30)
    return { ...common, kind: "lambert", spacing: lengths(56), meridian: angle(52), parallels: [angle(66), angle(70)] };
  if (template === 20) {
    const parallel = Math.abs(angle(48)) * (section.unsigned(64) & 0x80 ? -1 : 1);
    return {
      ...common,
      kind: "stereographic",
      spacing: lengths(56),
      meridian: angle(52),
      parallels: [parallel, parallel],
    };
  }
  // A Mercator grid's orientation is from 0° to 90°. Some producers put a longitude there instead, and mean none.
  if ((template === 10 && angle(61) > 0 && angle(61) <= 90) || (template === 1 && section.unsigned(81, 4) !== 0)) {
    throw unreadGrid("turned grid");
  }
  if (template === 10)
    return {
      ...common,
      kind: "mercator",
      spacing: lengths(65),
      meridian: angle(43),
      parallels: [angle(48), angle(48)],
    };
  const own =
    template === 1 ? { southPole: place(73) } : template === 40 ? { gaussianRows: 2 * section.unsigned(68, 4) } : {};
  return { ...common, kind: "lonlat", last: place(56), ...own };
}

const dateAt = (section: Section, octet: number) => [
  section.unsigned(octet, 2),
  ...[2, 3, 4, 5, 6].map((n) => section.unsigned(octet + n)),
];

/** Templates 4.0 and 4.1 are instants, and 4.8 and 4.11 statistics, of one forecast or of a member. */
function productOf(section: Section, discipline: number, identification: Section): Omit<GribField, "grid" | "decode"> {
  const template = section.unsigned(8, 2);
  const code = [discipline, section.unsigned(10), section.unsigned(11)];
  const date = dateAt(identification, 13);
  const name = `var${code.join("_")}`;
  if (![0, 1, 8, 11].includes(template)) {
    // Probabilities, spreads and the like are not their parameter's own values, so they get neither its name nor its unit.
    const parameter = { name: `${name}_template${template}` };
    return {
      parameter,
      level: levelOf(2, 1, 0),
      time: timeOf(date),
      statistic: "",
      member: 0,
      origin: `${section.bytes}`,
    };
  }
  const kind = section.unsigned(23);
  const surface = levelOf(2, kind, scaled(section, 24) / (kind === 100 ? 100 : 1));
  const isLayer = !section.isMissing(29) && surface.units !== "";
  const level = isLayer
    ? { ...surface, kind: `${surface.kind.replace("isobaric", "between")}To${scaled(section, 30)}` }
    : surface;
  const period = template === 8 ? 35 : template === 11 ? 38 : 0;
  const start = timeOf(date, section.signed(19, 4), section.unsigned(18), SECONDS);
  const statistic = period ? section.unsigned(period + 12) : undefined;
  return {
    parameter: parameterOf("two", code.join("."), level, name),
    level,
    time: period ? timeOf(dateAt(section, period)) : start,
    statistic: statistic === undefined ? "" : (STATISTICS[statistic] ?? `statistic${statistic}`),
    member: template === 1 || template === 11 ? section.unsigned(36) : 0,
    origin: `${date} ${start}`,
  };
}

export async function readEdition2(read: ReadBytes, length: number, discipline: number): Promise<GribField[]> {
  const fields: GribField[] = [];
  const latest = new Map<number, Section>();
  let lastMask: readonly [number, number] | undefined;
  for (let offset = 16, size = 0; offset < length - 4; offset += size) {
    size = (await readDescription(read, offset, 4)).unsigned(1, 4);
    if (size < 5 || offset + size > length - 4) throw damaged("its sections do not add up");
    const section = await readDescription(read, offset, size);
    const number = section.unsigned(5);
    latest.set(number, section);
    if (number === 6 && section.unsigned(6) === 0) lastMask = [offset + 6, size - 6];
    if (number !== 7) continue;

    const [identification, definition, product, representation, masking] = [1, 3, 4, 5, 6].map((wanted) => {
      const found = latest.get(wanted);
      if (!found) throw damaged(`it has no section ${wanted}`);
      return found;
    });
    const grid = checkGrid(gridOf(definition));
    const [points, count] = [grid.columns * grid.rows, representation.unsigned(6, 4)];
    // 254 stands for the last bitmap again, and 255 for none.
    const mask = masking.isMissing(6) ? undefined : lastMask;
    if (!masking.isMissing(6) && !(mask && [0, 254].includes(masking.unsigned(6))))
      throw unreadGrid("bitmap, which is only given by a number");
    if (points !== definition.unsigned(7, 4) || (mask ? count > points : count !== points))
      throw damaged("its counts of points disagree");
    const data = [offset + 5, size - 5] as const;
    const decode = async () => {
      const bitmap = mask && (await read(...mask));
      if (bitmap && countPresent(bitmap, points) !== count) throw damaged("its bitmap does not match its data");
      return spread(await unpack(await read(...data), representation, count), bitmap, points);
    };
    fields.push({ ...productOf(product, discipline, identification), grid, decode });
  }
  return fields;
}
