// The ESRI ASCII grid: a few lines of keys and values, then the heights, row by row from the north.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import { isGap, parseNumber } from "../table/numbers.ts";
import { decodeText, readBytes } from "../text.ts";
import { type Band, evenly, inMemory, TEXT_LIMIT } from "./band.ts";
import { withPrj } from "./prj.ts";

const KEY = /^(?:ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|dx|dy|nodata(?:_value)?)$/;

export async function readEsriGrid(source: ByteSource): Promise<Band> {
  const { name } = source;
  const text = decodeText(await readBytes(source, TEXT_LIMIT), name);
  const words = /[^\s;]+/g;
  const next = () => words.exec(text)?.[0];
  const problem = (what: string) =>
    new InputError(`${name}, line ${text.slice(0, words.lastIndex || text.length).split("\n").length}: ${what}`);
  // The format has no thousands separators, so a comma is the decimal mark of the machine that wrote it.
  const number = (word: string) => {
    const value = /^-?[\d.]+$/.test(word) ? Number(word) : parseNumber(word.replace(",", ".").replace("−", "-"), ".");
    if (Number.isNaN(value) && !isGap(word)) throw problem(`${show(word)} is not a number`);
    return value;
  };

  words.lastIndex = text.search(/\bncols\b/i);
  const header = new Map<string, number>();
  let word = next();
  for (; word && KEY.test(word.toLowerCase()); word = next()) {
    header.set(word.toLowerCase().replace("centre", "center").replace("_value", ""), number(next() ?? ""));
  }
  const required = (...keys: string[]) => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw problem(`the header ends without ${keys[0]}`);
    return value;
  };
  const [width, height] = [required("ncols"), required("nrows")];
  const [dx, dy] = [required("cellsize", "dx"), required("cellsize", "dy")];
  const first = (axis: string, step: number) => header.get(`${axis}llcenter`) ?? required(`${axis}llcorner`) + step / 2;
  const [west, south] = [first("x", dx), first("y", dy)];
  if (![width, height].every((side) => Number.isInteger(side) && side > 0) || !(dx > 0 && dy > 0)) {
    throw new InputError(`${name}: ncols and nrows must be whole numbers, and they and cellsize positive`);
  }
  const promised = `the ${width} × ${height} heights that its header promises`;
  if (2 * width * height > text.length) throw new InputError(`${name} is too short for ${promised}`);

  const values = new Float64Array(width * height);
  for (let n = 0; n < values.length; n++, word = next()) {
    if (word === undefined) throw problem(`the file ends after ${n} of ${promised}`);
    values[n] = number(word);
  }
  if (word !== undefined) throw problem(`the file goes on after ${promised}`);
  const [x, y] = [evenly(west, dx, width), evenly(south, dy, height).reverse()];
  return withPrj(source, { x, y, nodata: header.get("nodata"), read: inMemory(values, width) });
}
