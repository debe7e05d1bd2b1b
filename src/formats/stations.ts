// A list of measuring stations: a table with a name, a place and a height above the ground in each row.
import { InputError } from "../errors.ts";
import { show } from "../messages.ts";
import type { ByteSource } from "./source.ts";
import { type Delimiter, splitCells } from "./table/cells.ts";
import { compact, LENGTH, readHeading, units } from "./table/headings.ts";
import { type DecimalMark, parseNumber, provenMarks } from "./table/numbers.ts";
import { decodeText, readBytes } from "./text.ts";

const MAX_BYTES = 8 << 20;
const LONGEST_LINE = 10_000;
/** The header is looked for in this many lines. */
const PREAMBLE = 100;
const DELIMITERS: readonly Delimiter[] = [",", ";", "\t", "|", " "];

const DEGREES = "deg,degree,degrees,dd,wgs84";
/** Of several columns of names, the one whose heading comes first here is taken. */
const NAMES = "name stationname sitename station site stationid siteid stid id";
const VOCABULARY = {
  name: { names: NAMES, units: units({}) },
  lon: { names: "longitude long lon lng", units: units({ [`${DEGREES},e,dege,degreese,degreeseast`]: 1 }) },
  lat: { names: "latitude lat", units: units({ [`${DEGREES},n,degn,degreesn,degreesnorth`]: 1 }) },
  x: { names: "x easting", units: LENGTH },
  y: { names: "y northing", units: LENGTH },
  height: { names: "height sensorheight", units: LENGTH },
};
type Quantity = keyof typeof VOCABULARY;

export interface Station {
  readonly name: string;
  /** The file and line, for messages. */
  readonly source: string;
  /** Longitude and latitude, or x and y as they are written. Without a column for it, y is absent. */
  readonly place: readonly [number, number?];
  /** Above the ground, m. */
  readonly height: number;
}

export interface StationList {
  readonly geographic: boolean;
  /** Metres in the unit that the headings give to x and y, if they give one. */
  readonly scale?: number;
  readonly stations: readonly Station[];
}

function columnsOf(cells: readonly string[]) {
  return cells.flatMap((text, index) => {
    const heading = readHeading(text, VOCABULARY);
    return heading ? [{ ...heading, text, index }] : [];
  });
}

