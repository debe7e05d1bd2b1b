// Finds the messages of a GRIB file. Only their descriptions are read until a field's values are wanted.
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";
import { readEdition1 } from "./edition1.ts";
import { readEdition2 } from "./edition2.ts";
import type { GribField, ReadBytes } from "./field.ts";
import { damaged, Section } from "./octets.ts";
import { gribStart } from "./start.ts";

/** Small reads are served from a block of this size. */
const BLOCK = 1 << 14;

function buffered(source: ByteSource): ByteSource["read"] {
  let block: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array() };
  return async (offset, length) => {
    if (length >= BLOCK) return source.read(offset, length);
    let own = block;
    if (offset < own.start || offset + length > own.start + own.bytes.length) {
      own = { start: offset, bytes: await source.read(offset, BLOCK) };
      block = own;
    }
    return own.bytes.slice(offset - own.start, offset - own.start + length);
  };
}

async function readMessage(read: ReadBytes): Promise<{ fields: GribField[]; length: number }> {
  const indicator = new Section(await read(0, 16));
  const length = indicator.unsigned(9, 8);
  const message =
    indicator.unsigned(8) === 1
      ? await readEdition1(read, indicator.unsigned(5, 3))
      : { fields: await readEdition2(read, length, indicator.unsigned(7)), length };
  const ending = message.length >= 20 && String.fromCharCode(...(await read(message.length - 4, 4)));
  if (ending !== "7777") throw damaged("it does not end where it says");
  return message;
}

/** Every field, in the order of the file. Padding and bulletin headers between messages are passed over. */
export async function readFields(source: ByteSource): Promise<GribField[]> {
  const readFile = buffered(source);
  const fields: GribField[] = [];
  for (let offset = 0, count = 0; offset < source.size; ) {
    const found = gribStart(await readFile(offset, Math.min(512, source.size - offset)));
    if (found < 0) {
      offset += 512 - 8;
      continue;
    }
    const [start, number] = [offset + found, ++count];
    const read: ReadBytes = async (from, length) => {
      if (length < 0 || start + from + length > source.size) throw damaged("the file ends inside it, as if cut short");
      return readFile(start + from, length);
    };
    const placed = (error: unknown): never => {
      throw error instanceof InputError ? new InputError(`${source.name}, message ${number}: ${error.message}`) : error;
    };
    const message = await readMessage(read).catch(placed);
    for (const field of message.fields) fields.push({ ...field, decode: () => field.decode().catch(placed) });
    offset = start + message.length;
  }
  return fields;
}
