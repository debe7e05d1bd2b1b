// `stations.csv`: a row for each station, added at each output time.
import { InputError } from "../errors.ts";
import { encodeCsv } from "../formats/encode-csv.ts";
import { dateAt } from "../output/duration.ts";
import { SURFACE_FIELDS, surfaceField } from "../output/surface/values.ts";
import type { Surface } from "../simulation/surface.ts";
import { FileStore } from "./file-store.ts";
import { type OutputFolder, STATIONS } from "./output-folder.ts";

const HEADER = encodeCsv([["name", "time", ...SURFACE_FIELDS.map(({ name }) => name)]]);
const NEWLINE = 10;

export class StationTable {
  readonly #folder: OutputFolder;
  readonly #surface: Surface;
  readonly #start: string | undefined;
  /** The bytes that precede the checkpoint. */
  readonly #kept: number;
  #store: FileStore | undefined;

  /** Goes on after the output times `kept`, or throws if the file does not hold them. It changes nothing. */
  constructor(folder: OutputFolder, surface: Surface, start: string | undefined, kept: readonly number[]) {
    this.#folder = folder;
    this.#surface = surface;
    this.#start = start;
    this.#kept = kept.length > 0 ? this.#lengthUpTo(kept) : 0;
  }

  /** Makes the file, or cuts it back to the checkpoint. */
  open(): void {
    if (this.#kept === 0) this.#folder.replace(STATIONS, HEADER);
    this.#store = FileStore.open(this.#folder.pathOf(STATIONS));
    this.#store.truncate(this.#kept || HEADER.length);
  }

  record(time: number): void {
    const { where } = this.#surface;
    const [record, end] = [this.#surface.record(time), where.sites.x.length];
    const columns = SURFACE_FIELDS.map(({ name }) =>
      surfaceField(where, record, name, [end - where.stations.length, end]),
    );
    const rows = where.stations.map((name, n) => [
      name,
      this.#stamp(time),
      ...columns.map((column) => Number(column[n].toPrecision(7))),
    ]);
    const size = this.#store?.size() ?? 0;
    try {
      this.#store?.write(size, encodeCsv(rows));
    } catch (error) {
      // A full disk must not leave half a row.
      this.#store?.truncate(size);
      throw error;
    }
  }

  sync(): void {
    this.#store?.sync();
  }

  close(): void {
    this.#store?.close();
  }

  #stamp(time: number): string | number {
    return this.#start ? dateAt(time, this.#start) : Number(time.toPrecision(15));
  }

  #lengthUpTo(times: readonly number[]): number {
    const refuse = (reason: string): never => {
      throw new InputError(
        `Cannot resume in ${this.#folder.pathOf(STATIONS)}: ${reason}. Restore it, or choose another folder with --out.`,
      );
    };
    if (!this.#folder.has(STATIONS)) refuse("output.stations was not written up to the checkpoint");
    if (this.#surface.hasMoved) refuse("output.stations has other places than at the checkpoint");
    const bytes = this.#folder.read(STATIONS);
    let end = HEADER.length;
    for (const time of times) {
      for (const name of this.#surface.where.stations) {
        // The row's first two cells and the comma after them, less the line end.
        const opening = encodeCsv([[name, this.#stamp(time), ""]]).subarray(0, -2);
        const next = bytes.indexOf(NEWLINE, end) + 1;
        if (next === 0 || opening.some((byte, n) => bytes[end + n] !== byte)) {
          refuse(`its rows at ${time} s are not those of output.stations`);
        }
        end = next;
      }
    }
    return end;
  }
}
