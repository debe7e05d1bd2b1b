// The main job as users bring it: every sounding over every raster, on the grid that foehn chooses.
import { parse } from "yaml";
import { NumericalError } from "../errors.ts";
import { decodeText, readBytes } from "../formats/text.ts";
import { type Excess, watchRanges } from "./regional.ts";
import { relativeL2 } from "./statistics.ts";
import { atMost, beside, type RunCase, type Verification } from "./verification.ts";

const SOUNDINGS = [
  { file: "grand_junction_19720111_12z.csv" },
  { file: "wyoming_jan20_sounding.txt" },
  { file: "14061619.OAX" },
  { file: "cm1_trier_toga_coare.input_sounding" },
  { file: "wyoming_oun_20181222_12z.html" },
  { file: "moist_ridge.input_sounding" },
  { file: "wrf_hill2d_x.input_sounding" },
  { file: "grand_junction_19720111_12z.input_sounding" },
  {
    file: "sounding_ATS.csv",
    columns: ["pressure hPa", "temperature C", "skip", "skip", "height m", "speed kt", "direction"],
  },
].map(({ file, columns }) => ({ file: `data/soundings/${file}`, columns }));

interface Site {
  readonly file: string;
  /** The coarser of the two spacings, m: about a thirtieth of the file. The finer is half of it. */
  readonly spacing: number;
  /** Where to put a sounding's ground, for a site whose lid is below the start of some. */
  readonly elevation?: number;
}

const SITES: Readonly<Record<string, Site>> = {
  zion: { file: "zion_srtm_lonlat.tif", spacing: 1200 },
  butte: { file: "big_butte_utm.tif", spacing: 300 },
  "butte-wide": { file: "big_butte_wide_utm.tif", spacing: 600 },
  foothills: { file: "front_range_srtm.asc", spacing: 500 },
  "front-range": { file: "etopo5_front_range.cdf", spacing: 14_000 },
  colorado: { file: "colorado_elev.nc", spacing: 20_000 },
  "pikes-peak": { file: "pikes_peak_low.nc", spacing: 5000 },
  davos: { file: "davos_srtm_utm.tif", spacing: 600 },
  "davos-wide": { file: "davos_srtm_3s_lonlat.tif", spacing: 1600 },
  bitterroot: { file: "bitterroot_landfire.tif", spacing: 500 },
  askervein: { file: "askervein_dem_10m.tif", spacing: 240 },
  "askervein-alone": { file: "askervein_windninja_23m.tif", spacing: 240 },
  bolund: { file: "bolund_dem_25cm.tif", spacing: 16, elevation: 0 },
};

/** Each sounding takes the next three in turn. */
const BEARINGS = [90, 0, 225, 135, 290];

/** Gives nothing if the run fails. */
async function runSite(start: RunCase, site: Site, sounding: number, spacing: number, bearing?: number) {
  const sim = await start({
    model: "nonhydrostatic",
    grid: { spacing },
    terrain: { file: `data/terrain/${site.file}`, bearing },
    atmosphere: { sounding: { ...SOUNDINGS[sounding], elevation: site.elevation } },
    time: { end: "2 h" },
    output: { every: "10 min" },
  });
  try {
    return await watchRanges(sim);
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  } finally {
    sim.dispose();
  }
}

const surveys = Object.entries(SITES).map(
  ([name, site], place): Verification => ({
    name: `survey-${name}`,
    title: `2 h over ${site.file}: nine soundings in three slices each, at two spacings, and one in 3D`,
    needs: [`data/terrain/${site.file}`, ...SOUNDINGS.map(({ file }) => file)],
    async measure(_run, _open, start) {
      const slices: (Excess | undefined)[] = [];
      for (const sounding of SOUNDINGS.keys()) {
        for (const [n, spacing] of [site.spacing, site.spacing, site.spacing / 2].entries()) {
          const bearing = BEARINGS[(place + 3 * sounding + n) % BEARINGS.length];
          slices.push(await runSite(start, site, sounding, spacing, bearing));
        }
      }
      const box = await runSite(start, site, place % SOUNDINGS.length, 2 * site.spacing);
      const worst = (name: "v" | "theta") => Math.max(...slices.map((excess) => excess?.[name] ?? 0));
      return [
        atMost(`failures in ${slices.length + 1} runs`, [...slices, box].filter((excess) => !excess).length, 0),
        atMost("v beyond its range, in 2D (m/s)", worst("v"), 0.5),
        atMost("θ beyond its range, in 2D (K)", worst("theta"), 1),
        beside("θ beyond its range, in 3D (K)", box?.theta ?? Number.NaN),
      ];
    },
  }),
);

const [PIKES_CASE, PIKES_TERRAIN, PIKES_W] = [
  "cases/pikes-peak.yaml",
  "data/terrain/pikes_peak_low.nc",
  "reference/tables/pikes_peak_w.csv",
];

const pikesPeak: Verification = {
  name: "pikes-peak",
  title: "Rough terrain, lowered until linear theory holds, against that theory's w at 1 h",
  needs: [PIKES_CASE, PIKES_TERRAIN, PIKES_W],
  async measure(run, open) {
    const read = async (path: string) => decodeText(await readBytes(await open(path), 2 ** 20), path);
    const [given, table] = [parse(await read(PIKES_CASE)), await read(PIKES_W)];
    const sim = await run({ ...given, terrain: PIKES_TERRAIN });
    const rows = table.split("\n").filter((row) => row.trim() !== "" && !row.startsWith("#"));
    const exact = rows.flatMap((row) => row.split(",").map((millimetres) => Number(millimetres) / 1000));
    return [
      atMost("relative L2 error of w", relativeL2(sim.sample("w", given.output.sample), exact), 0.15),
      beside("steps", sim.steps),
    ];
  },
};

export const realTerrainVerifications: readonly Verification[] = [pikesPeak, ...surveys];
