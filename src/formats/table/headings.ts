// What a column's heading says: `Temp (°C)`, `wind_speed_m_s`, `HGHT`. Only its letters and digits count.

/** SI value = `scale` × written value + `offset`. */
export interface Unit {
  readonly label: string;
  readonly scale: number;
  readonly offset: number;
}

export type Units = ReadonlyMap<string, Unit>;

/** The form in which names and units are compared. */
export const compact = (text: string) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("θ", "theta")
    .replace(/[^a-z0-9]/g, "");

/** Units from their spellings, separated by commas, and their scale and offset. */
export function units(sizes: Record<string, number | [scale: number, offset: number]>): Units {
  return new Map(
    Object.entries(sizes).flatMap(([list, size]) => {
      const spellings = list.split(",");
      const [scale, offset] = typeof size === "number" ? [size, 0] : size;
      return spellings.map((spelling) => [compact(spelling), { label: spellings[0], scale, offset }] as const);
    }),
  );
}

export const LENGTH = units({
  "m,metre,metres,meter,meters,gpm": 1,
  "km,kilometre,kilometres,kilometer,kilometers": 1000,
  "ft,foot,feet": 0.3048,
  kft: 304.8,
  "mi,mile,miles": 1609.344,
});

/** For each quantity that a reader knows, its names, separated by spaces, and its units. `sknt:kt` implies a unit. */
export type Vocabulary<Quantity extends string> = Record<Quantity, { readonly names: string; readonly units: Units }>;

export interface Heading<Quantity extends string> {
  readonly quantity: Quantity;
  /** The name that was recognised. */
  readonly name: string;
  readonly unit?: Unit;
  /** Whether the heading has something in brackets that is no unit of the quantity. */
  readonly unknownUnit: boolean;
  readonly aboveGround: boolean;
}

const ABOVE_GROUND = /agl|aboveground(?:level)?/;
const DATUM = new RegExp(`${ABOVE_GROUND.source}|a?msl|asl|above(?:mean)?sealevel`);

export function readHeading<Quantity extends string>(
  text: string,
  vocabulary: Vocabulary<Quantity>,
): Heading<Quantity> | undefined {
  const readAs = headingReader(text);
  for (const quantity of Object.keys(vocabulary) as Quantity[]) {
    const heading = readAs(quantity, vocabulary[quantity].names, vocabulary[quantity].units);
    if (heading) return heading;
  }
  return undefined;
}

/** Takes a heading apart once, to try it against one list of names after another. */
export function headingReader(text: string) {
  const [outside, ...brackets] = text
    .slice(0, 100)
    .split(/[([{]/)
    .map((part) => compact(part).replace(DATUM, ""));
  const inside = brackets.join("");
  return <Quantity extends string>(quantity: Quantity, names: string, units: Units): Heading<Quantity> | undefined => {
    for (const entry of names.split(" ")) {
      if (entry[0] !== outside[0]) continue;
      const [name, implied] = entry.split(":");
      if (!outside.startsWith(name)) continue;
      const suffix = outside.slice(name.length);
      const spelling = suffix || inside || implied;
      const unit = units.get(spelling) ?? units.get(spelling?.replace(/^in/, ""));
      if (suffix && !unit) continue;
      const aboveGround = ABOVE_GROUND.test(compact(text));
      return { quantity, name, unit, unknownUnit: !unit && inside !== "", aboveGround };
    }
    return undefined;
  };
}
