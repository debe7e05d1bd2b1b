// Reads back the header of a file that foehn wrote, without touching its data, which may be larger than memory.
import { InputError } from "../../errors.ts";
import { ARRAY_TYPES, type Attributes, type Dataset, type NetcdfType, type Variable } from "./dataset.ts";
import { type Layout, LIST_TAGS, layOut, MAGIC, TYPE_CODES } from "./layout.ts";
import type { ByteStore } from "./store.ts";
import { decodeValues } from "./values.ts";

const NUMERIC_TYPES = new Map<number, NetcdfType>(
  (["int", "float", "double"] as const).map((type) => [TYPE_CODES[type], type]),
);

export function decodeHeader(store: ByteStore): { dataset: Dataset; records: number; layout: Layout } {
  const size = store.size();
  let offset = 0;
  const fail = (reason: string): never => {
    throw new InputError(`${store.name} is damaged, or was not written by foehn: ${reason}.`);
  };
  const take = (length: number) => {
    if (offset + length > size) fail("its header is cut short");
    const bytes = store.read(offset, length);
    offset += length + (-length & 3);
    return bytes;
  };
  const word = () => decodeValues("int", take(4))[0] >>> 0;
  const text = () => new TextDecoder("utf-8", { ignoreBOM: true }).decode(take(word()));
  const numericType = (code: number) => NUMERIC_TYPES.get(code) ?? fail(`it holds data of type ${code}`);
  const repeat = <T>(readOne: () => T) => {
    const items: T[] = [];
    for (let left = word(); left > 0; left--) items.push(readOne());
    return items;
  };
  const list = <T>(kind: keyof typeof LIST_TAGS, readEntry: (name: string) => T) => {
    const tag = word();
    return repeat((): [string, T] => {
      const name = text();
      return tag === LIST_TAGS[kind] && name ? [name, readEntry(name)] : fail(`its list of ${kind} is malformed`);
    });
  };
  const attribute = () => {
    const code = word();
    if (code === TYPE_CODES.char) return text();
    const type = numericType(code);
    const values = decodeValues(type, take(word() * ARRAY_TYPES[type].BYTES_PER_ELEMENT));
    return type === "double" && values.length === 1 ? values[0] : values;
  };
  const attributeList = (): Attributes => Object.fromEntries(list("attributes", attribute));

  if (size < 4 || word() !== MAGIC) fail("it is not a 64-bit-offset NetCDF file");
  const records = word();
  const lengths = list("dimensions", word);
  const attributes = attributeList();
  const stated = new Map<string, { bytes: number; begin: number }>();
  const variables = list("variables", (name): Variable => {
    const dimensions = repeat(() => lengths[word()]?.[0] ?? fail("a variable lies on an unknown dimension"));
    const variable = { name, dimensions, attributes: attributeList(), type: numericType(word()) };
    stated.set(name, { bytes: word(), begin: word() * 2 ** 32 + word() });
    return variable;
  }).map(([, variable]) => variable);

  const dataset = { dimensions: Object.fromEntries(lengths), attributes, variables };
  let layout: Layout;
  try {
    layout = layOut(dataset, offset);
  } catch {
    return fail("its variables do not fit its dimensions");
  }
  for (const [name, { bytes, begin }] of layout.slabs) {
    if (stated.get(name)?.begin !== begin || stated.get(name)?.bytes !== bytes) fail("a variable is out of place");
  }
  if (size < layout.recordsBegin + records * layout.recordBytes) fail("its data are cut short");
  return { dataset, records, layout };
}