/** The line, and its delimiter, with the most headings that are known. */
function findHeader(lines: readonly string[], file: string) {
  let best = { row: -1, delimiter: DELIMITERS[0], cells: [] as string[], known: 1 };
  for (const [row, line] of lines.slice(0, PREAMBLE).entries()) {
    for (const delimiter of DELIMITERS) {
      // Between spaces, a unit in brackets belongs to the word before it.
      const text = delimiter === " " ? line.replace(/ (?=[([])/g, "") : line;
      const cells = splitCells(text.replace(/^\s*#/, ""), delimiter);
      const known = new Set(columnsOf(cells).map(({ quantity }) => quantity)).size;
      if (known > best.known || (known === best.known && lines[best.row]?.startsWith("#") && !line.startsWith("#"))) {
        best = { row, delimiter, cells, known };
      }
    }
  }
  if (best.row < 0) throw new InputError(`${file} needs a header line, such as name,lon,lat,height`);
  return best;
}

function chooseColumns(cells: readonly string[], fail: (problem: string) => never) {
  const columns = columnsOf(cells);
  const optional = (quantity: Quantity) => {
    const found = columns.filter((column) => column.quantity === quantity);
    const rank = ({ name }: { name: string }) => (quantity === "name" ? NAMES.split(" ").indexOf(name) : 0);
    const [column, rival] = found.sort((a, b) => rank(a) - rank(b));
    if (rival && rank(rival) === rank(column))
      fail(`${show(column.text)} and ${show(rival.text)} both give ${quantity}`);
    if (quantity !== "name" && column?.unknownUnit) fail(`the unit in ${show(column.text)} is not known`);
    return column as typeof column | undefined;
  };
  const required = (quantity: Quantity) =>
    optional(quantity) ??
    fail(`there is no column ${quantity}; the columns are name, lon and lat (or x and y), and height above the ground`);
  const geographic = !optional("x") || Boolean(optional("lon") && optional("lat"));
  const [name, height] = [required("name"), required("height")];
  const [east, north] = geographic ? [required("lon"), required("lat")] : [required("x"), optional("y")];
  if (/msl|asl|sealevel/.test(compact(height.text))) fail(`${show(height.text)} is not a height above the ground`);
  if (!geographic && north && north.unit?.scale !== east.unit?.scale) fail("x and y must have the same unit");
  return { geographic, name, height, east, north };
}

export function parseStations(text: string, file: string): StationList {
  const lines = text.split("\n");
  const failAt =
    (row: number) =>
    (problem: string): never => {
      throw new InputError(`${file}, line ${row + 1}: ${problem}`);
    };
  const long = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) failAt(long)(`is longer than the limit of ${LONGEST_LINE} characters`);
  const header = findHeader(lines, file);
  const { geographic, name, height, east, north } = chooseColumns(header.cells, failAt(header.row));

  const rows = lines
    .map((line, row) => ({
      row,
      cells: row <= header.row || /^\s*#/.test(line) ? [] : splitCells(line, header.delimiter),
    }))
    .filter(({ cells }) => cells.length > 0);
  if (rows.length === 0) throw new InputError(`${file} lists no station`);
  const numeric = (cells: readonly string[], { index }: typeof east) => (cells[index] ?? "").replaceAll("−", "-");
  const proven = provenMarks(
    rows.flatMap(({ cells }) => [east, north ?? east, height].map((at) => numeric(cells, at))),
  );

  const seen = new Map<string, number>();
  const stations = rows.map(({ row, cells }): Station => {
    const fail = failAt(row);
    const number = (column: typeof east) => {
      const cell = numeric(cells, column);
      // Degrees have no thousands to separate.
      const isDegrees = geographic && column !== height;
      const own: DecimalMark[] = cell.includes(",") || header.delimiter === ";" ? [".", ","] : ["."];
      const marks: DecimalMark[] = isDegrees ? [cell.includes(",") ? "," : "."] : proven.length > 0 ? proven : own;
      const [value, other = value] = marks.map((mark) => parseNumber(cell, mark)).filter((v) => !Number.isNaN(v));
      if (value === undefined) fail(cell ? `${show(cell)} is not a number` : `${column.quantity} is missing`);
      if (value !== other) fail(`${show(cell)} could be ${value} or ${other}; write it without thousands separators`);
      return value;
    };
    if (cells.length > header.cells.length) {
      fail(
        `has ${cells.length} values under ${header.cells.length} headings; put quotes around one that holds a separator`,
      );
    }
    const label = cells[name.index] || fail("the name is missing");
    if (/\p{Cc}/u.test(label)) fail(`the name ${show(label)} holds a control character`);
    if (seen.has(label)) fail(`${show(label)} is also the name on line ${seen.get(label)}; each row needs its own`);
    seen.set(label, row + 1);
    const place = [number(east), north && number(north)] as const;
    if (geographic && !(Math.abs(place[0]) <= 360 && Math.abs(place[1] ?? 0) <= 90)) {
      fail(`lon = ${place[0]}, lat = ${place[1]} is not a place on the Earth`);
    }
    const metres = number(height) * (height.unit?.scale ?? 1);
    if (metres < 0) fail(`the height is ${metres} m, but it must be above the ground`);
    return { name: label, source: `${file}, line ${row + 1}`, place, height: metres };
  });
  return { geographic, scale: geographic ? undefined : east.unit?.scale, stations };
}

export async function readStations(source: ByteSource, note: (text: string) => void): Promise<StationList> {
  const bytes = await readBytes(source, MAX_BYTES);
  const list = parseStations(decodeText(bytes, source.name), source.name);
  // Only UTF-16 has zeros. Which legacy code page a file is in cannot be told from it.
  const isLegacy = !bytes.includes(0) && new TextDecoder().decode(bytes).includes("\ufffd");
  const guessed = isLegacy && list.stations.find(({ name }) => /\P{ASCII}/u.test(name));
  if (guessed)
    note(`${guessed.source}: the name is read as ${show(guessed.name)}; if that is wrong, save the file as UTF-8.`);
  return list;
}
