// GDAL's virtual raster, as gdalbuildvrt writes it: the first band, pieced together from windows of other files.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import { decodeText, readBytes } from "../text.ts";
import { type Band, evenly, LONGEST_SIDE, type Window } from "./band.ts";
import { mosaicOf, type Piece } from "./mosaic.ts";
import { type Element, parseXml } from "./xml.ts";

const FILE_LIMIT = 32 << 20;
/** Elements that would change the values or the mask in ways that are not followed here. */
const UNREAD = /^(?:(?!Simple|Complex)\w+Source|LUT|Exponent|ColorTableComponent|PixelFunctionType|MaskBand)$/;

type ReadTile = (source: ByteSource) => Promise<Band[] | undefined>;

const child = (parent: Element, name: string) => parent.children.find((element) => element.name === name);

export async function readVrt(source: ByteSource, readTile: ReadTile): Promise<Band> {
  const { name, beside } = source;
  const refuse = (what: string) => new InputError(`${name} ${what}; gdal_translate makes a GeoTIFF of it`);
  const root = parseXml(decodeText(await readBytes(source, FILE_LIMIT), name), name);
  const band = child(root, "VRTRasterBand");
  if (!band || !beside) throw refuse("has no band that can be read");
  const sources = band.children.filter((element) => /^(?:Simple|Complex)Source$/.test(element.name));
  const unread =
    [root, band]
      .map(({ attributes }) => attributes.get("subClass"))
      .find((kind) => kind && !kind.includes("Sourced")) ??
    [root, band, ...sources].flatMap(({ children }) => children).find((element) => UNREAD.test(element.name))?.name;
  if (unread || sources.length === 0) throw refuse(`is no simple mosaic${unread ? `, as it has ${show(unread)}` : ""}`);

  function number(text: string | undefined, what: string): number {
    if (text?.trim() && Number.isFinite(Number(text))) return Number(text);
    throw new InputError(`${name}: ${what} must be a number, not ${show(text ?? "")}`);
  }
  const optional = (parent: Element, tag: string) => {
    const text = child(parent, tag)?.text;
    return text === undefined || /^-?(?:nan|inf)$/i.test(text) ? undefined : number(text, tag);
  };
  const [width, height] = ["rasterXSize", "rasterYSize"].map((key) => number(root.attributes.get(key), key));
  if (![width, height].every((side) => Number.isInteger(side) && side > 0 && side <= LONGEST_SIDE)) {
    throw new InputError(`${name} is ${width} × ${height} pixels; a side must have from 1 to ${LONGEST_SIDE}`);
  }
  const terms = (child(root, "GeoTransform")?.text ?? "").split(",");
  const [west, dx, shearX, north, shearY, dy] = Array.from({ length: 6 }, (_, k) =>
    number(terms[k], "each term of GeoTransform"),
  );
  if (shearX !== 0 || shearY !== 0 || !(Math.abs(dx * dy) > 0)) {
    throw new InputError(`${name} is rotated or sheared; gdalwarp turns it north up`);
  }

  const openTile = async (element: Element): Promise<Band> => {
    const file = await beside(child(element, "SourceFilename")?.text ?? "");
    const tile = (await readTile(file))?.[(optional(element, "SourceBand") ?? 1) - 1];
    if (!tile) throw refuse(`needs a band of ${file.name}, which is no raster or lacks it`);
    return tile;
  };
  // The tiles' unit and packing hold unless the mosaic states its own, as gdalbuildvrt does not copy them all.
  const first = await openTile(sources[0]);
  const meaningOf = ({ units, scale = 1, offset = 0, crs }: Band) => [units, scale, offset, crs?.heightUnit].join();

  function pieceOf(element: Element): Piece {
    const [part, target] = ["SrcRect", "DstRect"].map((tag): Window => {
      const { attributes } = child(element, tag) ?? {};
      if (!attributes) return { column: 0, row: 0, columns: width, rows: height };
      const [column, row, columns, rows] = ["xOff", "yOff", "xSize", "ySize"].map((key) =>
        number(attributes.get(key), key),
      );
      if (!(columns > 0 && rows > 0)) throw new InputError(`${name} has a ${tag} of no size`);
      return { column, row, columns, rows };
    });
    const isScaled = Math.abs(part.columns - target.columns) + Math.abs(part.rows - target.rows) > 0.01;
    const resampling = element.attributes.get("resampling") ?? "near";
    if (isScaled && !resampling.startsWith("near")) throw refuse(`resamples its tiles by ${show(resampling)}`);
    const [hole, ratio = 1, shift = 0] = ["NODATA", "ScaleRatio", "ScaleOffset"].map((tag) => optional(element, tag));
    const load = async () => {
      const tile = element === sources[0] ? first : await openTile(element);
      if (meaningOf(tile) !== meaningOf(first))
        throw new InputError(`the tiles of ${name} differ in their units or packing`);
      const holes = [tile.nodata, hole, hole && Math.fround(hole)];
      const read = async (window: Window) =>
        (await tile.read(window)).map((value) => (holes.includes(value) ? Number.NaN : value * ratio + shift));
      return { ...tile, read };
    };
    let loaded: ReturnType<typeof load> | undefined;
    return { part, target, tile: () => (loaded ??= load()) };
  }

  const system = child(root, "SRS")?.text;
  const stated = system ? (await import("../projection/index.ts")).crsFromWkt(system) : first.crs;
  const crs = stated && { ...stated, heightUnit: stated.heightUnit ?? first.crs?.heightUnit };
  const isRescaled = sources.some(
    (element) => (optional(element, "ScaleRatio") ?? 1) !== 1 || optional(element, "ScaleOffset"),
  );
  const inherited: Partial<Band> = isRescaled ? {} : first;
  const nodata = optional(band, "NoDataValue");
  return {
    x: evenly(west + dx / 2, dx, width),
    y: evenly(north + dy / 2, dy, height),
    coordinateUnit: crs?.unit ?? first.coordinateUnit,
    crs,
    units: child(band, "UnitType")?.text ?? inherited.units,
    scale: optional(band, "Scale") ?? inherited.scale,
    offset: optional(band, "Offset") ?? inherited.offset,
    nodata: nodata && band.attributes.get("dataType") === "Float32" ? Math.fround(nodata) : nodata,
    read: mosaicOf(name, sources.map(pieceOf)),
  };
}
