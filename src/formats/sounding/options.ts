/** What a case says about its sounding, and what the grid needs of it. */
export interface SoundingOptions {
  /** The headings of the columns, for a file that has none or whose own are not understood. */
  readonly columns?: readonly string[];
  /** Which to take of several soundings: by its date, its station, or its place. */
  readonly time?: string;
  readonly station?: string;
  readonly near?: Place;
  /** False if the wind is not wanted, so that nothing about it can be wrong. */
  readonly wind: boolean;
  /** The grid's lid among the sounding's own heights, of which `lowest` is the first. Bad levels above it are left out. */
  lid?(lowest: number, aboveGround: boolean): number;
  note(text: string): void;
}

/** In degrees. */
export interface Place {
  readonly lon: number;
  readonly lat: number;
}
